"""Tables of text, and how any part of a result becomes some."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from typing import Any

from markupsafe import Markup

from gearcad.display import Units
from gearcad.report.terms import Glossary, Term, quantity, term_of, texts, unit_label

Entry = Mapping[str, Any]

MOST_COLUMNS = 10
MOST_SIDE_BY_SIDE = 3
LONGEST_NAMES = 30
MOST_UNFOLDED = 30
LONGEST_LIST = 12


@dataclass(frozen=True)
class Row:
    """`style` is "passed", "failed" or "". A row that is short spans its last cell."""

    cells: Sequence[str]
    style: str = ""


@dataclass(frozen=True)
class Table:
    """The first `text_columns` are set flush left. With no `header`, it is a list of facts.

    A `narrow` one shares the page's width with another.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Row]
    text_columns: int = 1
    folded: bool = False
    narrow: bool = False


@dataclass(frozen=True)
class Sheet:
    """A section of the report. `folds` holds further tables, under titles that open on a click."""

    title: str
    tables: list[Table]
    note: str = ""
    folds: Mapping[str, list[Table]] = field(default_factory=dict)


def mesh_name(mesh: Entry) -> str:
    """Both gears' names, with the words that they start with given once."""
    first, second = (name.split("-") for name in mesh["gears"])
    same = next((n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), 0)
    return f"{'-'.join(first)} / {'-'.join(second[same:])}"


def facts(title: str, entry: Entry, units: Units, glossary: Glossary = "words") -> Table:
    terms = {key: term_of(key, glossary) for key in entry}
    rows = [Row([term.label, quantity(entry[key], term, units)]) for key, term in terms.items()]
    return Table(title, (), rows)


def side_by_side(
    title: str,
    names: Sequence[str],
    values: Mapping[str, Sequence[Any]],
    units: Units,
    glossary: Glossary = "words",
) -> Table:
    """A row for each key, and a column for each name. A lone value spans all columns."""
    rows = []
    for key, row in values.items():
        term = term_of(key, glossary)
        described = [term.label, term.typeset, unit_label(term.unit, units)]
        rows.append(Row([*described, *texts(row, term, units)]))
    return Table(title, ("", "", "", *names), rows, text_columns=3, narrow=True)


def compared(
    title: str, entries: Mapping[str, Entry], units: Units, glossary: Glossary = "words"
) -> list[Table]:
    """Named entries: side by side if they are few; else a row each, after what all share."""
    keys = dict.fromkeys(key for entry in entries.values() for key in entry)
    values = {key: [entry.get(key) for entry in entries.values()] for key in keys}
    few = len(entries) <= MOST_SIDE_BY_SIDE and sum(map(len, entries)) <= LONGEST_NAMES
    if few or len(entries) == 1:
        return [side_by_side(title, list(entries), values, units, glossary)] if values else []
    shared = {key: row[0] for key, row in values.items() if all(_same(v, row[0]) for v in row)}
    rows = [
        {"name": name} | {key: entry.get(key) for key in keys if key not in shared}
        for name, entry in entries.items()
    ]
    tables = records(title, rows, units, glossary) if len(shared) < len(keys) else []
    if shared:
        tables.append(facts("Common to all" if tables else title, shared, units, glossary))
    return tables


def records(
    title: str, rows: Sequence[Entry], units: Units, glossary: Glossary = "words"
) -> list[Table]:
    """A row for each entry. Too many columns go on in further tables, which repeat the first."""
    filled = (key for row in rows for key, value in row.items() if value is not None)
    first, *rest = dict.fromkeys(filled) or rows[0]
    count = max(-(-len(rest) // MOST_COLUMNS), 1)
    size = max(-(-len(rest) // count), 1)
    tables = []
    for part in range(count):
        keys = [first, *rest[part * size : (part + 1) * size]]
        terms = [term_of(key, glossary) for key in keys]
        cells = [[row.get(key) for row in rows] for key in keys]
        columns = [texts(column, term, units) for column, term in zip(cells, terms, strict=True)]
        tables.append(
            Table(
                f"{title}, continued" if part and title else title,
                [_heading(term, units) for term in terms],
                [Row(row) for row in zip(*columns, strict=True)],
                text_columns=1 + sum(1 for _ in takewhile(_is_text, cells[1:])),
                folded=len(rows) > MOST_UNFOLDED,
            )
        )
    return tables


def tables_of(title: str, value: Any, units: Units) -> Iterator[Table]:
    """Any JSON value, with nothing left out. What a list's entries hold follows them."""
    if isinstance(value, Mapping):
        if short := {key: item for key, item in value.items() if _is_fact(item)}:
            yield facts(title, short, units)
        for key, item in value.items():
            if key not in short and item not in (None, [], {}):
                yield from tables_of(_below(title, term_of(key).label), item, units)
    elif isinstance(value, list) and value and all(isinstance(row, Mapping) for row in value):
        long = dict.fromkeys(k for row in value for k, item in row.items() if not is_short(item))
        rows = [{key: item for key, item in row.items() if key not in long} for row in value]
        if any(rows):
            yield from records(title, rows, units)
        for key in long:
            yield from _details(_below(title, term_of(key).label), key, value, units)
    elif value not in (None, []):
        whole = Row([title or "Value", quantity(value, Term(""), units)])
        yield Table(title, (), [whole], folded=not is_short(value))


def is_short(value: Any) -> bool:
    """Whether it fits in one cell."""
    if isinstance(value, list):
        return len(value) <= LONGEST_LIST and all(map(is_short, value))
    return not isinstance(value, Mapping)


def short_values(entry: Entry, *without: str) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if is_short(value) and key not in without}


def _same(first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, abs_tol=1e-12)
    return bool(first == second)


def _is_text(column: Sequence[Any]) -> bool:
    return all(isinstance(value, str | None) for value in column)


def _is_fact(value: Any) -> bool:
    return value not in (None, []) and is_short(value)


def _details(title: str, key: str, entries: Sequence[Entry], units: Units) -> Iterator[Table]:
    """What the entries hold under one key, gathered and marked with the entry that it is from."""
    rows = []
    for number, entry in enumerate(entries, 1):
        owner, held = str(entry.get("name", number)), entry.get(key) or []
        is_table = isinstance(held, list) and all(isinstance(row, Mapping) for row in held)
        for row in held if is_table else [held]:
            values = row if isinstance(row, Mapping) else {key: row}
            name = {"name": values["name"]} if "name" in values else {}
            rows.append({**name, "of": owner, **values})
    if rows:
        yield from records(title, rows, units)


def _below(title: str, label: str) -> str:
    return f"{title}: {label[0].lower()}{label[1:]}" if title and label else label


def _heading(term: Term, units: Units) -> Markup:
    return Markup("{}<small>{}</small>").format(term.label, unit_label(term.unit, units))
