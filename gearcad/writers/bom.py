"""The parts list."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from gearcad.display import Units
from gearcad.writers.materials import PartMaterial, material_of
from gearcad.writers.text import csv_bytes, text_cell
from gearengine.design import Design
from gearengine.machine.parts import AnyPart

COLUMNS = ("item", "part", "quantity", "material", "mass", "mass_unit", "designation", "role")


@dataclass(frozen=True)
class Item:
    """One line of the parts list. `mass` is that of one piece, in kg."""

    number: int
    part: AnyPart
    quantity: int
    material: PartMaterial
    mass: float


def list_items(design: Design, volumes: Mapping[str, float]) -> list[Item]:
    """The lines of the parts list, given each part's volume in mm³."""
    machine = design.modelled
    quantities = Counter(placement.part for placement in machine.placements)
    items = []
    for number, part in enumerate(machine.parts, 1):
        material = material_of(design, part)
        mass = material.density * volumes[part.name]
        items.append(Item(number, part, quantities[part.name], material, mass))
    return items


def mass_text(mass: float, units: Units) -> str:
    """A mass in the units that are shown, with four significant digits and no exponent."""
    value = units.convert(mass, "kg")
    exponent = int(f"{value:.3e}".partition("e")[2])
    return f"{value:.{max(3 - exponent, 0)}f}"


def write_bom(items: Sequence[Item], units: Units, path: Path) -> None:
    """Write the parts list as CSV."""
    rows = [
        (
            item.number,
            text_cell(item.part.name),
            item.quantity,
            text_cell(item.material.name),
            mass_text(item.mass, units),
            units.label("kg"),
            text_cell(item.part.designation),
            item.part.role,
        )
        for item in items
    ]
    path.write_bytes(csv_bytes([COLUMNS, *rows]))
