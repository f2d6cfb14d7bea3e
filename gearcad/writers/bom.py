"""The parts list."""

import csv
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from gearcad.display import Units
from gearcad.writers.markup import printable
from gearcad.writers.materials import Stock, stock_of
from gearengine.design import Design
from gearengine.machine.parts import AnyPart, Key

COLUMNS = ("item", "part", "quantity", "material", "mass", "mass_unit", "designation", "role")
FORMULA_STARTS = ("=", "+", "-", "@")


@dataclass(frozen=True)
class Item:
    """One line of the parts list. `mass` is that of one piece, in kg."""

    number: int
    part: AnyPart
    quantity: int
    stock: Stock
    mass: float

    @property
    def designation(self) -> str:
        """How to order the part; empty if it is made."""
        part = self.part
        if isinstance(part, Key) and not part.designation:
            return f"DIN 6885 A {part.width:g}x{part.height:g}x{round(part.length, 2):g}"
        return part.designation


def list_items(design: Design, volumes: Mapping[str, float]) -> list[Item]:
    """The lines of the parts list, given each part's volume in mm³."""
    machine = design.modelled
    quantities = Counter(placement.part for placement in machine.placements)
    items = []
    for number, part in enumerate(machine.parts, 1):
        stock = stock_of(design, part)
        mass = stock.density * volumes[part.name]
        items.append(Item(number, part, quantities[part.name], stock, mass))
    return items


def mass_text(mass: float, units: Units) -> str:
    """Four significant digits, with no exponent."""
    value = units.convert(mass, "kg")
    exponent = int(f"{value:.3e}".partition("e")[2])
    return f"{value:.{max(3 - exponent, 0)}f}"


def write_bom(items: Sequence[Item], units: Units, path: Path) -> None:
    rows = [
        (
            str(item.number),
            _as_text(item.part.name),
            str(item.quantity),
            _as_text(item.stock.name),
            mass_text(item.mass, units),
            units.label("kg"),
            _as_text(item.designation),
            item.part.role,
        )
        for item in items
    ]
    # Excel reads UTF-8 only after a signature, which other readers are better off without.
    encoding = "utf-8" if all(cell.isascii() for row in rows for cell in row) else "utf-8-sig"
    with path.open("w", newline="", encoding=encoding) as stream:
        csv.writer(stream).writerows([COLUMNS, *rows])


def _as_text(text: str) -> str:
    """A cell that no spreadsheet runs, even one that splits its lines at semicolons."""
    pieces = printable(text).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(FORMULA_STARTS) else p for p in pieces)
