"""What is asked of a gearbox."""

from collections.abc import Callable
from dataclasses import dataclass

from gearengine.findings import Finding
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.search.problem import TrainProblem
from gearengine.synthesis.gearbox.service.design import Service
from gearengine.synthesis.gearbox.synthesis import SearchOptions


@dataclass(frozen=True, kw_only=True)
class GearboxRequest:
    """`problem` and `box` say what is asked of the teeth and of the box, for a number of stages.

    `stage_counts` are tried in their order, and `other_counts` only for advice. A `box` of None
    asks for tooth counts alone. `targets` says how the speeds were stated. `lightest` is the goal
    of least mass. `monte_carlo` is the number of samples and their seed.
    """

    problem: Callable[[int], TrainProblem]
    box: Callable[[int], BoxRequest] | None
    stage_counts: tuple[int, ...]
    other_counts: tuple[int, ...]
    helix_angles: Callable[[int], tuple[float, ...]]
    targets: str | None
    has_belt: bool
    states_speed_error: bool
    search: SearchOptions
    alternatives: int | None
    lightest: bool
    service: Service
    rating: RatingRequest
    monte_carlo: tuple[int, int] | None
    power_curve: tuple[float, ...]
    notices: tuple[Finding, ...]
