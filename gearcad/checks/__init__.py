"""Measurements on the exported files, set against what the engine claims."""
