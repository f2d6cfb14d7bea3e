"""What is asked of a gear pair."""

from dataclasses import dataclass

from gearengine.elements.body import BodySpec
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.machine.loads import Load
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.contact import ContactRequest
from gearengine.synthesis.pair.flank_space import QUIET_RANGES
from gearengine.synthesis.pair.goal import Goal, Ranges
from gearengine.synthesis.pair.load_factor_space import PAPER_RANGES
from gearengine.synthesis.pair.quiet import QUIET
from gearengine.synthesis.pair.requirements import Duty, Requirements
from gearengine.synthesis.pair.size_candidates import USUAL_RANGES
from gearengine.synthesis.pair.spec import PairSpec

DEFAULT_RANGES: dict[str, Ranges] = {
    "contact-ratio": {"addendum": (1.0, 1.5), "shift": (-1.0, 1.0)},
    "balanced-sliding": {"shift": (-1.0, 1.5)},
    "balanced-bending": {"shift": (-1.0, 1.5)},
    "load-factor": PAPER_RANGES,
    "size": USUAL_RANGES,
    QUIET: QUIET_RANGES,
}
"""What each goal varies, unless it is told otherwise."""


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
    contact: ContactRequest | None = None

    @property
    def requirements(self) -> Requirements:
        """What a pair that a goal finds must meet."""
        first, second = (float(radius or 0.0) for radius in self.spec.root_radius)
        duty = Duty(self.load, self.rating.conditions) if self.load else None
        bores = self.bodies[0].bore, self.bodies[1].bore
        return Requirements(self.bounds, bores, (first, second), duty)
