"""Tables of text, made from rows of values by key."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile

from markupsafe import Markup

from gearcad.display import Units
from gearcad.report.terms import Cell, Cells, Term, quantity, term_of, texts, unit_label
from gearengine.gears.teeth import MeshData

MOST_COLUMNS = 10
MOST_SIDE_BY_SIDE = 3
LONGEST_NAMES = 30
MOST_UNFOLDED = 30


@dataclass(frozen=True)
class TextRow:
    """The cells of one row; the last spans any that it lacks. `style` is "passed" or "failed"."""

    cells: Sequence[str]
    style: str = ""


@dataclass(frozen=True)
class TextTable:
    """A table whose first `text_columns` are set flush left. With no `header`, a list of facts.

    A `narrow` one shares the page's width with another.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[TextRow]
    text_columns: int = 1
    folded: bool = False
    narrow: bool = False


@dataclass(frozen=True)
class Chapter:
    """Tables under one heading. `folds` holds further ones, under titles that open on a click."""

    title: str
    tables: list[TextTable]
    note: str = ""
    folds: Mapping[str, list[TextTable]] = field(default_factory=dict)


@dataclass(frozen=True)
class Tabulator:
    """Makes tables in some units. `term` gives each key's label and unit."""

    units: Units
    term: Callable[[str], Term] = term_of

    def facts(self, title: str, values: Cells) -> TextTable:
        """A list of labels, each with its value and unit."""
        terms = ((self.term(key), value) for key, value in values.items())
        rows = [TextRow([term.label, quantity(value, term, self.units)]) for term, value in terms]
        return TextTable(title, (), rows)

    def side_by_side(
        self, title: str, names: Sequence[str], values: Mapping[str, Sequence[Cell]]
    ) -> TextTable:
        """A row for each key, and a column for each name. A lone value spans all columns."""
        rows = []
        for key, row in values.items():
            term = self.term(key)
            described = [term.label, term.typeset, unit_label(term.unit, self.units)]
            rows.append(TextRow([*described, *texts(row, term, self.units)]))
        return TextTable(title, ("", "", "", *names), rows, text_columns=3, narrow=True)

    def compared(self, title: str, entries: Mapping[str, Cells]) -> list[TextTable]:
        """Named entries: side by side if they are few; else a row each, and then what all share."""
        keys = dict.fromkeys(key for entry in entries.values() for key in entry)
        values = {key: [entry.get(key) for entry in entries.values()] for key in keys}
        few = len(entries) <= MOST_SIDE_BY_SIDE and sum(map(len, entries)) <= LONGEST_NAMES
        if few or len(entries) == 1:
            return [self.side_by_side(title, list(entries), values)] if values else []
        shared = {key: row[0] for key, row in values.items() if all(_same(v, row[0]) for v in row)}
        rows: list[Cells] = [
            {"name": name, **{key: entry.get(key) for key in keys if key not in shared}}
            for name, entry in entries.items()
        ]
        tables = self.records(title, rows) if len(shared) < len(keys) else []
        if shared:
            tables.append(self.facts("Common to all" if tables else title, shared))
        return tables

    def records(self, title: str, rows: Sequence[Cells]) -> list[TextTable]:
        """A row for each entry. Too many columns go on in further tables that repeat the first."""
        filled = (key for row in rows for key, value in row.items() if value is not None)
        if not (every := list(dict.fromkeys(filled))):
            return []
        count = max(math.ceil((len(every) - 1) / MOST_COLUMNS), 1)
        size, tables = math.ceil((len(every) - 1) / count), []
        for part in range(count):
            keys = [every[0], *every[1 + part * size : 1 + (part + 1) * size]]
            terms, cells = [*map(self.term, keys)], [[row.get(key) for row in rows] for key in keys]
            columns = [texts(one, term, self.units) for one, term in zip(cells, terms, strict=True)]
            tables.append(
                TextTable(
                    f"{title}, continued" if part and title else title,
                    [self._heading(term) for term in terms],
                    [TextRow(row) for row in zip(*columns, strict=True)],
                    text_columns=1 + sum(1 for _ in takewhile(_is_text, cells[1:])),
                    folded=len(rows) > MOST_UNFOLDED,
                )
            )
        return tables

    def _heading(self, term: Term) -> Markup:
        return Markup("{}<small>{}</small>").format(term.label, unit_label(term.unit, self.units))


def mesh_name(mesh: MeshData) -> str:
    """The names of both mates, as "pinion / wheel"."""
    return " / ".join(mesh.gears)


def _same(first: Cell, second: Cell) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, abs_tol=1e-12)
    return first == second


def _is_text(column: Sequence[Cell]) -> bool:
    return all(isinstance(value, str | None) for value in column)
