"""The limits that only internal pairs have, for one pair at a time. Lengths are in modules."""

import math

import numpy as np

from gearengine.findings import Limit
from gearengine.gears.cylindrical.contact import passing_gap
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.cylindrical.shaper import Shaper
from gearengine.gears.cylindrical.side import tooth_side

RADIAL_ASSEMBLY = "gap between the tips in radial assembly"
TIP_SAMPLES = 9
RADIAL_SAMPLES = 2001


def tip_gap(pair: Pair) -> float:
    """The arc, in mm, by which the pinion's tips miss the ring's as they leave mesh."""
    pinion, ring = pair.gears
    corner, point = (_tip_edge(gear) for gear in pair.gears)
    distance = float(pair.center_distance)
    overlap = distance + float(pinion.tip_diameter + ring.tip_diameter) / 2
    if overlap > 0:  # the pinion's tips never get out from between the ring's teeth
        return -overlap - float(pinion.module)
    gaps = passing_gap(ring, point[:, None], pinion, corner, distance, float(pair.backlash))
    return float(np.min(gaps, initial=float(ring.base_pitch), where=~np.isnan(gaps)))


def radial_gap(pair: Pair) -> float:
    """The gap between the tips, mm, as the pinion is pushed radially into mesh.

    Seen along the push, each tooth of the pinion must lie inside the tip of the ring's tooth
    beyond it, wherever the pinion happens to be turned.
    """
    (corner, point), teeth = (complex(_tip_edge(g)[-1]) for g in pair.gears), -pair.wheel.teeth
    turned = np.linspace(0.0, math.pi / 2, RADIAL_SAMPLES)
    ring_angle = (math.pi + pair.pinion.teeth * turned) / teeth - np.angle(point)
    gaps = abs(point) * np.sin(ring_angle) - abs(corner) * np.sin(turned + np.angle(corner))
    return float(gaps.min())


def interference_limits(pair: Pair, names: tuple[str, str]) -> tuple[Limit, ...]:
    """The limits on an internal pair's tip interference and radial assembly."""
    module = pair.pinion.module
    return (
        Limit("gap between the tips leaving mesh", names, tip_gap(pair) / module, 0.0, "modules"),
        Limit(RADIAL_ASSEMBLY, names, radial_gap(pair) / module, 0.0, "modules"),
    )


def cutter_limits(ring: Gear, name: str) -> tuple[Limit, ...]:
    """The limits within which the shaper cutter does not trim a ring's tips."""
    cutting, module = Shaper(ring).pair, ring.module
    involute, tips = cutting.active_root_rolls[0] / module, tip_gap(cutting) / module
    return (
        Limit("roll from the tips to the cutter's base circle", name, involute, 0.0, "modules"),
        Limit("gap to the cutter's tips leaving mesh", name, tips, 0.0, "modules"),
    )


def _tip_edge(gear: Gear) -> np.ndarray:
    edge = tooth_side(gear)[-1](np.linspace(0.0, 1.0, TIP_SAMPLES))
    return edge if gear.tip_chamfer or gear.tip_rounding else edge[-1:]
