"""Generalized particle swarm optimization, as in Rackov et al., equation 55."""

import numpy as np

from gearengine.solvers.problem import Optimum, Problem, Scores

RHO = (0.95, 0.6)
"""Modulus of a particle's eigenvalues, first and last: the swarm is damped ever harder."""

COGNITION = (0.8, 0.2)
"""Weight of a particle's own best against the swarm's (c), first and last."""

ZETA = (-0.9, 0.2)
"""Range of the cosine of the eigenvalues' argument, drawn anew for each step and coordinate."""


def gpso(problem: Problem, *, seed: int, particles: int = 240, iterations: int = 70) -> Optimum:
    """The best point that the swarm visits. Each iteration is one call of the problem."""
    random = np.random.default_rng(seed)
    position = problem.sample(particles, random)
    previous = problem.sample(particles, random)
    own_best, own_scores = position, problem.score(position)
    leader = own_scores.order()[0]
    history = [own_scores.standing(leader)]
    schedule = zip(np.linspace(*RHO, iterations), np.linspace(*COGNITION, iterations), strict=True)
    for rho, c in schedule:
        zeta = random.uniform(*ZETA, position.shape)
        attractor = c * own_best + (1 - c) * own_best[leader]
        gain = 1 - 2 * zeta * rho + rho**2
        moved = 2 * zeta * rho * position - rho**2 * previous + gain * attractor
        previous, position = position, np.clip(moved, problem.low, problem.high)
        points = problem.admit(position)
        scores = problem.score(points)
        better = scores.beats(own_scores)
        own_best = np.where(better[:, None], points, own_best)
        own_scores = Scores(
            np.where(better, scores.objective, own_scores.objective),
            np.where(better[:, None], scores.margins, own_scores.margins),
        )
        leader = own_scores.order()[0]
        history.append(own_scores.standing(leader))
    return Optimum(own_best[leader], *history[-1], particles * (iterations + 1), tuple(history))
