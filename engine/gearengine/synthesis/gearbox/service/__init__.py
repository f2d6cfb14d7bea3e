"""A box that is strong, reliable and clear of resonance in service, and the figures for it."""
