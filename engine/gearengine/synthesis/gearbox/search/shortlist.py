"""The best trains so far, and what a train must beat to join them."""

from dataclasses import astuple, dataclass, field
from enum import Enum
from typing import Any

from gearengine.synthesis.gearbox.search.bounds import NEVER
from gearengine.synthesis.gearbox.search.logs import NOISE
from gearengine.synthesis.gearbox.search.problem import Found

SMALLEST_GAIN = 10 * NOISE
"""Relative speed errors that differ by less count as equal."""


class Ranking(Enum):
    """The orders in which trains can be ranked, each as its criteria."""

    TOOTH_SUM = ("tooth_sum", "slowness", "speed_error")
    SPEED_ERROR = ("speed_error", "tooth_sum", "slowness")
    FRONT = ("tooth_sum", "speed_error", "slowness")

    def arrange(self, tooth_sum: Any, speed_error: Any, briskness: Any) -> tuple[Any, ...]:
        """The criteria, weightiest first; less is better in each."""
        values = {"tooth_sum": tooth_sum, "speed_error": speed_error, "slowness": -briskness}
        return tuple(values[name] for name in self.value)

    def key(self, found: Found) -> tuple[Any, ...]:
        """A total order: the teeth themselves settle the last ties."""
        return (*self.arrange(found.tooth_sum, found.speed_error, found.briskness), identity(found))


def identity(found: Found) -> tuple[Any, ...]:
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
    budget: int = NEVER - 1
    trains: list[Found] = field(default_factory=list)

    @property
    def full(self) -> bool:
        return len(self.trains) == self.length

    def add(self, newcomers: list[Found]) -> None:
        # Two diagrams can lay claim to one train; the better claim is written last, and stays.
        worst_first = sorted([*self.trains, *newcomers], key=self.ranking.key, reverse=True)
        distinct = {identity(found): found for found in worst_first}
        self.trains = sorted(distinct.values(), key=self.ranking.key)[: self.length]
        if self.full and self.ranking is Ranking.SPEED_ERROR:
            self.tolerance = min(self.tolerance, self.trains[-1].speed_error / 100 - SMALLEST_GAIN)
        elif self.full:
            self.budget = min(self.budget, self.trains[-1].tooth_sum)
