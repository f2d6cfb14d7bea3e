"""The rating of a hardened steel worm on a bronze wheel."""
