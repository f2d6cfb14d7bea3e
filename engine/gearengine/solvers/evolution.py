"""Differential evolution, by SciPy. It follows narrow, slanting valleys that a swarm stalls in."""

from typing import Any

import numpy as np

from gearengine.arrays import Floats
from gearengine.solvers.problem import Optimum, Problem

SCATTER = 0.03
"""Of each range. Starts from a grid share values, and members that do cannot move apart."""

INFEASIBLE = 1e6
"""Objectives are cut off here. A point that breaks a limit ranks behind, by its violation."""


def evolution(
    problem: Problem, starts: Floats, *, seed: int, members: int, generations: int
) -> Optimum:
    """The best point that the population finds. Each generation is one call of the problem.

    A third of its first members are the best of the `starts`, and the rest are drawn at random.
    """
    from scipy.optimize import differential_evolution  # slow to import

    history: list[tuple[float, float]] = []

    def ranks(columns: Floats) -> Any:
        scores = problem.score(problem.admit(columns.T))
        standings = [*history[-1:], scores.standing(scores.order()[0])]
        history.append(min(standings, key=lambda standing: standing[::-1]))
        objective = np.minimum(scores.objective, INFEASIBLE)
        return np.where(scores.violation > 0, INFEASIBLE * (1 + scores.violation), objective)

    random = np.random.default_rng(seed)
    best = starts[problem.score(starts).order()[: members // 3]]
    best[1:] += SCATTER * (problem.high - problem.low) * random.standard_normal(best[1:].shape)
    found = differential_evolution(
        ranks,
        list(zip(problem.low, problem.high, strict=True)),
        init=np.vstack([best, problem.sample(members - len(best), random)]),
        maxiter=generations,
        recombination=0.9,
        tol=2e-4,
        seed=random,
        polish=False,
        updating="deferred",
        vectorized=True,
    )
    evaluations = len(starts) + members * len(history)
    return Optimum(problem.admit(found.x), *history[-1], evaluations, tuple(history))
