"""Straight and spiral bevel gears, as a planar crown gear generates them."""
