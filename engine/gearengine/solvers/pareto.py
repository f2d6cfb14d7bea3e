"""Pareto sets. Costs have shape (n, objectives), and lower is better in each."""

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats


def pareto_set(costs: Floats) -> NDArray[np.intp]:
    """The rows that no other row matches or beats in every cost; of equal rows, the first."""
    # In this order no row is beaten by a later one, and all-rounders strike out the most early on.
    rows = np.lexsort((*costs.T, _scaled(costs).sum(axis=1)))
    rest, kept = np.ascontiguousarray(costs[rows].T), []
    while rows.size:
        kept.append(rows[0])
        escapes = np.logical_or.reduce(rest < rest[:, :1])
        if escapes[1:].all():
            rows, rest = rows[1:], rest[:, 1:]
        else:
            rows, rest = rows[escapes], rest.compress(escapes, axis=1)
    return np.sort(np.array(kept, dtype=np.intp))


def spread_over(costs: Floats, count: int) -> NDArray[np.intp]:
    """Up to `count` rows: the best in each cost, then always the farthest from those chosen."""
    if len(costs) <= count:
        return np.arange(len(costs))
    scaled = _scaled(costs)
    chosen = [int(np.lexsort((scaled.sum(axis=1), column))[0]) for column in costs.T]
    chosen = list(dict.fromkeys(chosen))[:count]
    gaps = np.min([np.linalg.norm(scaled - scaled[row], axis=1) for row in chosen], axis=0)
    while len(chosen) < count:
        chosen.append(int(gaps.argmax()))
        gaps = np.minimum(gaps, np.linalg.norm(scaled - scaled[chosen[-1]], axis=1))
    return np.sort(chosen)


def _scaled(costs: Floats) -> Floats:
    low, high = costs.min(axis=0, initial=np.inf), costs.max(axis=0, initial=-np.inf)
    return (costs - low) / np.where(high > low, high - low, 1.0)
