"""Lower bounds on the teeth that the stages not yet chosen will need.

Dynamic programming on a grid of log errors. Every rounding favors the stages, so a bound never
cuts off a feasible train.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats, Ints
from gearengine.synthesis.gearbox.search.candidates import Candidates

ToothSums: TypeAlias = NDArray[np.int16]

INFINITE_TEETH = 25_000
"""More teeth than any train has, and small enough to add a stage's to it in 16 bits."""

CELLS_PER_WINDOW = 24
FINEST_CELL = 5e-4
WIDTH_CELLS = 256

MOST_TABLES = 128
"""Tables that are cached, of up to a megabyte each; the one longest unused goes first."""


@dataclass(frozen=True)
class _BoundTable:
    """The fewest teeth with which some stages keep their log errors within an interval.

    `placed[q, a]` is for the interval from cell first + a to first + a + q. `narrow[q]` is for one
    at most q fine cells wide, wherever it lies.
    """

    first: int
    placed: ToothSums
    narrow: ToothSums


class ToothSumBounds:
    """Tables for any set of stages, behind a belt with the given range of log ratios."""

    def __init__(self, window: float, belt: tuple[float, float], stages: int) -> None:
        self.cell = max(window / CELLS_PER_WINDOW, FINEST_CELL)
        self.fine_cell = window / WIDTH_CELLS
        self.rows = int(window / self.cell) + stages + 3
        first, last = (int(np.floor(end / self.cell)) for end in belt)
        starts = np.arange(first - self.rows, last + 1)
        reached = starts + np.arange(self.rows)[:, None] >= first
        placed = np.where(reached, 0, INFINITE_TEETH).astype(np.int16)
        self._belt_alone = _BoundTable(
            first - self.rows, placed, np.zeros(WIDTH_CELLS + 2, np.int16)
        )
        self._tables: dict[tuple[int, ...], _BoundTable] = {}
        self._points: dict[int, Ints] = {}

    def fewest_teeth(self, stages: list[Candidates], low: Floats, high: Floats) -> Ints:
        """A lower bound on the teeth with which `stages` and the belt stay within low to high."""
        table = self._table(stages)
        # Each stage's lower end was rounded down by less than one cell.
        start = np.floor(low / self.cell).astype(np.intp) - len(stages)
        row = np.clip(np.floor(high / self.cell).astype(np.intp) - start, 0, self.rows - 1)
        column = start - table.first
        inside = (column >= 0) & (column < table.placed.shape[1])
        placed = table.placed.take(row * table.placed.shape[1] + column, mode="clip")
        narrow = table.narrow.take(((high - low) / self.fine_cell).astype(np.intp), mode="clip")
        return np.where(inside, np.maximum(placed, narrow), INFINITE_TEETH).astype(np.intp)

    def _table(self, stages: list[Candidates]) -> _BoundTable:
        key = tuple(sorted(map(id, stages)))
        if not key:
            return self._belt_alone
        table = self._tables.pop(key, None) or self._add(self._table(stages[1:]), stages[0])
        self._tables[key] = table
        if len(self._tables) > MOST_TABLES:
            del self._tables[next(iter(self._tables))]
        return table

    def _add(self, table: _BoundTable, stage: Candidates) -> _BoundTable:
        points = self._undominated(stage)
        first = min((start for _, start, _ in points), default=0)
        last = max((start for _, start, _ in points), default=0)
        columns = table.placed.shape[1]
        placed = np.full((self.rows, columns + last - first), INFINITE_TEETH, np.int16)
        shifted, added = table.placed, 0
        for width, start, teeth in points:
            if teeth != added:
                shifted, added = table.placed + np.int16(teeth), teeth
            view = placed[width:, start - first : start - first + columns]
            np.minimum(view, shifted[: self.rows - width], out=view)

        narrow = np.full_like(table.narrow, INFINITE_TEETH)
        widths = (stage.width / self.fine_cell).astype(np.intp)
        record = np.minimum.accumulate(np.concatenate([[len(narrow)], widths]))
        for row in np.flatnonzero(np.diff(record)):
            tail = narrow[widths[row] :]
            np.minimum(tail, table.narrow[: len(tail)] + np.int16(stage.tooth_sum[row]), out=tail)
        return _BoundTable(table.first + first, placed, narrow)

    def _undominated(self, stage: Candidates) -> list[list[int]]:
        """[width, start, teeth] of the cells with no interval as cheap inside them, by teeth."""
        if id(stage) not in self._points:
            starts = np.floor(stage.low / self.cell).astype(np.intp)
            widths = np.floor(stage.high / self.cell).astype(np.intp) - starts
            first = starts.min()
            cheapest = np.full(
                (max(self.rows, widths.max() + 1), np.ptp(starts) + 1), INFINITE_TEETH
            )
            np.minimum.at(cheapest, (widths, starts - first), stage.tooth_sum)
            inner = np.full(cheapest.shape[1], INFINITE_TEETH)
            for row in cheapest:
                inner[:-1] = np.minimum(inner[:-1], inner[1:])
                row[row >= inner] = INFINITE_TEETH
                inner = np.minimum(inner, row)
            rows, columns = np.nonzero(cheapest[: self.rows] < INFINITE_TEETH)
            points = np.column_stack([rows, columns + first, cheapest[rows, columns]])
            self._points[id(stage)] = points[np.argsort(points[:, 2])]
        return self._points[id(stage)].tolist()
