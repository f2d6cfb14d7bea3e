"""The parts list, and what each part is made of, as far as the design says."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Literal

from gearcad.display import Units
from gearcad.writers.text import csv_bytes, text_cell
from gearengine.design import Design
from gearengine.elements.shafts.steels import steel_of
from gearengine.machine.mass import DENSITIES, DENSITY
from gearengine.machine.parts import AnyPart, ToothedPart
from gearengine.machine.prisms import PrismaticPart
from gearengine.rating.hardness import BRINELL_PER_VICKERS
from gearengine.rating.materials import Material
from gearengine.tables import read_table

BY_ROLE = {"bearing": "bearing steel", "circlip": "spring steel", "key": "key steel", "rod": "C45"}

BRONZE_DENSITY = 8930e-9

TREATMENTS = {
    "St": "normalized",
    "V": "quenched and tempered",
    "Eh": "case-hardened",
    "IF": "induction-hardened",
    "NT": "nitrided",
    "NV": "quenched, tempered and nitrided",
    "NV-nitrocarburized": "nitrocarburized",
    "printed": "printed solid, with the gear lying flat",
}

COLUMNS = (
    "item",
    "part",
    "quantity",
    "material",
    "mass",
    "mass_unit",
    "designation",
    "role",
    "mass_source",
)


@dataclass(frozen=True)
class PartMaterial:
    """What a part is made of: a name, kg/mm³, and what its ratings count on, if it has any.

    That is the heat treatment of the teeth, their Rz in µm, and a shaft's tensile strength in MPa.
    `rated` is the material of the teeth as it was rated.
    """

    name: str = "steel"
    density: float = DENSITY
    treatment: str = ""
    flank_roughness: float | None = None
    strength: float | None = None
    rated: Material | None = None


def _material_of(design: Design, part: AnyPart) -> PartMaterial:
    """A rated gear's material, a sized shaft's or pin's, or a bush's; else plain steel."""
    if isinstance(part, PrismaticPart):
        return PartMaterial(part.material, DENSITIES.get(part.material, DENSITY))
    if part.role == "bush":
        return PartMaterial("bronze C93200", BRONZE_DENSITY)
    if part.role == "pin" and design.planetary and (pin := design.planetary.pin):
        grade = steel_of(pin.material)
        strength = grade.at(pin.diameter).tensile_strength if grade else None
        return PartMaterial(pin.material, strength=strength)
    has_teeth = isinstance(part, ToothedPart) or part.role in ("gear", "cluster")
    plain = PartMaterial(
        "steel (assumed)" if has_teeth else BY_ROLE.get(part.role, PartMaterial.name)
    )
    own = next(_of_teeth(design, part), plain)
    shaft = next((shaft for shaft in design.shafts if shaft.name == part.name), None)
    if shaft is None:
        return own
    grade = None if shaft.fatigue_safety is None else steel_of(shaft.material)
    if grade is None:
        return replace(own, name=shaft.material)
    strength = shaft.tensile_strength or grade.at(shaft.diameter).tensile_strength
    return replace(own, name=shaft.material, strength=strength)


def _of_teeth(design: Design, part: AnyPart) -> Iterator[PartMaterial]:
    """What each rating of a gear on the part counts on."""
    for index, rating in design.ratings.items():
        gears = design.meshes[index].gears
        for gear, material, roughness in zip(
            gears, rating.materials, rating.flank_roughness, strict=True
        ):
            if design.modelled.placements_of(gear)[0].part == part.name:
                density = 1e-9 * material.stated_density if material.stated_density else DENSITY
                finish = None if material.plastic else roughness
                yield PartMaterial(
                    material.name, density, _treatment(material), finish, rated=material
                )


def _treatment(material: Material) -> str:
    treatment = TREATMENTS.get(material.group, "")
    if not (treatment and material.hardness):
        return treatment
    vickers = material.hardness / BRINELL_PER_VICKERS
    hardness = f"{material.hardness:.0f} HB" if material.group == "St" else f"{vickers:.0f} HV"
    return f"{treatment}, at least {hardness}"


@dataclass(frozen=True)
class Item:
    """One line of the parts list. `mass` is that of one piece, in kg."""

    number: int
    part: AnyPart
    quantity: int
    material: PartMaterial
    mass: float
    mass_source: Literal["catalog", "volume"] = "volume"


def list_items(design: Design, volumes: Mapping[str, float]) -> list[Item]:
    """The lines of the parts list, given each part's volume in mm³."""
    machine = design.modelled
    quantities = Counter(placement.part for placement in machine.placements)
    items = []
    for number, part in enumerate(machine.parts, 1):
        material = _material_of(design, part)
        item = Item(
            number, part, quantities[part.name], material, material.density * volumes[part.name]
        )
        # An NJ bearing is an NU with one more rib, which adds about 2 %.
        if listed := _catalog_masses().get(part.designation.replace("NJ", "NU")):
            item = replace(item, mass=listed, mass_source="catalog")
        items.append(item)
    return items


@cache
def _catalog_masses() -> dict[str, float]:
    rows = read_table("gearcad.writers", "catalog_masses")
    return {row["designation"]: float(row["mass"]) for row in rows}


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
            item.mass_source,
        )
        for item in items
    ]
    path.write_bytes(csv_bytes([COLUMNS, *rows]))
