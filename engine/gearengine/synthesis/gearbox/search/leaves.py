"""From complete choices of candidates to the trains worth keeping."""

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats
from gearengine.synthesis.gearbox.search.candidates import Candidates, Whole
from gearengine.synthesis.gearbox.search.families import Family
from gearengine.synthesis.gearbox.search.logs import NOISE
from gearengine.synthesis.gearbox.search.neighbors import sharings
from gearengine.synthesis.gearbox.search.problem import Found, TrainProblem
from gearengine.synthesis.gearbox.search.shortlist import Shortlist, identity
from gearengine.synthesis.gearbox.train import SharedGear, Stage, Train

DIGITS = 10
"""Decimals kept of a percentage or a briskness, so that floating-point noise breaks no tie."""


def centered(belt: tuple[float, float], low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """The belt ratio that best centers log errors from low to high, and the percent left."""
    slowest, fastest = np.exp(low), np.exp(high)
    ratio = np.clip(2 / (slowest + fastest), *belt)
    return ratio, np.round(100 * np.maximum(ratio * fastest - 1, 1 - ratio * slowest), DIGITS)


def offer(
    problem: TrainProblem,
    family: Family,
    stages: list[Candidates],
    picks: Whole,
    errors: tuple[Floats, Floats],
    open_orders: NDArray[np.uint8],
    shortlist: Shortlist,
) -> None:
    """Put the best of some choices on the shortlist, each in any order still open to it.

    `picks` has a row per choice and a column per member; `errors` are its least and greatest
    log errors before the belt; `open_orders` has a bit for each of the family's orders.
    """
    belt, error = centered(problem.belt, *errors)
    teeth = np.sum([stage.tooth_sum[pick] for stage, pick in zip(stages, picks.T, strict=True)], 0)
    rows = np.flatnonzero(error / 100 <= shortlist.tolerance + NOISE)
    if not len(rows):
        return
    primary = shortlist.ranking.arrange(teeth, error, belt)[0][rows]
    rows = rows[primary <= np.sort(primary)[: shortlist.length][-1]]

    slowest = np.column_stack([stage.stray[picks[rows, i], 0] for i, stage in enumerate(stages)])
    shafts_behind = len(stages) - 1 - np.argsort(family.orders, axis=1)
    briskness = slowest @ shafts_behind.T + len(stages) * np.log(belt[rows, None])
    chosen, orders = np.nonzero(np.unpackbits(open_orders[rows], axis=1, count=len(family.orders)))
    briskness, rows = np.round(briskness[chosen, orders], DIGITS), rows[chosen]
    criteria = shortlist.ranking.arrange(teeth[rows], error[rows], briskness)

    newcomers: dict[object, Found] = {}
    last = shortlist.ranking.key(shortlist.trains[-1])[:3] if shortlist.full else None
    for index in np.lexsort(criteria[::-1]):
        merit = tuple(values[index] for values in criteria)
        if last is not None and merit > last:
            break
        row, order = rows[index], family.orders[orders[index]]
        built = tuple(
            _stage(family, stages[member], member, picks[row, member]) for member in order
        )
        shared: list[tuple[SharedGear, ...]] = [()]
        if family.link:
            shared = sharings(built, order.index(family.link[0]), problem.shared_gears)
        for gears in shared:
            found = Found(
                Train(problem.motor_speed * float(belt[row]), built, gears),
                family.diagrams[orders[index]],
                int(teeth[row]),
                float(error[row]),
                float(briskness[index]),
            )
            newcomers.setdefault(identity(found), found)
        if len(newcomers) >= shortlist.length:
            last = merit
    if newcomers:
        shortlist.add(list(newcomers.values()))


def _stage(family: Family, stage: Candidates, member: int, pick: int) -> Stage:
    rules = family.members[member].rules
    pairs = tuple(zip(stage.drivers[pick].tolist(), stage.driven[pick].tolist(), strict=True))
    return Stage(rules.pairs or pairs, rules.module, rules.center_distance)
