"""A limit as data, shared by the optimizers, the messages and the result."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

import numpy as np

from gearengine.arrays import Array

ROUND_OFF = 1e-9
"""A margin this far below zero is floating-point noise on a limit that is met exactly."""


@dataclass(frozen=True)
class Limit:
    """`value` must be at least `bound`; or at most `bound`, if `upper` is set."""

    name: str
    subject: str
    value: Array
    bound: Array
    unit: str = ""
    upper: bool = False

    @property
    def margin(self) -> Array:
        """Distance to the bound, in the limit's unit; negative when the limit is broken."""
        return self.bound - self.value if self.upper else self.value - self.bound

    @property
    def met(self) -> bool:
        """Whether every candidate keeps the limit."""
        return bool(np.all(self.margin >= -ROUND_OFF))

    def describe(self) -> str:
        """One design's value beside the bound, with enough digits to tell them apart."""
        value, bound = float(self.value), float(self.bound)
        least = max(4, len(f"{max(abs(value), abs(bound)):.0f}"))  # whole numbers stay whole
        digits = next((n for n in range(least, 12) if f"{value:.{n}g}" != f"{bound:.{n}g}"), least)
        # A bound that is typed as it is shown must meet the limit.
        rounding = ROUND_FLOOR if self.upper else ROUND_CEILING
        bound = float(Context(digits, rounding).create_decimal(f"{bound:.{digits + 6}g}"))
        unit = f" {self.unit}" if self.unit else ""
        return (
            f"{self.subject}: {self.name} is {value:.{digits}g}{unit}; "
            f"the limit is {'at most' if self.upper else 'at least'} {bound:.{digits}g}{unit}"
        )
