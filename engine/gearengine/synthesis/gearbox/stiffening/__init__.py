"""Stiffen a box against torsional resonance, after chapter 5 of Narayana Moorthy's thesis."""
