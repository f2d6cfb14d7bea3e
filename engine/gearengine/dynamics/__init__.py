"""Torsional vibration of a machine."""
