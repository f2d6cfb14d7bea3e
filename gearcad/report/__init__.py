"""Plots, each drawn from the plain data of a result."""
