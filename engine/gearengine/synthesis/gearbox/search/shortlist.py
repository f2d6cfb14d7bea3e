"""The best trains so far, and what a train must beat to join them."""

from dataclasses import astuple, dataclass, field
from enum import Enum
from typing import Any

from gearengine.arrays import Array
from gearengine.synthesis.gearbox.search.bounds import INFINITE_TEETH
from gearengine.synthesis.gearbox.search.log_errors import NOISE
from gearengine.synthesis.gearbox.search.problem import FoundTrain

SMALLEST_GAIN = 10 * NOISE
"""Relative speed errors that differ by less count as equal."""


class Ranking(Enum):
    """The orders in which trains can be ranked. Each has its criteria, the weightiest first."""

    TOOTH_SUM = ("tooth sum", "torque", "speed error")
    SPEED_ERROR = ("speed error", "tooth sum", "torque")
    FRONT = ("tooth sum", "speed error", "torque")

    def criteria(self, tooth_sum: Array, error: Array, log_speed_sum: Array) -> tuple[Any, ...]:
        """The values of the criteria in their order; less is better in each."""
        values = {"tooth sum": tooth_sum, "speed error": error, "torque": -log_speed_sum}
        return tuple(values[name] for name in self.value)

    def key(self, found: FoundTrain) -> tuple[Any, ...]:
        """What trains are sorted by: the criteria, then the teeth themselves."""
        criteria = self.criteria(found.train.tooth_sum, found.speed_error, found.log_speed_sum)
        return (*criteria, identity(found))


def identity(found: FoundTrain) -> tuple[Any, ...]:
    """What tells one train from another, whatever its belt: its teeth and shared gears."""
    train = found.train
    return tuple(stage.pairs for stage in train.stages), tuple(map(astuple, train.shared))


@dataclass
class Shortlist:
    """The best `length` trains. Once it is full, `budget` or `tolerance` tightens with it.

    `budget` is the most teeth, and `tolerance` the largest relative error, still of interest.
    """

    ranking: Ranking
    length: int
    tolerance: float
    budget: int = INFINITE_TEETH - 1
    trains: list[FoundTrain] = field(default_factory=list)

    @property
    def full(self) -> bool:
        return len(self.trains) == self.length

    def add(self, newcomers: list[FoundTrain]) -> None:
        """Keep the best of the trains so far and the newcomers."""
        # Two diagrams can give the same train; the better of them is written last, and stays.
        worst_first = sorted([*self.trains, *newcomers], key=self.ranking.key, reverse=True)
        distinct = {identity(found): found for found in worst_first}
        self.trains = sorted(distinct.values(), key=self.ranking.key)[: self.length]
        if self.full and self.ranking is Ranking.SPEED_ERROR:
            self.tolerance = min(self.tolerance, self.trains[-1].speed_error / 100 - SMALLEST_GAIN)
        elif self.full:
            self.budget = min(self.budget, self.trains[-1].train.tooth_sum)
