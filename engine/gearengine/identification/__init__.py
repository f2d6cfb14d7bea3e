"""From the sizes measured on a gear to the module, pressure angle and shift that it was made to."""
