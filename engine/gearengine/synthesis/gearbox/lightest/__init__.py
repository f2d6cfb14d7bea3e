"""The search for the lightest box: diagrams, teeth, modules and widths together."""
