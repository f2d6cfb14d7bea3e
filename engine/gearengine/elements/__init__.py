"""Machine elements besides the teeth: gear bodies, bores, keys, splines, circlips and shafts."""
