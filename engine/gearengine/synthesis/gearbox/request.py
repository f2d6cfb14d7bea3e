"""What is asked of a gearbox."""

from collections.abc import Callable
from dataclasses import dataclass

from gearengine.findings import Finding
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.contact import ContactRequest
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.search.problem import TrainProblem
from gearengine.synthesis.gearbox.selection import SearchOptions
from gearengine.synthesis.pair.goal import Ranges


@dataclass(frozen=True, kw_only=True)
class GearboxRequest:
    """All that is asked of a gearbox. `problem` and `box` take a number of stages.

    `stage_counts` are tried in their order, and `other_counts` only for advice. Unless `buildable`,
    it asks for tooth counts alone. `targets` says how the speeds were stated. `lightest` is the
    goal of least mass. `monte_carlo` is the number of samples and their seed. `quiet` is what that
    goal varies, and its seed.
    """

    problem: Callable[[int], TrainProblem]
    box: Callable[[int], BoxRequest]
    buildable: bool
    stage_counts: tuple[int, ...]
    other_counts: tuple[int, ...]
    targets: str | None
    has_belt: bool
    states_speed_error: bool
    search: SearchOptions
    alternatives: int | None
    lightest: bool
    rating: RatingRequest
    monte_carlo: tuple[int, int] | None
    power_curve: tuple[float, ...]
    notices: tuple[Finding, ...]
    contact: ContactRequest | None = None
    quiet: tuple[Ranges, int] | None = None
