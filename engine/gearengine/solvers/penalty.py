"""The interior penalty method, after Narayana Moorthy's thesis, appendix C."""

from functools import partial

import numpy as np

from gearengine.arrays import Floats
from gearengine.solvers.pattern import FINE_STEPS, Steps, hooke_jeeves, starting_points
from gearengine.solvers.problem import Optimum, Problem

FADING = 0.05
"""The factor on the barrier's weight from one round to the next."""


def interior_penalty(
    problem: Problem,
    *,
    seed: int = 1,
    starts: Floats | int = 16,
    rounds: int = 12,
    steps: Steps = FINE_STEPS,
) -> Optimum:
    """The best point of pattern searches on objective + weight * sum(1 / margin), as it fades.

    A start outside the constraints first works its way in. The method needs room inside every
    constraint, so it suits no equalities. `starts` are points, or how many to draw.
    """

    def ranks_of(weight: float, points: Floats) -> Floats:
        scores = problem.score(points)
        with np.errstate(all="ignore"):
            barrier = np.where(scores.margins > 0, 1 / scores.margins, np.inf).sum(axis=1)
            value = scores.objective + weight * barrier
        return np.column_stack([scores.violation, np.where(np.isfinite(value), value, np.inf)])

    points = starting_points(problem, starts, seed)
    evaluations, history = 0, []
    for weight in FADING ** np.arange(rounds):
        descent = hooke_jeeves(problem, partial(ranks_of, weight), points, steps)
        points, evaluations = descent.points, evaluations + descent.evaluations
        scores = problem.score(points)
        best = scores.order()[0]
        history.append(scores.standing(best))
    return Optimum(points[best], *history[-1], evaluations, tuple(history))
