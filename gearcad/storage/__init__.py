"""The result of a design, and `design.json`, which stores it."""
