"""What a pair has to carry, and what it weighs."""

from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Array
from gearengine.findings import Limit
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions
from gearengine.rating.dynamics import LIFT_OFF, RESONANCE_END
from gearengine.rating.rate import Rating, rate, safety_limits

DYNAMIC_FACTOR = "dynamic factor K_v"

THINNEST_RIM = 0.5
"""Tooth depths. ISO 6336-3 rates no thinner rim."""


@dataclass(frozen=True)
class Duty:
    """A pair's load and conditions. With `tolerates_lift_off`, any K_v will do below resonance."""

    load: Load
    conditions: Conditions
    tolerates_lift_off: bool = False

    def rate(self, pair: Pair) -> Rating:
        """The rating of a pair, or of an array of pairs, under this duty."""
        return rate(pair, self.load, self.conditions)

    def limits(self, rating: Rating) -> tuple[Limit, ...]:
        """The limits on the safeties, and on a rim thick enough for the rating to apply."""
        rims = (
            Limit("rim under the root", name, rim / depth, THINNEST_RIM, "tooth depths")
            for name, rim, depth in zip(
                PAIR_NAMES, rating.gears["s_R"], rating.gears["h"], strict=True
            )
        )
        return (*safety_limits(rating, self.conditions), *rims)

    def running_limits(self, rating: Rating) -> tuple[Limit, ...]:
        """`limits`, and for goals that choose the size, those on a K_v that its formula covers.

        That is one outside resonance, and past resonance one at which the flanks stay in contact.
        """
        limits, speed = self.limits(rating), rating.mesh["N"]
        if "K_v" in self.conditions.factors:
            return limits
        away = np.maximum(rating.mesh["N_S"] - speed, speed - RESONANCE_END)
        excused = self.tolerates_lift_off & (speed <= RESONANCE_END)
        factor = np.where(excused, np.minimum(rating.mesh["K_v"], LIFT_OFF), rating.mesh["K_v"])[()]
        return (
            *limits,
            Limit("distance from resonance", PAIR_NAMES, away, 0.0),
            Limit(DYNAMIC_FACTOR, PAIR_NAMES, factor, LIFT_OFF, upper=True),
        )


def pair_mass(pair: Pair, conditions: Conditions) -> Array:
    """The mass, kg, of both gears as cylinders to half their teeth, less bores and recesses."""
    total: Array = 0.0
    for own, gear in enumerate(pair.gears):
        inner = conditions.inner_diameter[own]
        area = ((gear.tip_diameter + gear.root_diameter) / 2) ** 2 - inner**2
        if conditions.rim_thickness is not None:
            web = np.maximum(gear.root_diameter - 2 * conditions.rim_thickness[own], inner)
            area = area - (1 - conditions.web_ratio[own]) * (web**2 - inner**2)
        volume = np.pi / 4 * area * gear.face_width
        total = total + 1e-9 * conditions.materials[own].density * volume
    return total
