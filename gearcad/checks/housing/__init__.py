"""The checks of a housing, and of all that it holds."""
