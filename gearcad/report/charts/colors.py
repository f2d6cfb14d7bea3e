"""The colors of charts."""

import numpy as np

BLUE, ORANGE, RED, GRAY, INK = "#1f5f99", "#c2571a", "#b3261e", "#8a939c", "#1c2530"
RAMP = ((238, 210, 70), (110, 196, 140), (40, 145, 175), (35, 75, 155), (30, 15, 75))


def ramp_colors(count: int) -> list[str]:
    """So many colors for rising values, from light to dark."""
    stops = np.linspace(0, len(RAMP) - 1, count)
    channels = [np.interp(stops, range(len(RAMP)), one) for one in zip(*RAMP, strict=True)]
    return ["#" + bytes(map(round, color)).hex() for color in zip(*channels, strict=True)]
