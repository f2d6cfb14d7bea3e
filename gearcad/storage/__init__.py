"""A design to and from `design.json`, and the folder that holds it."""
