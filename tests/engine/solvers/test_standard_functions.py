"""The solvers on test functions whose optima are known in closed form or from the literature."""

import numpy as np
import pytest
from scipy.optimize import nnls

from gearengine.solvers.genetic import genetic
from gearengine.solvers.gpso import gpso
from gearengine.solvers.methods import METHODS
from gearengine.solvers.problem import Problem, Variable
from gearengine.solvers.refine import _nonnegative_fit, refine


def box(count, low, high, objective):
    variables = tuple(Variable(f"x{i}", low, high) for i in range(count))
    return Problem(variables, lambda x: (objective(x), np.empty((len(x), 0))))


def rosenbrock(x):
    return 100 * (x[:, 1] - x[:, 0] ** 2) ** 2 + (1 - x[:, 0]) ** 2


def rastrigin(x):
    return np.sum(x**2 + 10 * (1 - np.cos(2 * np.pi * x)), axis=1)


def ackley(x):
    wells = np.exp(np.cos(2 * np.pi * x).mean(axis=1))
    return 20 + np.e - 20 * np.exp(-0.2 * np.sqrt((x**2).mean(axis=1))) - wells


def schwefel(x):
    return 418.98288727243 * x.shape[1] - np.sum(x * np.sin(np.sqrt(np.abs(x))), axis=1)


def g06(x):
    """CEC 2006, problem 6: a feasible sliver of 0.007 % of the box."""
    a, b = x.T
    slack = [(a - 5) ** 2 + (b - 5) ** 2 - 100, 82.81 - (a - 6) ** 2 - (b - 5) ** 2]
    return (a - 10) ** 3 + (b - 20) ** 3, np.column_stack(slack)


LONG_RUNS = {
    "gpso": lambda problem, seed: gpso(problem, seed=seed, iterations=300),
    "genetic": lambda problem, seed: genetic(problem, seed=seed, generations=100),
}
FUNCTIONS = {
    "sphere": (box(6, -5, 4, lambda x: np.sum(x**2, axis=1)), 0.0),
    "rosenbrock": (box(2, -2, 2, rosenbrock), 1.0),
    "rastrigin": (box(3, -5.12, 4, rastrigin), 0.0),
    "ackley": (box(4, -30, 20, ackley), 0.0),
    "schwefel": (box(2, -500, 500, schwefel), 420.968746),
}


@pytest.mark.parametrize("method", LONG_RUNS)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_global_solvers_find_known_optima(method, name):
    problem, where = FUNCTIONS[name]
    for seed in (1, 2):
        best = LONG_RUNS[method](problem, seed)
        assert best.objective == pytest.approx(0, abs=1e-4)
        assert best.point == pytest.approx(where, abs=0.02)


@pytest.mark.parametrize("method", METHODS)
def test_a_constrained_optimum_is_reached_from_the_feasible_side(method):
    problem = Problem((Variable("a", 13, 100), Variable("b", 0, 100)), g06)
    best = refine(problem, METHODS[method](problem, seed=1).point)
    assert best.feasible
    assert best.objective == pytest.approx(-6961.81387558, abs=1e-5)


@pytest.mark.parametrize("method", LONG_RUNS)
def test_integers_and_reals_together(method):
    def function(x):
        slack = 6.5 - x[:, :1] - x[:, 1:2]
        return (x[:, 0] - 4.4) ** 2 + 2 * (x[:, 1] - 3.7) ** 2 + (x[:, 2] - x[:, 0] / 7) ** 2, slack

    whole = (Variable("i", -9, 9, integer=True), Variable("j", -9, 9, integer=True))
    problem = Problem((*whole, Variable("x", -1, 1)), function)
    best = METHODS[method](problem, seed=1)
    assert best.point[:2].tolist() == [3, 3]
    assert refine(problem, best.point).point == pytest.approx([3, 3, 3 / 7], abs=1e-5)


@pytest.mark.parametrize(
    "solve", [lambda p: refine(p, np.array([0.9, 0.1])), lambda p: METHODS["slsqp"](p, seed=1)]
)
def test_an_equality_is_held(solve):
    def function(x):
        return -x[:, 0] - 2 * x[:, 1], np.sum(x**2, axis=1, keepdims=True) - 1

    problem = Problem((Variable("x", 0, 2), Variable("y", 0, 2)), function, equalities=1)
    best = solve(problem)
    assert best.feasible
    assert best.objective == pytest.approx(-np.sqrt(5), abs=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_points_without_a_value_never_win(method):
    problem = box(1, -10, 2, lambda x: (np.sqrt(x[:, 0]) - 1) ** 2)
    assert METHODS[method](problem, seed=3).point == pytest.approx([1], abs=1e-3)


@pytest.mark.parametrize("method", METHODS)
def test_an_impossible_problem_gives_the_least_violation(method):
    problem = Problem((Variable("x", 0, 1),), lambda x: (x[:, 0], x - 3))
    best = METHODS[method](problem, seed=1)
    assert not best.feasible
    assert best.violation == pytest.approx(2, abs=0.01)


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_repeats_its_run_and_the_best_never_worsens(method):
    problem = FUNCTIONS["rastrigin"][0]
    first, again, other = (METHODS[method](problem, seed=seed) for seed in (1, 1, 2))
    assert first.history == again.history != other.history
    assert np.all(np.diff([objective for objective, _ in first.history]) <= 0)


def test_the_nonnegative_fit_agrees_with_scipy():
    random = np.random.default_rng(1)
    for _ in range(100):
        matrix, wanted = random.normal(size=(6, 8)), random.normal(size=6)
        weights = _nonnegative_fit(matrix, wanted)
        assert weights.min() >= 0
        miss = np.linalg.norm(matrix @ weights - wanted)
        assert miss == pytest.approx(nnls(matrix, wanted)[1], abs=1e-9)
