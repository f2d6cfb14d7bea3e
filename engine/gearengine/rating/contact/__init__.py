"""Loaded tooth contact of cylindrical gears, by thin slices across the face."""
