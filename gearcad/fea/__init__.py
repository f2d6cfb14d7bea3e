"""Finite-element decks of a sector of teeth, and their solution with CalculiX."""
