import numpy as np

from gearengine.solvers.pareto import pareto_set, spread_over


def test_the_set_is_what_comparing_every_two_rows_gives():
    costs = np.random.default_rng(1).integers(0, 9, (400, 4)).astype(float)
    beaten = (costs[:, None] >= costs).all(axis=2) & (costs[:, None] > costs).any(axis=2)
    expected = {tuple(row) for row in costs[~beaten.any(axis=1)]}
    assert sorted(map(tuple, costs[pareto_set(costs)])) == sorted(expected)


def test_a_spread_holds_the_ends_and_then_the_middle():
    line = np.linspace(0, 1, 101)
    costs = np.column_stack([line, 1 - line])
    assert spread_over(costs, 5).tolist() == [0, 25, 50, 75, 100]
    assert len(spread_over(costs, 500)) == 101
