"""Gear pairs: from what is asked to a pair that meets its limits."""
