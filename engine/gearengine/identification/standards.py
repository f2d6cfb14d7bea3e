"""The tooth sizes, pressure angles and shifts that gears are made to, and how common each is.

The shares are judgments, not counts. They only rank readings that fit the measurements alike.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.cylindrical.modules import MM_PER_INCH, standard_modules


@dataclass(frozen=True)
class ToothSize:
    """A standard size: `value` is in mm, or per inch, as its design-file `key` takes it."""

    key: Literal["module", "diametral_pitch", "circular_pitch"]
    value: float
    inch: bool = False

    @property
    def module(self) -> float:
        """The size as a module, mm."""
        if self.key == "diametral_pitch":
            return MM_PER_INCH / self.value
        return self.value / math.pi if self.key == "circular_pitch" else self.value

    @property
    def diametral_pitch(self) -> float | None:
        """Per inch; None unless the size is stated as one."""
        return self.value if self.key == "diametral_pitch" else None

    @property
    def circular_pitch(self) -> float | None:
        """In mm; None unless the size is stated as one."""
        return self.value if self.key == "circular_pitch" else None

    def __str__(self) -> str:
        if self.key == "diametral_pitch":
            return f"diametral pitch {self.value:g}"
        length = f"{self.value / MM_PER_INCH:g} in" if self.inch else f"{self.value:g} mm"
        return f"{self.key.replace('_', ' ')} {length}"


def size_name(size: ToothSize | None, module: float, *, transverse: bool) -> str:
    """A size in words, as "transverse diametral pitch 12"; without one, the module."""
    name = str(size) if size else f"module {module:.5g} mm"
    return f"transverse {name}" if transverse else name


def _size_shares() -> dict[ToothSize, float]:
    modules = (
        dict.fromkeys([n / 20 for n in range(1, 101)] + [n / 2 for n in range(10, 25)], 0.1)
        | dict.fromkeys((0.06, 0.08, 0.1, 0.12, 0.15, 0.16, 0.35, 0.45, 0.9, 1.2, 3.25, 3.75), 1)
        | dict.fromkeys((*standard_modules(second_choice=True), 0.2, 0.25, 60, 70, 80, 100), 2)
        | dict.fromkeys((0.7, 0.75, 1.75, 3.5), 4)
        | dict.fromkeys((*standard_modules(), 0.3, 0.4, 0.5, 0.6, 0.8), 10)
    )
    pitches = (
        dict.fromkeys((0.5, 0.75, 1.25, 1.75, 2.25, 2.75, 3.5, 4.5, *range(11, 51), 56, 200), 0.2)
        | dict.fromkeys((1, 1.5, 2.5, 7, 9, 14, 18, 22, 26, 28, 30, 36, 40, 72, 80, 96, 120), 1.5)
        | dict.fromkeys((2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48, 64), 7)
    )
    sixteenths = (*range(1, 9), *range(10, 17, 2), *range(20, 49, 4))
    inches = (0.1, 0.2, 0.4, *(n / 16 for n in sixteenths))
    millimeters = dict.fromkeys([n / 2 for n in range(2, 21)] + [*range(11, 21), 25, 30], 0.1)
    millimeters |= dict.fromkeys((2, 2.5, 3, 5, 10, 15, 20), 0.7)
    weights = (
        {ToothSize("module", float(value)): weight for value, weight in modules.items()}
        | {ToothSize("diametral_pitch", value, True): weight for value, weight in pitches.items()}
        | {ToothSize("circular_pitch", round(n * MM_PER_INCH, 6), True): 0.4 for n in inches}
        | {ToothSize("circular_pitch", value): weight for value, weight in millimeters.items()}
    )
    total = sum(weights.values())
    return {size: weight / total for size, weight in weights.items()}


SIZES = _size_shares()
"""ISO 54 and other round modules, diametral pitches and circular pitches, with their shares."""

SIZE_RANGE = math.log(100 / 0.05)
"""The natural logarithm of the largest module over the smallest."""

PRESSURE_ANGLES = {
    20.0: 0.66,
    14.5: 0.1,
    25.0: 0.07,
    15.0: 0.02,
    17.5: 0.02,
    22.5: 0.02,
    30.0: 0.02,
}
"""The angles of standards, with their shares."""

UNSHIFTED = 0.75
"""The share of gears that have no profile shift."""


def student_t(offset: Array, width: Array) -> Array:
    """A probability density that forgives outliers: Student's t with four degrees of freedom."""
    return 0.375 / width * (1 + (offset / width) ** 2 / 4) ** -2.5


def shift_density(shift: Array, uncertainty: Array) -> Array:
    """Probability per module of a shift other than 0. Half of all are multiples of 0.05."""
    nearest = np.round(shift / 0.05) * 0.05
    roundness = 0.05 * student_t(shift - nearest, uncertainty) * (nearest != 0)
    return (1 - UNSHIFTED) * student_t(shift - 0.25, 0.3) * (1 + roundness) / 2
