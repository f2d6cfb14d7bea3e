"""Load capacity after ISO 6336, with the tolerances and materials that it needs."""
