"""Speed errors as logarithms, on a binary grid: their sums are exact, and equal ratios tie."""

from functools import cache
from typing import Any

import numpy as np

from gearengine.arrays import Floats

GRID = 2.0**-44

NOISE = 1e-11
"""More than the grid can add to a relative speed error."""

DIGITS = 10
"""Decimals kept of a figure that ranks trains, so that floating-point noise breaks no tie."""

MOST_TEETH = 2000


def on_grid(value: Any) -> Any:
    """The nearest multiples of `GRID`."""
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


def errors_after(bottom: Floats, top: Floats, deviations: Floats) -> tuple[Floats, Floats]:
    """The least and greatest log errors of partial trains, one a row, after one more stage.

    The columns are the shift positions of the stages still to come, that stage's pairs changing
    slowest; or there is one column for them all. `deviations` has a column for each of its pairs.
    """
    pairs = deviations.shape[1] if top.shape[1] > 1 else 1
    shape = (len(deviations), pairs, top.shape[1] // pairs)
    return (
        (bottom.reshape(shape) + deviations[:, :, None]).min(axis=1),
        (top.reshape(shape) + deviations[:, :, None]).max(axis=1),
    )


def best_belt(belt: tuple[float, float], low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The ratio within `belt` that best centers log errors, and the worst error left in percent."""
    slowest, fastest = np.exp(low), np.exp(high)
    ratio = np.clip(2 / (slowest + fastest), *belt)
    return ratio, np.round(100 * np.maximum(ratio * fastest - 1, 1 - ratio * slowest), DIGITS)
