"""The leaves of the search tree: complete choices of candidates, as trains on the shortlist."""

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats, Ints
from gearengine.synthesis.gearbox.search.candidates import Candidates
from gearengine.synthesis.gearbox.search.families import DiagramFamily
from gearengine.synthesis.gearbox.search.log_errors import DIGITS, NOISE, best_belt
from gearengine.synthesis.gearbox.search.neighbors import with_shared_gears
from gearengine.synthesis.gearbox.search.problem import FoundTrain, TrainProblem
from gearengine.synthesis.gearbox.search.shortlist import Shortlist, identity
from gearengine.synthesis.gearbox.train import Train


def add_leaves(
    problem: TrainProblem,
    family: DiagramFamily,
    stages: list[Candidates],
    picks: Ints,
    errors: tuple[Floats, Floats],
    open_orders: NDArray[np.uint8],
    shortlist: Shortlist,
) -> None:
    """Put the best of some choices on the shortlist, each in any order still open to it.

    `picks` has a row per choice and a column per member; `errors` are its least and greatest
    log errors before the belt; `open_orders` has a bit for each of the family's orders.
    """
    belt, error = best_belt(problem.belt, *errors)
    teeth = np.sum([stage.tooth_sum[pick] for stage, pick in zip(stages, picks.T, strict=True)], 0)
    rows = np.flatnonzero(error / 100 <= shortlist.tolerance + NOISE)
    if not len(rows):
        return
    primary = shortlist.ranking.criteria(teeth, error, belt)[0][rows]
    rows = rows[primary <= np.sort(primary)[: shortlist.length][-1]]

    slowest = np.column_stack(
        [stage.deviation[picks[rows, i], 0] for i, stage in enumerate(stages)]
    )
    shafts_behind = len(stages) - 1 - np.argsort(family.orders, axis=1)
    log_speed_sum = slowest @ shafts_behind.T + len(stages) * np.log(belt[rows, None])
    chosen, orders = np.nonzero(np.unpackbits(open_orders[rows], axis=1, count=len(family.orders)))
    log_speed_sum, rows = np.round(log_speed_sum[chosen, orders], DIGITS), rows[chosen]
    criteria = shortlist.ranking.criteria(teeth[rows], error[rows], log_speed_sum)

    newcomers: dict[object, FoundTrain] = {}
    last = shortlist.ranking.key(shortlist.trains[-1])[:3] if shortlist.full else None
    for index in np.lexsort(criteria[::-1]):
        merit = tuple(values[index] for values in criteria)
        if last is not None and merit > last:
            break
        row, order = rows[index], family.orders[orders[index]]
        built = tuple(family.members[i].rules.stage(*stages[i].teeth(picks[row, i])) for i in order)
        unshared = Train(problem.motor_speed * float(belt[row]), built)
        diagram, sharing = family.diagrams[orders[index]], family.sharing_stage(order)
        for train in with_shared_gears(unshared, [sharing], problem.shared_gears):
            found = FoundTrain(train, diagram, float(error[row]), float(log_speed_sum[index]))
            newcomers.setdefault(identity(found), found)
        if len(newcomers) >= shortlist.length:
            last = merit
    if newcomers:
        shortlist.add(list(newcomers.values()))
