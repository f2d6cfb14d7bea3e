"""The one form in which every solver takes a problem and gives its answer."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats


@dataclass(frozen=True)
class Variable:
    """One unknown, from `low` to `high` inclusive."""

    name: str
    low: float
    high: float
    integer: bool = False


@dataclass(frozen=True)
class Scores:
    """How good n points are. `objective` has shape (n,), and `margins` (n, constraints).

    Points are compared by Deb's rules, which need no penalty weight: less violation wins, and
    at equal violation the lower objective.
    """

    objective: Floats
    margins: Floats

    @cached_property
    def violation(self) -> Floats:
        """Sum of the shortfalls: 0 where feasible, infinite where a point has no value."""
        total = np.maximum(-self.margins, 0.0).sum(axis=1)
        return np.where(np.isfinite(self.objective) & np.isfinite(total), total, np.inf)

    def order(self) -> NDArray[np.intp]:
        """Indices of the points, best first."""
        return np.lexsort((self.objective, self.violation))

    def beats(self, other: "Scores") -> NDArray[np.bool_]:
        """Point by point, whether this is strictly better."""
        tied = self.violation == other.violation
        return (self.violation < other.violation) | (tied & (self.objective < other.objective))

    def take(self, rows: NDArray[np.intp] | list[int]) -> "Scores":
        """The scores of some of the points."""
        return Scores(self.objective[rows], self.margins[rows])

    def standing(self, row: int | np.intp) -> tuple[float, float]:
        """One point's objective and violation."""
        return float(self.objective[row]), float(self.violation[row])


@dataclass(frozen=True)
class Problem:
    """Minimize an objective within bounds, keeping every margin at or above zero.

    `function` takes points of shape (n, variables) and returns the objective, shape (n,), and the
    margins, shape (n, constraints), which may have no columns. NaN marks a point that has no
    value. Margins should be of like size, since their shortfalls are added up. The first
    `equalities` columns are residuals instead, which must lie within `tolerance` of zero.
    """

    variables: tuple[Variable, ...]
    function: Callable[[Floats], tuple[Floats, Floats]]
    equalities: int = 0
    tolerance: float = 1e-9

    @cached_property
    def low(self) -> Floats:
        return np.array([variable.low for variable in self.variables], dtype=float)

    @cached_property
    def high(self) -> Floats:
        return np.array([variable.high for variable in self.variables], dtype=float)

    @cached_property
    def integer(self) -> NDArray[np.bool_]:
        return np.array([variable.integer for variable in self.variables], dtype=bool)

    def admit(self, points: Floats) -> Floats:
        """The nearest points within the bounds that are whole where they must be."""
        return np.clip(np.where(self.integer, np.rint(points), points), self.low, self.high)

    def sample(self, count: int, random: np.random.Generator) -> Floats:
        """Points drawn evenly; the ends of an integer's range are as likely as the rest."""
        half = 0.5 * self.integer
        size = (count, len(self.variables))
        return self.admit(random.uniform(self.low - half, self.high + half, size))

    def score(self, points: Floats) -> Scores:
        """The scores of points of shape (n, variables), or of one point."""
        with np.errstate(all="ignore"):
            return self.scores_from(*self.function(np.atleast_2d(points)))

    def scores_from(self, objective: Floats, margins: Floats) -> Scores:
        """The scores for what `function` returned, with each residual turned into a margin."""
        if count := self.equalities:
            margins = np.hstack([self.tolerance - np.abs(margins[:, :count]), margins[:, count:]])
        return Scores(objective, margins)


@dataclass(frozen=True)
class Optimum:
    """The best point that a solver found, feasible or not.

    `history` holds the best point's objective and violation after each iteration.
    """

    point: Floats
    objective: float
    violation: float
    evaluations: int
    history: tuple[tuple[float, float], ...] = ()

    @property
    def feasible(self) -> bool:
        return self.violation == 0
