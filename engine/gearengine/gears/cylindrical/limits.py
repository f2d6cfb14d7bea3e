"""The geometric limits of gears and pairs. All take arrays; lengths are in modules."""

from dataclasses import dataclass

from gearengine.findings import Limit
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.interference import cutter_limits, interference_limits
from gearengine.gears.cylindrical.outline import junction
from gearengine.gears.cylindrical.pair import Pair

PAIR_NAMES = ("pinion", "wheel")
UNDERCUT = "shift against undercut"
FILLET = "distance of the mate's tip from the fillet"
TIP_THICKNESS = "tip thickness"
CLEARANCE = "tip clearance"
CONTACT_RATIO = "contact ratio"
SLIDING = "specific sliding"


@dataclass(frozen=True)
class PairBounds:
    """The bounds that a user may set."""

    tip_thickness: float = 0.4
    clearance: float = 0.25
    contact_ratio: float = 1.2


def gear_limits(gear: Gear, name: str, bounds: PairBounds) -> tuple[Limit, ...]:
    """The limits on undercut and tip thickness, for the tooth as cut."""
    tip = gear.tip_thickness / gear.module
    thickness = Limit(TIP_THICKNESS, name, tip, bounds.tip_thickness, "modules")
    if gear.internal:
        return (*cutter_limits(gear, name), thickness)
    return Limit(UNDERCUT, name, gear.shift, gear.least_shift, "modules"), thickness


def pair_limits(
    pair: Pair, bounds: PairBounds, names: tuple[str, str] = PAIR_NAMES
) -> tuple[Limit, ...]:
    """Every geometric limit of a pair, from closed forms that hold while nothing is undercut."""
    limits: list[Limit] = []
    for gear, name, reach, clearance in zip(
        pair.gears, names, pair.active_root_rolls, pair.tip_clearance, strict=True
    ):
        form_roll = junction(gear).roll if gear.internal else gear.form_roll
        limits += [
            *gear_limits(gear, name, bounds),
            Limit(FILLET, name, (reach - form_roll) / gear.module, 0.0, "modules"),
            Limit(CLEARANCE, name, clearance / gear.module, bounds.clearance, "modules"),
        ]
    if pair.wheel.internal:
        limits += interference_limits(pair, names)
    return (
        *limits,
        Limit(CONTACT_RATIO, names, pair.contact_ratio, bounds.contact_ratio),
    )
