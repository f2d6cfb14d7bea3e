"""A worm and its wheel, as given or sized for a duty."""
