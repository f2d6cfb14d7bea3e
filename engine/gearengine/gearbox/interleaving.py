"""Diagrams for an uneven list of speeds, whose stages need not nest as digits do.

100, 200, 300, 400, 600 and 1200 rpm are (1, 2, 4) times (100, 300), which no structure formula
lists in rising order.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TypeAlias

import numpy as np

from gearengine.gearbox.diagrams import Diagram, arrangements, speed_diagrams

Ranks: TypeAlias = dict[tuple[int, ...], int]


def interleaved_diagrams(
    targets: Sequence[float], sizes: Sequence[int | None], speed_error: float
) -> list[Diagram]:
    """The further diagrams, with one shift position per target, that could keep `speed_error`."""
    logs = np.log(targets).tolist()
    # Four positions that differ in two stages only tie their four errors together.
    reach = 4 * math.atanh(speed_error / 100)
    regular = {(d.sizes, tuple(d.places.flat)) for d in speed_diagrams(len(targets), sizes)}
    found = {
        (choice, tuple(ranks[position] for position in sorted(ranks)))
        for choice in arrangements(len(targets), sizes)
        if math.prod(choice) == len(targets)
        for ranks in _grow(logs, reach, choice, {(0,) * len(choice): 0})
    }
    return [
        Diagram(choice, (0,) * len(choice), 0, ranks) for choice, ranks in sorted(found - regular)
    ]


def _grow(logs: list[float], reach: float, sizes: tuple[int, ...], ranks: Ranks) -> Iterator[Ranks]:
    """The lowest speed still missing must come from a new pair, with all other stages slowest."""
    missing = sorted(set(range(len(logs))) - set(ranks.values()))
    if not missing:
        yield ranks
        return
    have = [last + 1 for last in max(ranks)]
    rise = logs[missing[0]] - logs[0]
    for stage in (stage for stage, size in enumerate(sizes) if have[stage] < size):
        grown, left = dict(ranks), list(missing)
        for old in product(*(range(1 if i == stage else n) for i, n in enumerate(have))):
            miss, nearest = min((abs(logs[rank] - logs[ranks[old]] - rise), rank) for rank in left)
            if miss > reach:
                break
            grown[(*old[:stage], have[stage], *old[stage + 1 :])] = nearest
            left.remove(nearest)
        else:
            yield from _grow(logs, reach, sizes, grown)
