"""Involute geometry of external spur and helical gears (ISO 21771)."""
