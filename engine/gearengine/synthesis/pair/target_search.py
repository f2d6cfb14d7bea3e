"""The search that the profile goals share: hit a target, and be as good as can be while on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.errors import InfeasibleError
from gearengine.findings import Limit
from gearengine.gears.cylindrical.pair import Pair
from gearengine.solvers.local import promising_points
from gearengine.solvers.methods import METHODS
from gearengine.solvers.problem import Optimum, Problem, Variable
from gearengine.solvers.refine import refine
from gearengine.synthesis.pair.outcome import GoalResult, SolverChoice, joined, no_design
from gearengine.synthesis.pair.profile import ProfileSpace
from gearengine.synthesis.pair.requirements import columns, margins
from gearengine.synthesis.pair.review import given_pair

EXACT = 1e-12
"""The residual at which the local refinement stops."""

ON_TARGET = 5e-10
"""The residual up to which a target counts as reached."""

PENALTY = 10.0
"""What a unit of residual costs in a global search; more than any cost gains by it."""

RESTARTS = 3

CEILING = Variable("ceiling", -2.0, 2.0)
"""A bound on all costs. Minimizing it is a smooth way to minimize the largest of them."""


@dataclass(frozen=True)
class Criteria:
    """What candidates achieve: bring `residual` to zero, then minimize the largest of `costs`.

    Several costs must lie within the range of `CEILING`.
    """

    costs: Sequence[Array]
    residual: Array | None = None


@dataclass(frozen=True)
class TargetSearch:
    """A search by `criteria` of candidates and their limits; `objective` names them for plots."""

    space: ProfileSpace
    criteria: Callable[[Pair, Sequence[Limit]], Criteria]
    search: SolverChoice
    objective: str

    def run(self, on_target: ProfileSpace | None = None) -> tuple[GoalResult, bool]:
        """The best design and True; or the nearest within the limits and False.

        `on_target` is a space that is easier to search, and has the same limits on the target.
        """
        aimed = replace(self, space=on_target or self.space)
        best = aimed.best_on_target()
        if best.feasible:
            return self.outcome(best), True
        nearest = self.nearest()
        nearest = replace(nearest, evaluations=nearest.evaluations + best.evaluations)
        if not nearest.feasible:
            raise self._no_design(nearest.point)
        if self._measure(nearest.point[None])[0].size == 0:
            return self.outcome(self._polish(nearest)), True
        if nearest.objective < np.sqrt(EXACT) and (best := aimed._polish(nearest)).feasible:
            return self.outcome(best), True
        outcome = replace(self.outcome(nearest), objective="distance from the target")
        return outcome, nearest.objective <= ON_TARGET

    def best_on_target(self) -> Optimum:
        """The best design on the target; infeasible if none was found within the limits."""
        if self.search.method == "slsqp":
            found = self._solve(self._smooth_problem())
            return self._polish(replace(found, point=found.point[: len(self.space.variables)]))

        def penalized(points: Floats) -> tuple[Floats, Floats]:
            residuals, costs, slack = self._measure(points)
            return costs.max(axis=1) + PENALTY * np.abs(residuals).sum(axis=1), slack

        problem = Problem(self.space.variables, penalized)
        best = self._polish(self._solve(problem))
        if len(problem.variables) == 1:
            return best
        # The feasible region can fall into islands, and a swarm settles on the first that it finds.
        for start in promising_points(problem, seed=self.search.seed, count=RESTARTS):
            rival = self._polish(Optimum(start, np.inf, np.inf, 0))
            wins = rival.feasible and (not best.feasible or rival.objective < best.objective - 1e-7)
            best = (
                joined(best, rival)
                if wins
                else replace(best, evaluations=best.evaluations + rival.evaluations)
            )
        return best

    def nearest(self) -> Optimum:
        """The design within the limits whose residual, its objective, is the least."""

        def distance(points: Floats) -> tuple[Floats, Floats]:
            residuals, _, slack = self._measure(points)
            return np.abs(residuals).sum(axis=1), slack

        problem = Problem(self.space.variables, distance)
        found = self._solve(problem)
        return joined(found, refine(problem, found.point))

    def outcome(self, optimum: Optimum) -> GoalResult:
        """The verified pair at an optimum, with the record of its search."""
        space, point = self.space, optimum.point
        return GoalResult(
            pair=space.requirements.verified(space.spec_at(point)),
            variables=tuple(zip(space.variables, point.tolist(), strict=True)),
            evaluations=optimum.evaluations,
            objective=self.objective,
            history=optimum.history,
            in_the_way=space.in_the_way(point),
        )

    def _solve(self, problem: Problem) -> Optimum:
        return METHODS[self.search.method](problem, seed=self.search.seed)

    def _measure(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """Residuals (one column or none), costs and margins."""
        with np.errstate(all="ignore"):
            pair, count = self.space.pair_at(points), len(points)
            limits = self.space.requirements.limits(pair)
            criteria = self.criteria(pair, limits)
            residuals = columns([] if criteria.residual is None else [criteria.residual], count)
            return residuals, columns(criteria.costs, count), margins(limits, count)

    def _smooth_problem(self) -> Problem:
        """The target as an equality, and with several costs, `CEILING` as a last variable."""
        variables = self.space.variables
        residuals, costs, _ = self._measure(np.array([[variable.low for variable in variables]]))
        several = costs.shape[1] > 1

        def function(points: Floats) -> tuple[Floats, Floats]:
            residuals, costs, slack = self._measure(points[:, : len(variables)])
            if not several:
                return costs[:, 0], np.hstack([residuals, slack])
            return points[:, -1], np.hstack([residuals, slack, points[:, -1:] - costs])

        return Problem(
            (*variables, CEILING) if several else variables, function, residuals.shape[1], EXACT
        )

    def _polish(self, found: Optimum) -> Optimum:
        problem, count = self._smooth_problem(), len(self.space.variables)
        ceiling = np.nan_to_num(self._measure(found.point[None])[1].max()) + ON_TARGET
        done = refine(problem, np.r_[found.point, ceiling][: len(problem.variables)])
        return joined(found, replace(done, point=done.point[:count]))

    def _no_design(self, point: Floats) -> InfeasibleError:
        with np.errstate(all="ignore"):
            # Where nothing in the space can mesh, this raises the message that a given pair gets.
            limits = self.space.requirements.limits(given_pair(self.space.spec_at(point)))
            return no_design(limits, self.space.in_the_way(point))
