"""From a request for a pair of bevel gears to its design."""
