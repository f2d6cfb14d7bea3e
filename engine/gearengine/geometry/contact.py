"""How one pair's teeth really meet, where undercut or a long tip upsets the closed forms."""

from dataclasses import dataclass

import numpy as np

from gearengine.geometry.gear import Gear
from gearengine.geometry.outline import fillet_points, junction
from gearengine.geometry.pair import Pair

FILLET_SAMPLES = 400


@dataclass(frozen=True)
class WorkingContact:
    """Contact between the involutes that exist."""

    contact_ratio: float
    specific_sliding: tuple[float, float]


def working_contact(pair: Pair) -> WorkingContact:
    """Contact starts at the mate's tip or at the form circle, whichever is higher."""
    first, second = (
        max(float(reach), junction(gear).roll)
        for gear, reach in zip(pair.gears, pair.active_root_rolls, strict=True)
    )
    sliding = pair.sliding_at((first, second))
    path = max(float(pair.line_of_action) - first - second, 0.0)
    return WorkingContact(
        path / float(pair.pinion.base_pitch), (float(sliding[0]), float(sliding[1]))
    )


def tip_intrusion(gear: Gear, mate: Gear, center_distance: float, backlash: float) -> float:
    """How far the corner of the mate's tip cuts into the gear's fillet, mm along the circle.

    The flanks are taken in contact, as under load. Zero means that the corner passes.
    """
    fillet = fillet_points(gear, np.linspace(0.0, junction(gear).slope, FILLET_SAMPLES))
    a, r_a = center_distance, float(mate.tip_diameter) / 2
    fillet = fillet[(np.abs(fillet) > a - r_a) & (np.abs(fillet) < a + r_a)]
    radius = np.abs(fillet)
    # The triangle of both centers and the corner, as the corner crosses each radius.
    at_gear = np.arccos(np.clip((a**2 + radius**2 - r_a**2) / (2 * a * radius), -1, 1))
    at_mate = np.arccos(np.clip((a**2 + r_a**2 - radius**2) / (2 * a * r_a), -1, 1))
    speed_ratio, corner = mate.teeth / gear.teeth, mate.half_angle(mate.tip_diameter)
    drift = np.abs(at_gear - speed_ratio * at_mate)
    from_gap_center = speed_ratio * corner + drift + backlash / (gear.teeth * gear.module)
    half_gap = np.pi / gear.teeth - np.angle(fillet)
    return float(np.max(radius * (from_gap_center - half_gap), initial=0.0))
