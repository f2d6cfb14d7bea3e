"""The involute function and its inverse. Angles in radians."""

import numpy as np

from gearengine.arrays import Array

NEWTON_STEPS = 6
"""Enough for full double precision from 1 to 80 degrees."""


def involute(angle: Array) -> Array:
    """inv a = tan a - a."""
    return np.tan(angle) - angle


def inverse_involute(value: Array) -> Array:
    """The angle whose involute is `value`; NaN where `value` is not positive."""
    value = np.where(np.greater(value, 0), value, np.nan)
    # Both starts lie above the root, from where Newton's method descends without overshoot.
    angle = np.minimum(np.cbrt(3 * value), np.arctan(value + np.pi / 2))
    for _ in range(NEWTON_STEPS):
        angle = angle - (involute(angle) - value) / np.tan(angle) ** 2
    return angle
