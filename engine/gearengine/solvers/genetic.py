"""A genetic algorithm for real and integer variables together.

The operators are Deb's: binary tournament, simulated binary crossover and polynomial mutation.
Parents compete with their children for a place in the next generation, so the best is never lost.
"""

import numpy as np

from gearengine.arrays import Floats
from gearengine.solvers.problem import Optimum, Problem, Scores

CROSSOVER_INDEX = 2.0
"""Low, so that children often fall well outside their parents."""

MUTATION_INDEX = (5.0, 200.0)
"""First and last generation: mutations start wide and end fine."""


def genetic(
    problem: Problem, *, seed: int, population: int = 300, generations: int = 40
) -> Optimum:
    """The fittest point of the last generation. Each generation is one call of the problem."""
    random = np.random.default_rng(seed)
    points = problem.sample(population, random)
    points, scores = _survivors(points, problem.score(points), population)
    history = [scores.standing(0)]
    for index in np.geomspace(*MUTATION_INDEX, generations):
        # The points are sorted, so the lower of two indices wins a tournament.
        mothers, fathers = points[random.integers(len(points), size=(2, 2, population)).min(axis=0)]
        children = problem.admit(_mutate(_cross(mothers, fathers, random), problem, index, random))
        born = problem.score(children)
        pooled = Scores(
            np.concatenate([scores.objective, born.objective]),
            np.vstack([scores.margins, born.margins]),
        )
        points, scores = _survivors(np.vstack([points, children]), pooled, population)
        history.append(scores.standing(0))
    return Optimum(points[0], *history[-1], population * (generations + 1), tuple(history))


def _survivors(points: Floats, scores: Scores, count: int) -> tuple[Floats, Scores]:
    """The best distinct points, best first; copies would crowd out the variety."""
    _, distinct = np.unique(points, axis=0, return_index=True)
    rows = distinct[scores.take(distinct).order()[:count]]
    return points[rows], scores.take(rows)


def _cross(mothers: Floats, fathers: Floats, random: np.random.Generator) -> Floats:
    draw = random.random(mothers.shape)
    spread = np.where(draw <= 0.5, 2 * draw, 0.5 / (1 - draw)) ** (1 / (CROSSOVER_INDEX + 1))
    side = random.choice([-0.5, 0.5], mothers.shape)
    return (mothers + fathers) / 2 + side * spread * (mothers - fathers)


def _mutate(points: Floats, problem: Problem, index: float, random: np.random.Generator) -> Floats:
    draw = random.uniform(-1, 1, points.shape)
    step = (1 - np.abs(draw) ** (1 / (index + 1))) * (problem.high - problem.low)
    # Less than a whole step would round back to where it started.
    step = np.where(problem.integer, np.ceil(step), step)
    chosen = random.random(points.shape) < 1 / max(points.shape[1], 2)
    return points + chosen * np.sign(draw) * step
