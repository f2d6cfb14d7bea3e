"""What the fields of a design's records are called, and how their values read."""

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from functools import cache
from pathlib import Path
from typing import Literal, TypeAlias, TypeVar

from markupsafe import Markup

from gearcad.display import Units
from gearcad.storage.writing import plain

T = TypeVar("T")
Glossary: TypeAlias = Literal["words", "symbols"]

Cell: TypeAlias = bool | float | str | Sequence["Cell"] | None
"""What fits in one cell of a table."""

Cells: TypeAlias = Mapping[str, Cell]
"""A row of a table, by the keys of a glossary."""

MINUS = "\N{MINUS SIGN}"
MISSING = "\N{EN DASH}"
DIGITS = 4
"""Significant digits of a value whose term states no decimals."""

MORE_DIGITS = {"degrees": 6, "millimeters": 6, "1/in": 6}
"""For what a machine is set to: a helix angle, a module or a pitch."""

OWN_UNITS = {"degrees": "°", "fraction": "%", "millimeters": "mm"}
"""A fraction is shown in percent. Millimeters, as of a module, never turn into inches."""

DECIMALS = {"mm": 3}
GREEK = dict(
    zip(
        ("alpha", "beta", "gamma", "delta", "eps", "zeta", "mu", "rho", "sigma", "tau"),
        "αβγδεζμρστ",
        strict=True,
    )
)


@dataclass(frozen=True)
class Term:
    """How a quantity is shown. `group` is the heading under which a data sheet lists it."""

    label: str
    symbol: str = ""
    unit: str = ""
    decimals: int | None = None
    group: str = ""

    @property
    def typeset(self) -> Markup:
        """The symbol, with Greek letters and a subscript: sigma_H0 reads as it is printed."""
        symbol = re.sub("|".join(GREEK), lambda name: GREEK[name[0]], self.symbol)
        pieces = (piece.partition("_") for piece in symbol.split())
        return Markup(" ").join(
            Markup("<i>{}</i><sub>{}</sub>").format(main, index.replace("_", ""))
            for main, _, index in pieces
        )


@cache
def glossary(name: Glossary) -> dict[str, Term]:
    """The terms by key, in the order of their files, which is that of the data sheets."""
    files = sorted(Path(__file__).with_name("glossary").joinpath(name).glob("*.csv"))
    return {
        row["key"]: Term(
            row["label"],
            row["symbol"],
            row["unit"],
            int(row["decimals"]) if row["decimals"] else None,
            row["group"],
        )
        for file in files
        for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())
    }


def term_of(key: str) -> Term:
    """A key's term. One that no glossary lists is shown in its own words, and with no unit."""
    known = glossary("words").get(key) or glossary("symbols").get(key)
    return known or Term(words(key))


def symbol_of(key: str) -> Term:
    """A key's term, as a rating or an inspection means it."""
    return glossary("symbols").get(key) or term_of(key)


def terms_of(family: str, usual: Callable[[str], Term] = term_of) -> Callable[[str], Term]:
    """The terms for a family of teeth. One of its own has a key such as "bevel.module"."""
    return lambda key: glossary("words").get(f"{family}.{key}") or usual(key)


def cells_of(record: object, *without: str) -> dict[str, Cell]:
    """The fields of a dataclass that each fit in one cell, by name, as they are saved."""
    fields = plain(record).items()
    return {key: value for key, value in fields if key not in without and _fits_a_cell(value)}


def lists_of(record: object, *without: str) -> dict[str, list[dict[str, Cell]]]:
    """The fields of a dataclass that list further ones, by name, each as the rows of a table."""
    return {
        key: [cells_of(row) for row in rows]
        for key, rows in vars(record).items()
        if key not in without and isinstance(rows, tuple) and all(map(is_dataclass, rows))
    }


def in_order(values: Mapping[str, T], name: Glossary) -> dict[str, T]:
    """The same in the order of a glossary, with the keys that it lacks last."""
    return {key: values[key] for key in (*glossary(name), *values) if key in values}


def words(key: str) -> str:
    """A key as a label. One with a capital in it is a symbol, and stays as it is."""
    return key.replace("_", " ").capitalize() if key.islower() and len(key) > 1 else key


def unit_label(unit: str, units: Units) -> str:
    """How a term's unit is written beside its values."""
    return OWN_UNITS.get(unit) or units.label(unit)


def texts(values: Sequence[Cell], term: Term, units: Units) -> list[str]:
    """Values of one quantity, all with the same decimals, and without their unit."""
    factor = 100 if term.unit == "fraction" else 1
    numbers = [factor * number for number in _numbers(values)]
    decimals = DECIMALS.get(term.unit) if term.decimals is None else term.decimals
    converted = units.label(term.unit) != term.unit
    if decimals is None:
        decimals = _decimals(units.convert(numbers, term.unit), MORE_DIGITS.get(term.unit, DIGITS))

    def show(number: float) -> str:
        if abs(number) >= 1e7 or (decimals > 8 and number):
            return f"{units.convert(number, term.unit):.3g}".replace("e+0", "e").replace("e+", "e")
        if converted and term.decimals is None and term.unit not in DECIMALS:
            return f"{units.convert(number, term.unit):.{decimals}f}"
        return units.number(number, term.unit, decimals)

    return [_text(value, lambda n: show(factor * n).replace("-", MINUS)) for value in values]


def quantity(value: Cell, term: Term, units: Units) -> str:
    """One value with its unit."""
    (text,) = texts([value], term, units)
    unit = unit_label(term.unit, units) if any(True for _ in _numbers([value])) else ""
    return text + unit if unit == "°" else f"{text}\N{NO-BREAK SPACE}{unit}" if unit else text


def plain_text(value: object) -> str:
    """A value as it was written, with up to ten digits."""
    return _text(value, lambda number: f"{number:.10g}".replace("-", MINUS))


def _fits_a_cell(value: object) -> bool:
    return all(map(_fits_a_cell, value)) if isinstance(value, list) else not isinstance(value, dict)


def _text(value: object, show: Callable[[float], str]) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return show(value)
    if isinstance(value, Mapping):
        return "; ".join(f"{key} {_text(item, show)}" for key, item in value.items()) or MISSING
    if isinstance(value, list | tuple):
        if any(
            isinstance(inner, list) for item in value if isinstance(item, list) for inner in item
        ):
            return "; ".join(_text(item, show) for item in value)
        items = (
            "/".join(_text(inner, show) for inner in item)
            if isinstance(item, list | tuple)
            else _text(item, show)
            for item in value
        )
        return ", ".join(items) or MISSING
    return MISSING if value is None else str(value)


def _numbers(values: Iterable[Cell]) -> Iterator[float]:
    for value in values:
        if isinstance(value, list | tuple):
            yield from _numbers(value)
        elif isinstance(value, int | float) and not isinstance(value, bool):
            yield value


def _decimals(numbers: Sequence[float], digits: int) -> int:
    """Enough for the largest number's digits and two of the smallest's; fewer if they are zeros."""
    sizes = [math.floor(math.log10(abs(number))) for number in numbers if abs(number) > 1e-12]
    if not sizes:
        return 0
    most = max(digits - 1 - max(sizes), min(1 - min(sizes), DIGITS), 0)
    exact = (
        count
        for count in range(most)
        if all(math.isclose(n, round(n, count), rel_tol=1e-9, abs_tol=1e-12) for n in numbers)
    )
    return next(exact, most)
