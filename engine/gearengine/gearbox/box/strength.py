"""How wide a pair must be for its load."""

import math
from dataclasses import dataclass
from typing import Protocol

from gearengine.gearbox.box.duty import PairLoad
from gearengine.geometry.pair import Pair
from gearengine.limits import Limit

BENDING = "bending stress"
WEAR = "wear stress"

KGF_PER_CM2 = 0.0980665
"""In MPa."""

THESIS_TORQUE = 97_500 * KGF_PER_CM2 * 1000
"""N·mm from kW over rpm, as the thesis rounds it: 0.13 % above the exact figure."""


class StrengthModel(Protocol):
    """A way to rate the pairs of a box."""

    def least_width(self, pair: Pair, load: PairLoad) -> float:
        """The face width, mm, at which the pair just carries the load."""
        ...

    def limits(self, pair: Pair, load: PairLoad, subject: str) -> tuple[Limit, ...]:
        """The pair at its own width, against what is allowed."""
        ...


@dataclass(frozen=True)
class ThesisModel:
    """Lewis bending and Hertz wear as in chapter 4 of Narayana Moorthy's thesis. Stresses in MPa.

    It knows tooth counts, module and pressure angle, and nothing of profile shift.
    """

    bending_strength: float = 2500 * KGF_PER_CM2
    wear_strength: float = 17_500 * KGF_PER_CM2
    elastic_modulus: float = 2.1e6 * KGF_PER_CM2
    concentration_factor: float = 1.5
    dynamic_factor: float = 1.1

    def stresses(self, pair: Pair, load: PairLoad) -> tuple[float, float]:
        """Bending and wear stress (equations 4.1 and 4.5), from the driven gear's torque."""
        z_p, z_w = (float(gear.teeth) for gear in pair.gears)
        m, alpha = float(pair.pinion.module), float(pair.pinion.alpha_n)
        torque = THESIS_TORQUE * load.power / load.speed
        per_width = self.concentration_factor * self.dynamic_factor * torque / pair.face_width
        y = 0.52 * (1 + 20 / max(z_p, z_w))
        bending = 2 * per_width / (z_w * y * math.cos(alpha) * m**2)
        hertz = (z_w / z_p + 1) * self.elastic_modulus * per_width / math.sin(2 * alpha)
        return float(bending), 1.18 / (z_w * m) * math.sqrt(hertz)

    def least_width(self, pair: Pair, load: PairLoad) -> float:
        bending, wear = self.stresses(pair, load)
        usage = max(bending / self.bending_strength, (wear / self.wear_strength) ** 2)
        return float(pair.face_width) * usage

    def limits(self, pair: Pair, load: PairLoad, subject: str) -> tuple[Limit, ...]:
        bending, wear = self.stresses(pair, load)
        return (
            Limit(BENDING, subject, bending, self.bending_strength, "MPa", upper=True),
            Limit(WEAR, subject, wear, self.wear_strength, "MPa", upper=True),
        )
