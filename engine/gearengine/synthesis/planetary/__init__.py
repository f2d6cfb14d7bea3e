"""Planetary sets: the sun drives, the ring is held, and the carrier is the output."""
