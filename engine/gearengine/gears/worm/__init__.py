"""Cylindrical worms and their throated wheels, on shafts at right angles."""
