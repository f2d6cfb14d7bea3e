"""The output speeds that a gearbox is asked for, in rpm, lowest first."""

import math

from gearengine.tables import read_table

SERIES = {"R40": 1, "R20": 2, "R20/2": 4, "R20/3": 6, "R20/4": 8, "R20/6": 12, "R10": 4, "R5": 8}
"""Places in R40 from one speed to the next. DIN 804 uses R20 and its sub-series."""

START_SPACING = SERIES | dict.fromkeys(("R20/2", "R20/3", "R20/4", "R20/6"), SERIES["R20"])
"""Places in R40 between the numbers on which a series may start: a sub-series, on any of R20."""

PLACES_PER_DECADE = 40

SINGLE_SPEED_ERROR = 2.0
"""Percent: the default limit where there is no step to derive it from."""


def geometric_speeds(lowest: float, step: float, count: int) -> tuple[float, ...]:
    """`count` speeds from `lowest` up, each `step` times the last."""
    return tuple(lowest * step**k for k in range(count))


def preferred_number(place: int, *, rounded: bool = True) -> float:
    """The R40 number `place` steps above 1: as printed, or the exact power of ten."""
    if not rounded:
        return float(10 ** (place / PLACES_PER_DECADE))
    decade, index = divmod(place, PLACES_PER_DECADE)
    row = read_table("gearengine.synthesis.gearbox", "preferred_numbers")[index]
    return float(f"{row['number']}e{decade}")


def nearest_place(speed: float, series: str) -> int:
    """The place in R40 of the nearest number on which `series` may start."""
    spacing = START_SPACING[series]
    return spacing * round(PLACES_PER_DECADE * math.log10(speed) / spacing)


def standard_speeds(series: str, first: int, count: int, *, rounded: bool) -> tuple[float, ...]:
    """`count` speeds of a series, from the place `first` in R40."""
    places = (first + k * SERIES[series] for k in range(count))
    return tuple(preferred_number(place, rounded=rounded) for place in places)


def spindle_range(
    cutting_speeds: tuple[float, float], diameters: tuple[float, float]
) -> tuple[float, float]:
    """Least and most rpm for ranges of cutting speed (m/min) and workpiece diameter (mm)."""
    return (
        1000 * cutting_speeds[0] / (math.pi * diameters[1]),
        1000 * cutting_speeds[1] / (math.pi * diameters[0]),
    )


def mean_step(speeds: tuple[float, ...]) -> float:
    """The geometric mean of the steps between speeds; 1 for a single speed."""
    return float((speeds[-1] / speeds[0]) ** (1 / max(len(speeds) - 1, 1)))


def customary_error(step: float) -> float:
    """The usual limit on speed error, 10 (step - 1) percent, though never above 10."""
    return min(round(10 * (step - 1), 9), 10.0) if step > 1 else SINGLE_SPEED_ERROR
