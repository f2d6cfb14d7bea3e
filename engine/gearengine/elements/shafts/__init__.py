"""Shafts and what fixes gears to them."""
