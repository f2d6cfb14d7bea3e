"""Shop drawings as SVG and PDF: one for each part that is made, and a section of the whole."""
