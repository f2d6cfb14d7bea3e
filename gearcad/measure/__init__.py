"""Recover a gear's parameters from a file that any program wrote."""
