"""Shop drawings as SVG: one for each part that is made, and a section of the whole."""
