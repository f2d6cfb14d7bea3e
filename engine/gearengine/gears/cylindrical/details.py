"""What is done to a gear's teeth once their size and shift are settled."""

from dataclasses import dataclass, fields, replace

import numpy as np

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair

RELIEF_LENGTH = 0.3
"""Base pitches. At a usual contact ratio of 1.6 this is half the zone of double contact, which
makes it a short relief."""


@dataclass(frozen=True)
class Details:
    """Flank details, as in `Gear`. `tooth_clearance` is taken off each flank and tip, in mm."""

    herringbone: bool = False
    groove_width: float = 0.0
    tip_relief: float = 0.0
    tip_relief_length: float = 0.0
    crowning: float = 0.0
    helix_correction: float = 0.0
    tip_chamfer: float = 0.0
    tip_rounding: float = 0.0
    tooth_clearance: float = 0.0
    cutter_teeth: int = 0


def details_of(gear: Gear) -> Details:
    """A gear's details. Its tooth clearance is already in its thickness and its tips."""
    shared = (field.name for field in fields(Details) if field.name != "tooth_clearance")
    return Details(**{name: getattr(gear, name) for name in shared})


def with_details(gear: Gear, details: Details) -> Gear:
    """The gear with these details, and with the tooth clearance taken off its teeth."""
    if details == Details():
        return gear
    clearance = details.tooth_clearance
    usual_length = RELIEF_LENGTH * gear.base_pitch if details.tip_relief else 0.0
    return replace(
        gear,
        herringbone=details.herringbone,
        groove_width=details.groove_width,
        tip_relief=details.tip_relief,
        tip_relief_length=details.tip_relief_length or usual_length,
        crowning=details.crowning,
        helix_correction=details.helix_correction,
        tip_chamfer=details.tip_chamfer,
        tip_rounding=details.tip_rounding,
        cutter_teeth=details.cutter_teeth,
        thickness_allowance=gear.thickness_allowance - 2 * clearance / np.cos(gear.alpha_n),
        tip_alteration=gear.tip_alteration - clearance / gear.module,
    )


def crowned(pair: Pair, crowning: float) -> Pair:
    """The pair with this crowning on each gear, in mm."""
    if crowning == pair.pinion.crowning == pair.wheel.crowning:
        return pair
    pinion, wheel = (replace(gear, crowning=crowning) for gear in pair.gears)
    return replace(pair, pinion=pinion, wheel=wheel)
