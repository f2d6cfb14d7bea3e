"""Logarithms on a binary grid, so that their sums are exact and equal ratios tie exactly."""

from functools import cache
from typing import Any

import numpy as np

from gearengine.arrays import Floats

GRID = 2.0**-44

NOISE = 1e-11
"""More than the grid can add to a relative speed error."""

MOST_TEETH = 2000


def on_grid(value: Any) -> Any:
    return np.round(np.divide(value, GRID)) * GRID


@cache
def tooth_logs() -> Floats:
    """The logarithm of every tooth count, as the sum over its prime factors."""
    logs = np.zeros(MOST_TEETH + 1)
    for prime in range(2, MOST_TEETH + 1):
        if logs[prime] == 0:
            power, step = prime, on_grid(np.log(prime))
            while power <= MOST_TEETH:
                logs[power::power] += step
                power *= prime
    return logs


def error_window(tolerance: float) -> tuple[float, float]:
    """The logarithms of actual over target speed that a relative tolerance allows."""
    return float(np.log1p(-tolerance - 2 * NOISE)), float(np.log1p(tolerance + 2 * NOISE))
