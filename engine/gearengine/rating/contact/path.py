"""Where two teeth touch, or would under load: along the path of contact, and beyond its ends.

A tooth pair's `roll` is the pinion's roll length at which its involute crosses the line of action.
"""

from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.findings import ROUND_OFF
from gearengine.gears.cylindrical.contact import lowest_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import involute
from gearengine.gears.cylindrical.pair import Pair


class Touch(NamedTuple):
    """The roll lengths of the nearest points of both flanks, and the gap between them, in mm.

    The `separation` is along the line of action: 0 on the path, and infinite where no load could
    bring the flanks together.
    """

    rolls: tuple[Floats, Floats]
    separation: Floats


def path_ends(pair: Pair) -> tuple[float, float]:
    """The rolls at which the wheel's tip enters, and at which the pinion's tip leaves."""
    return float(pair.active_root_rolls[0]), float(pair.pinion.tip_roll)


def bearing_ends(pair: Pair) -> tuple[float, float]:
    """The `path_ends`, or where a flank ends at an undercut before its mate's tip gets there."""
    start, end = path_ends(pair)
    first, second = map(lowest_contact, pair.gears, map(float, pair.active_root_rolls))
    return max(start, first), min(end, float(pair.line_of_action) - second)


def touch(pair: Pair, roll: Floats) -> Touch:
    """How unmodified flanks meet. Beyond the path, a tip's corner faces the mate's flank."""
    rolls = [roll.copy(), pair.line_of_action - roll]
    beyond = [own - gear.tip_roll for own, gear in zip(rolls, pair.gears, strict=True)]
    separation = np.zeros_like(roll)
    for own, past in enumerate(beyond):
        gear, mate, outside = pair.gears[own], pair.gears[1 - own], past > 0
        rolls[own][outside] = gear.tip_roll
        rolls[1 - own][outside], separation[outside] = _corner(pair, gear, mate, past[outside])
    for gear, own_roll, reach in zip(pair.gears, rolls, pair.active_root_rolls, strict=True):
        lowest = lowest_contact(gear, float(reach)) - ROUND_OFF
        separation[(own_roll < lowest) | (own_roll > gear.tip_roll + ROUND_OFF)] = np.inf
    return Touch((rolls[0], rolls[1]), separation)


def _corner(pair: Pair, gear: Gear, mate: Gear, past: Floats) -> tuple[Floats, Floats]:
    """The mate's roll length opposite a tip that is so far past the path's end, and the gap."""
    distance, base, mate_base = pair.center_distance, gear.base_diameter / 2, mate.base_diameter / 2
    tip = gear.diameter_at(gear.tip_roll) / 2
    turned = np.arctan(gear.tip_roll / base) - pair.alpha_wt + past / base
    along, across = distance - tip * np.cos(turned), tip * np.sin(turned)
    roll = np.asarray(mate.roll_at(2 * np.hypot(along, across)))
    angle = involute(np.arctan(roll / mate_base)) + pair.alpha_wt - np.arctan(across / along)
    gap = mate_base * angle - (pair.line_of_action - gear.tip_roll - past)
    return roll, np.maximum(gap, 0.0)
