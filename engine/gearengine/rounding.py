"""Rounding that forgives the rounded digits that people type, and advice that stays true."""

import math

from gearengine.arrays import Array

TYPED = 2e-4
"""The share by which a value that is typed to four or five digits can miss the exact one."""


def count_up(amount: float) -> int:
    """The least whole number that covers an amount, to within typed digits."""
    return math.ceil(amount - min(TYPED * abs(amount), 0.02))


def count_down(amount: float) -> int:
    """The largest whole number that fits in an amount, to within typed digits."""
    return -count_up(-amount)


def round_down(value: Array) -> float:
    """The value rounded down to four decimals, so that a most allowed value stays allowed."""
    return math.floor(value * 1e4) / 1e4


def round_up(value: Array) -> float:
    """The value rounded up to four decimals, so that a least allowed value stays allowed."""
    return math.ceil(value * 1e4) / 1e4
