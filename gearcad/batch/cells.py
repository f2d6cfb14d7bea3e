"""Turn a cell into the value that a design file would hold."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from gearcad.spec.keys import KeyInfo
from gearcad.spec.quantity import (
    IN_THOUSANDS,
    LOADS,
    THREE_DIGITS,
    ambiguity,
    read_digits,
    split_quantity,
)

DECIMAL_MARKS = {"point": ".", "comma": ","}

TRUE = ("true", "yes", "y", "1", "wahr", "ja", "vrai", "oui", "verdadero", "vero", "waar")
FALSE = ("false", "no", "n", "0", "falsch", "nein", "faux", "non", "falso", "onwaar")
"""Spreadsheets save their two truth values in the language that they run in."""

LONGEST_CELL = 2000
DEEPEST = 10
"""Levels of lists and tables in a cell. No key has half as many."""

_TWO_COUNTS = re.compile(r"(\d+) *[/:] *(\d+)")
_BETWEEN_ITEMS = re.compile(r";|, ")


@dataclass(frozen=True)
class DecimalMarks:
    """The decimal marks of a table: `stated` by the user, `guessed` from the delimiter, or seen."""

    marks: frozenset[str]
    stated: bool = False
    guessed: bool = False

    @classmethod
    def of(cls, cells: Iterable[object], delimiter: str | None) -> Self:
        """The marks of the numbers that can be read in one way only, or else the delimiter's."""
        marks = set()
        for cell in cells:
            for item in _BETWEEN_ITEMS.split(cell) if isinstance(cell, str) else ():
                digits = (split_quantity(item) or ("",))[0]
                found = re.findall("[.,]", digits)
                if found and found.count(found[-1]) == 1 and not THREE_DIGITS.fullmatch(digits):
                    marks.add(found[-1])
        return cls(frozenset(marks or ("," if delimiter == ";" else ".")), guessed=not marks)

    def read(self, digits: str, key: KeyInfo) -> float | None:
        """The number, or None. Raises `ValueError` for one like 1,440 that stays ambiguous."""
        if THREE_DIGITS.fullmatch(digits):
            mark = digits[-4]
            if self.stated and mark not in self.marks:
                return float(digits.replace(mark, ""))
            doubtful = key.unit in IN_THOUSANDS or (self.guessed and key.unit in LOADS)
            if not self.stated and (self.marks != {mark} or doubtful):
                raise ValueError(f"{ambiguity(digits)}, or give --decimal point or comma")
        return read_digits(digits)


def read_cell(cell: object, key: KeyInfo, unit: str, decimals: DecimalMarks) -> object:
    """The cell's value, with the column's `unit` on each bare number. Raises `ValueError`."""
    if isinstance(cell, str):
        if len(cell) > LONGEST_CELL:
            raise ValueError(f"is too long: the limit is {LONGEST_CELL:,} characters")
        if counts := _TWO_COUNTS.fullmatch(cell) if key.whole else None:
            return [int(counts[1]), int(counts[2])]
        if cell[0] in "[{":
            if (value := _toml_value(cell)) is not None:
                return _with_unit(value, unit)
            if cell[0] == "{" or "[" in cell[1:] or not cell.endswith("]"):
                raise ValueError("must be a list or a table as a design file has them")
            cell = cell[1:-1]
        if len(items := _BETWEEN_ITEMS.split(cell)) > 1:
            return [_item(item.strip(), key, unit, decimals) for item in items]
    return _item(cell, key, unit, decimals)


def _toml_value(text: str) -> object:
    """The list or table that the text is in TOML, or None."""
    try:
        parsed = tomllib.loads(f"cell = {text}")
        return parsed["cell"] if len(parsed) == 1 and _depth(parsed) <= DEEPEST else None
    except (ValueError, RecursionError):
        return None


def _depth(value: object) -> int:
    items = list(value.values()) if isinstance(value, dict) else value
    return 1 + max(map(_depth, items), default=0) if isinstance(items, list) else 0


def _item(item: object, key: KeyInfo, unit: str, decimals: DecimalMarks) -> object:
    if key.flag and (word := str(item).lower()) in TRUE + FALSE:
        return word in TRUE
    if not isinstance(item, str):
        return _with_unit(item, unit)
    if key.table or (key.words and not key.unit and item in key.words):
        return item
    digits, written = split_quantity(item) or ("", "")
    if re.match(r"-?\d*/\d", written):
        return f"{item} {unit}" if unit and item[-1].isdigit() else item
    if (number := decimals.read(digits, key) if digits else None) is None:
        return item
    if not written:
        return _with_unit(int(number) if number.is_integer() else number, unit)
    return f"{plain_digits(number)} {written}" if THREE_DIGITS.fullmatch(digits) else item


def _with_unit(value: object, unit: str) -> object:
    if isinstance(value, list):
        return [_with_unit(item, unit) for item in value]
    if unit and isinstance(value, int | float) and not isinstance(value, bool):
        return f"{plain_digits(value)} {unit}"
    return value


def plain_digits(number: float) -> str:
    """A number as text, never with exactly three decimals, which could be read as thousands."""
    text = str(number) if isinstance(number, int) else f"{number:.15g}"
    return text + "0" if THREE_DIGITS.fullmatch(text) else text
