"""SciPy's sequential quadratic programming, from several starts."""

import warnings
from dataclasses import replace

import numpy as np

from gearengine.arrays import Floats
from gearengine.solvers.local import DRAWS, FEASIBLE_BY, LocalSearch, promising_points
from gearengine.solvers.problem import Optimum, Problem

NO_VALUE = 1e3
"""Stands in for NaN, as a poor objective and a broken margin, so that the line search backs off."""


def slsqp(problem: Problem, *, seed: int, starts: int = 3, iterations: int = 40) -> Optimum:
    """The best descent from the best few of some random points. Integers stay as drawn."""
    points = promising_points(problem, seed=seed, count=starts)
    runs = [_descend(problem, point, iterations) for point in points]
    best = min(runs, key=lambda run: (run.violation, run.objective))
    return replace(best, evaluations=DRAWS + sum(run.evaluations for run in runs))


def _descend(problem: Problem, start: Floats, iterations: int) -> Optimum:
    from scipy.optimize import minimize

    search = LocalSearch(problem, start)
    if not search.can_move:
        return search.optimum()

    def values(unit: Floats) -> Floats:
        found = search.at(unit).values
        stand_in = np.r_[NO_VALUE, np.full(found.size - 1, -NO_VALUE)]
        return np.where(np.isfinite(found), found, stand_in)

    split = 1 + problem.equalities
    constraints = [
        {
            "type": kind,
            "fun": lambda unit, rows=rows, gap=gap: values(unit)[rows] - gap,
            "jac": lambda unit, rows=rows: search.at(unit).slopes[rows].copy(),
        }
        for kind, rows, gap in (
            ("eq", slice(1, split), 0.0),
            ("ineq", slice(split, None), FEASIBLE_BY),
        )
        if values(search.start)[rows].size
    ]
    with warnings.catch_warnings():
        # SLSQP can overstep a bound by a last digit, and says so as it clips the step.
        warnings.filterwarnings("ignore", "Values in x were outside bounds")
        minimize(
            lambda unit: values(unit)[0],
            search.start,
            jac=lambda unit: search.at(unit).slopes[0].copy(),
            method="SLSQP",
            bounds=[(0.0, 1.0)] * search.start.size,
            constraints=constraints,
            options={"maxiter": iterations, "ftol": 1e-13},
        )
    return search.optimum()
