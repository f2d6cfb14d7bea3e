"""How one pair's teeth really meet, where undercut or a long tip upsets the closed forms."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import junction, sampled_fillet, tip_edge
from gearengine.gears.cylindrical.pair import Pair


@dataclass(frozen=True)
class WorkingContact:
    """Contact between the flanks that undercut has left."""

    contact_ratio: float
    specific_sliding: tuple[float, float]
    added_backlash: float


def lowest_contact(gear: Gear, reach: float) -> float:
    """The roll length at which contact starts, if the mate's tip comes down to `reach`.

    Undercut takes the flank away. A fillet that is not undercut stays tangent to it, so there the
    usual formulas hold, and a tip that enters it breaks a limit of its own.
    """
    if gear.internal:
        return reach
    return max(reach, junction(gear).roll if gear.form_roll < 0 else 0.0)


def working_contact(pair: Pair) -> WorkingContact:
    """The contact ratio, sliding and added backlash of one pair as it is cut."""
    first, second = map(lowest_contact, pair.gears, map(float, pair.active_root_rolls))
    sliding = pair.sliding_at((first, second))
    line = float(pair.line_of_action)
    return WorkingContact(
        max(line - first - second, 0.0) / float(pair.pinion.base_pitch),
        (float(sliding[0]), float(sliding[1])),
        added_backlash(*pair.gears, (first, line - second), line),
    )


def added_backlash(gear: Gear, mate: Gear, rolls: tuple[float, float], line: float) -> float:
    """What the flanks' modifications add to the backlash where the flanks come closest, mm.

    It is 0 unless the reliefs cover the whole path of contact, the crowns of two herringbones miss
    each other, or a helix correction, which makes it negative, thickens one end of the teeth.
    Contact runs between two `rolls` of the gear, on a `line` of action so long.
    """
    both, gap = (gear, mate), 0.0
    if gear.tip_relief or mate.tip_relief:
        # The sum of both reliefs is least where one of them starts, or at an end of the path.
        starts = [g.tip_roll - g.tip_relief_length for g in both]
        roll = np.clip([starts[0], line - starts[1]], *rolls)
        first, second = (
            np.interp(own - start, (0, float(g.tip_relief_length)), (0, g.tip_relief))
            for g, own, start in zip(both, (roll, line - roll), starts, strict=True)
        )
        gap += np.min(first + second)
    gap += _least_lead_relief(both)
    return float(2 * gap * gear.module * gear.teeth / gear.base_diameter)


def _least_lead_relief(both: tuple[Gear, Gear]) -> float:
    """The least that crowning and helix correction take off two flanks together, mm."""
    # Where each helix starts and ends, from the middle of the face.
    outer = np.array([g.face_width / 2 for g in both])
    inner = np.array([g.groove_width / 2 for g in both]) if both[0].herringbone else -outer
    middles, halves = (inner + outer) / 2, (outer - inner) / 2
    curvatures = np.array([g.crowning for g in both]) / halves**2
    slopes = np.array([g.helix_correction for g in both]) / (2 * halves)
    places = [inner.max(), outer.min()]
    if curvatures.any():
        places.append(
            np.clip((curvatures @ middles - slopes.sum() / 2) / curvatures.sum(), *places)
        )
    return float(min(curvatures @ (z - middles) ** 2 + slopes @ (z - middles) for z in places))


def tip_intrusion(gear: Gear, mate: Gear, center_distance: float, backlash: float) -> float:
    """How far the edge of the mate's tip cuts into the gear's fillet, mm along the circle.

    The flanks are taken in contact, as under load. Zero means that the tip passes.
    """
    fillet, edge = sampled_fillet(gear), tip_edge(mate)
    gaps = passing_gap(gear, fillet[:, None], mate, edge, center_distance, backlash)
    return float(np.max(-gaps, initial=0.0, where=~np.isnan(gaps)))


def passing_gap(
    gear: Gear, point: Any, mate: Gear, corner: Any, center_distance: float, backlash: float
) -> Floats:
    """The arc by which a corner on the mate's tooth misses a point on the gear's, mm.

    Both are points of their own tooth's outline. NaN if the corner never gets to that radius.
    """
    a = center_distance
    radius, reach = np.copysign(np.abs(point), gear.teeth), np.copysign(np.abs(corner), mate.teeth)
    # The triangle of both centers and the corner, as the corner crosses the point's circle.
    with np.errstate(invalid="ignore"):
        at_gear = np.arccos((a**2 + radius**2 - reach**2) / (2 * a * radius))
        at_mate = np.arccos((a**2 + reach**2 - radius**2) / (2 * a * reach))
    teeth, speed_ratio = np.abs(gear.teeth), np.abs(mate.teeth / gear.teeth)
    drift = np.abs(at_gear - speed_ratio * at_mate)
    from_gap_center = speed_ratio * np.angle(corner) + drift + backlash / (teeth * gear.module)
    return np.abs(point) * (np.pi / teeth - np.angle(point) - from_gap_center)
