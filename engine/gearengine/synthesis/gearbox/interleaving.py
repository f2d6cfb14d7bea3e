"""Diagrams for an uneven list of speeds, whose stages need not nest as digits do.

100, 200, 300, 400, 600 and 1200 rpm are (1, 2, 4) times (100, 300), which no structure formula
lists in rising order.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from typing import TypeAlias

import numpy as np

from gearengine.arrays import Floats
from gearengine.synthesis.gearbox.diagrams import Diagram, speed_diagrams, stage_sizes

Ranks: TypeAlias = dict[tuple[int, ...], int]


def interleaved_diagrams(
    targets: Sequence[float], sizes: Sequence[int | None], speed_error: float
) -> list[Diagram]:
    """The further diagrams, with one shift position per target, that could keep `speed_error`."""
    logs = np.log(targets).tolist()
    # Four positions that differ in two stages only tie their four errors together.
    tolerance = 4 * math.atanh(speed_error / 100)
    regular = {(d.sizes, tuple(d.places.flat)) for d in speed_diagrams(len(targets), sizes)}
    choices = {c for c in stage_sizes(len(targets), sizes) if math.prod(c) == len(targets)}
    found = set()
    for shape in {tuple(sorted(choice)) for choice in choices}:
        for ranks in _grow(logs, tolerance, shape, {(0,) * len(shape): 0}):
            table = np.reshape([ranks[position] for position in sorted(ranks)], shape)
            if _mismatch(np.take(logs, table)) <= tolerance:
                turned = (table.transpose(order) for order in permutations(range(len(shape))))
                found |= {
                    (t.shape, tuple(t.ravel().tolist())) for t in turned if t.shape in choices
                }
    return [Diagram(shape, (0,) * len(shape), 0, ranks) for shape, ranks in sorted(found - regular)]


def _mismatch(logs: Floats) -> float:
    """How much the step between two pairs of a stage depends on the other stages, at worst."""
    stages = (np.moveaxis(logs, axis, 0).reshape(size, -1) for axis, size in enumerate(logs.shape))
    return max(float(np.ptp(rows[:, None] - rows, axis=2).max()) for rows in stages)


def _grow(
    logs: list[float], tolerance: float, sizes: tuple[int, ...], ranks: Ranks
) -> Iterator[Ranks]:
    """Every way to complete `ranks`, which has the target of each shift position so far.

    The lowest speed still missing must come from a new pair, with all other stages at their
    slowest.
    """
    missing = sorted(set(range(len(logs))) - set(ranks.values()))
    if not missing:
        yield ranks
        return
    have = [last + 1 for last in max(ranks)]
    rise = logs[missing[0]] - logs[0]
    for stage, state in enumerate(zip(sizes, have, strict=True)):
        # Of two like stages that have one pair so far, it is enough to let the first grow.
        if state[0] == state[1] or (
            stage and state == (sizes[stage - 1], 1) and have[stage - 1] == 1
        ):
            continue
        grown, left = dict(ranks), list(missing)
        for old in product(*(range(1 if i == stage else n) for i, n in enumerate(have))):
            miss, nearest = min((abs(logs[rank] - logs[ranks[old]] - rise), rank) for rank in left)
            if miss > tolerance:
                break
            grown[(*old[:stage], have[stage], *old[stage + 1 :])] = nearest
            left.remove(nearest)
        else:
            yield from _grow(logs, tolerance, sizes, grown)
