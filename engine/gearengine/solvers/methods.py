"""The solvers by the names that users give them."""

from typing import Protocol

from gearengine.solvers.genetic import genetic
from gearengine.solvers.gpso import gpso
from gearengine.solvers.problem import Optimum, Problem
from gearengine.solvers.slsqp import slsqp


class Solver(Protocol):
    """A global method: it returns the best point that it finds."""

    def __call__(self, problem: Problem, *, seed: int) -> Optimum: ...


METHODS: dict[str, Solver] = {"gpso": gpso, "genetic": genetic, "slsqp": slsqp}
