"""One side of a finished tooth, from root to tip, as smooth curves in the frame of `outline`."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction

Curve: TypeAlias = Callable[[Any], NDArray[Any]]
"""Points for parameters from 0 to 1."""


def tooth_side(gear: Gear) -> list[Curve]:
    """The curves of one side: fillet, involute, and any relief, chamfer or rounding."""
    meeting, top = junction(gear), float(gear.tip_roll)
    relief_start = top - float(gear.tip_relief_length) if gear.tip_relief else top
    curves = [
        lambda t: fillet_points(gear, t * meeting.slope),
        _flank(gear, meeting.roll, relief_start, 0.0),
    ]
    if gear.tip_relief:
        curves.append(_flank(gear, relief_start, top, gear.tip_relief))
    if gear.tip_chamfer or gear.tip_rounding:
        curves.append(_edge(gear))
    return curves


def tip_half_angle(gear: Gear) -> float:
    """Radians from the middle of the tip's land to its edge, at mid-face."""
    lost = gear.tip_relief + gear.tip_rounding
    angle = gear.half_angle(gear.tip_diameter - 2 * gear.tip_rounding)
    angle -= 2 * lost / gear.base_diameter + 2 * gear.tip_chamfer / gear.tip_diameter
    return float(-angle if gear.internal else angle)


def _flank(gear: Gear, first: float, last: float, relief: float) -> Curve:
    def points(t: Any) -> NDArray[Any]:
        # The square of the roll length goes with arc length, which is regular at the base circle.
        roll = np.copysign(np.sqrt(first**2 + t * (last**2 - first**2)), gear.teeth)
        set_back = relief * (roll - first) / (last - first)
        return flank_points(gear, roll) * np.exp(-2j * set_back / np.abs(gear.base_diameter))

    return points


def _edge(gear: Gear) -> Curve:
    set_back = np.exp(-2j * gear.tip_relief / np.abs(gear.base_diameter))
    start = complex(flank_points(gear, gear.tip_roll) * set_back)
    heading = np.exp(1j * tip_half_angle(gear))
    end = np.abs(gear.tip_diameter) / 2 * heading
    if gear.tip_chamfer:
        return lambda t: np.asarray(start + t * (end - start))
    center = np.abs(gear.tip_diameter / 2 - gear.tip_rounding) * heading
    sweep = np.angle((end - center) / (start - center))
    return lambda t: np.asarray(center + (start - center) * np.exp(1j * sweep * t))
