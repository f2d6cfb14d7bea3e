"""Torsional vibration of a gearbox, after chapter 5 of Narayana Moorthy's thesis."""
