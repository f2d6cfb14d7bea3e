"""Join the tables of the stages into trains that have the ratio, and keep the best of them."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats
from gearengine.synthesis.reducer.estimates import Estimates, estimated_units
from gearengine.synthesis.reducer.request import ReducerRequest
from gearengine.synthesis.reducer.stage_tables import StageTable, best_in_groups, bins

COARSE_STEP = 1.08
"""Where three or more stages are joined, only the best of the early ratios so close is kept."""

EXACT = 1e-12
"""The share by which round-off may miss a ratio."""

BATCH = 100_000
"""Trains estimated at a time, which bounds the memory."""


def best_trains(
    tables: Sequence[StageTable], asked: ReducerRequest
) -> tuple[NDArray[np.intp], Estimates]:
    """The trains that are best by some measure for their center distances, with their estimates.

    A train is the row that it has in each table.
    """
    fine = 1 + max(asked.ratio_tolerance / 200, EXACT)
    picks = np.zeros((1, 0), dtype=np.intp)
    for number, table in enumerate(tables, 1):
        is_last = number == len(tables)
        step = fine if is_last or len(tables) == 2 else max(fine, COARSE_STEP)
        # The ratio that a row is sized for: that of the whole for the last stage.
        sized_for = table.most_entry * (table.ratio if is_last else 1.0)
        keys = table.size, bins(table.ratio, step), bins(sized_for, 1.03)
        costs = [table.mass, -table.efficiency, *([table.width] if step == fine else [])]
        kept = best_in_groups(keys, costs)
        picks = _joined(picks, _ratios(picks, tables), table, kept)
        if asked.layout == "coaxial" and number >= len(tables) - 1:
            picks = picks[_ends_in_line(_distances(picks, tables), tables)]
        if number > 1 or is_last:
            if len(parts := np.array_split(picks, len(picks) // BATCH + 1)) > 1:
                picks = np.vstack([_best(part, tables, asked, fine) for part in parts])
            picks = _best(picks, tables, asked, fine)
    return picks, _estimates(picks, tables, asked)


def _joined(
    picks: NDArray[np.intp], ratios: Floats, table: StageTable, rows: NDArray[np.intp]
) -> NDArray[np.intp]:
    """Each train, followed by each of the rows that is sized for its ratio."""
    order = np.argsort(ratios)
    starts = np.searchsorted(ratios[order], table.least_entry[rows] * (1 - EXACT))
    counts = np.searchsorted(ratios[order], table.most_entry[rows] * (1 + EXACT), "right") - starts
    firsts = np.repeat(starts - np.cumsum(counts) + counts, counts)
    return np.column_stack(
        [picks[order[firsts + np.arange(counts.sum())]], np.repeat(rows, counts)]
    )


def _ends_in_line(distances: Sequence[Floats], tables: Sequence[StageTable]) -> NDArray[np.bool_]:
    """Whether the last stage leads back to the input's axis; or could, where it is yet to come."""
    if len(distances) < len(tables):
        return np.isin(sum(distances), tables[-1].distance)
    return np.asarray(distances[-1] == sum(distances[:-1]))


def _best(
    picks: NDArray[np.intp], tables: Sequence[StageTable], asked: ReducerRequest, step: float
) -> NDArray[np.intp]:
    """The trains with room for their shafts that are the best of those alike.

    Whole trains are alike in their stages' sizes. Others are so in what the next stage meets.
    """
    is_whole = picks.shape[1] == len(tables)
    found = _estimates(picks, tables, asked)
    picks = picks[found.has_room]
    keys = [table.size[rows] for table, rows in zip(tables, picks.T, strict=False)]
    costs = [found.mass, found.size.prod(axis=0), -found.efficiency]
    if asked.envelope:
        costs.append(np.asarray(asked.excess(found.size)))
    if not is_whole:
        reach = sum(keys) if asked.layout == "coaxial" else keys[-1]
        keys = [np.asarray(reach), bins(_ratios(picks, tables), step)]
    return picks[best_in_groups(keys, [cost[found.has_room] for cost in costs])]


def _estimates(
    picks: NDArray[np.intp], tables: Sequence[StageTable], asked: ReducerRequest
) -> Estimates:
    stages = [table.take(rows) for table, rows in zip(tables, picks.T, strict=False)]
    is_coaxial = asked.layout == "coaxial" and len(stages) == len(tables)
    return estimated_units(stages, asked, is_coaxial=is_coaxial)


def _ratios(picks: NDArray[np.intp], tables: Sequence[StageTable]) -> Floats:
    ratios = [table.ratio[rows] for table, rows in zip(tables, picks.T, strict=False)]
    return np.prod([np.ones(len(picks)), *ratios], axis=0)


def _distances(picks: NDArray[np.intp], tables: Sequence[StageTable]) -> list[Floats]:
    return [table.distance[rows] for table, rows in zip(tables, picks.T, strict=False)]
