"""What is asked of a pair."""

from dataclasses import dataclass
from typing import Literal

from gearengine.elements.body import BodySpec
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.machine.loads import Load
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.pair.duty import Duty
from gearengine.synthesis.pair.outcome import Ranges
from gearengine.synthesis.pair.requirements import Requirements
from gearengine.synthesis.pair.spec import PairSpec


@dataclass(frozen=True)
class Goal:
    """As the keys of [optimize], with every range in `vary`.

    `speed` is the rpm at which a goal works that chooses the torque itself.
    """

    name: str
    method: str
    seed: int
    vary: Ranges
    target: float | tuple[float, float] | Literal["max"]
    ratio: float
    ratio_tolerance: float
    coprime: bool
    designs: int
    pick: int
    speed: float


@dataclass(frozen=True)
class PairRequest:
    """Without a `goal`, the `spec` is the pair. Without `shafts`, the gears stand alone."""

    spec: PairSpec
    bodies: tuple[BodySpec, BodySpec]
    bounds: PairBounds
    rating: RatingRequest
    load: Load | None = None
    shafts: ShaftRules | None = None
    goal: Goal | None = None

    @property
    def requirements(self) -> Requirements:
        """What a pair that a goal finds must meet."""
        first, second = (float(radius or 0.0) for radius in self.spec.root_radius)
        duty = Duty(self.load, self.rating.conditions) if self.load else None
        bores = self.bodies[0].bore, self.bodies[1].bore
        return Requirements(self.bounds, bores, (first, second), duty)
