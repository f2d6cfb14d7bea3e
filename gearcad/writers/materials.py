"""What each part is made of, as far as the result says."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError

from gearcad.spec.rating_material import MaterialTable
from gearengine.assembly.parts import AnyPart
from gearengine.gearbox.box.mass import DENSITY
from gearengine.rating.materials import BRINELL_PER_VICKERS, material_names, named_material

BY_ROLE = {"bearing": "bearing steel", "circlip": "spring steel", "key": "key steel"}

TREATMENTS = {
    "St": "normalized",
    "V": "quenched and tempered",
    "Eh": "case-hardened",
    "IF": "induction-hardened",
    "NT": "nitrided",
    "NV": "quenched, tempered and nitrided",
    "NV-nitrocarburized": "nitrocarburized",
}


@dataclass(frozen=True)
class Stock:
    """`density` is in kg/mm³. `treatment` is the state of the teeth that the rating counts on."""

    name: str = "steel"
    density: float = DENSITY
    treatment: str = ""


def stock_of(result: Mapping[str, Any], part: AnyPart) -> Stock:
    """A rated gear's material, or a sized shaft's; else plain steel."""
    carried = {gear["name"] for gear in result["gears"] if gear.get("part") == part.name}
    for mesh in result["meshes"]:
        names = mesh.get("rating", {}).get("material", ())
        for side, (gear, name) in enumerate(zip(mesh["gears"], names, strict=False)):
            if gear in carried:
                return _rated(str(name), _stated(result, side, name))
    for shaft in result.get("shafts", ()):
        if shaft.get("name") == part.name and shaft.get("material"):
            return Stock(str(shaft["material"]))
    return Stock(BY_ROLE.get(part.role, Stock.name))


def _stated(result: Mapping[str, Any], side: int, name: str) -> MaterialTable | None:
    """The design file's table for a material, which may change its hardness or density."""
    stated = result.get("input", {}).get("rating", {}).get("material")
    for entry in [stated[side % len(stated)], *stated] if isinstance(stated, list) else [stated]:
        with suppress(ValidationError):
            table = MaterialTable.model_validate(entry)
            if table.material.name == name:
                return table
    return None


def _rated(name: str, stated: MaterialTable | None) -> Stock:
    if stated is None and name not in material_names():
        return Stock(name)
    material = stated.material if stated else named_material(name)
    treatment = TREATMENTS.get(material.group, "")
    if treatment and material.hardness:
        vickers = material.hardness / BRINELL_PER_VICKERS
        hardness = f"{material.hardness:.0f} HB" if material.group == "St" else f"{vickers:.0f} HV"
        treatment += f", at least {hardness}"
    return Stock(name, stated.density * 1e-9 if stated and stated.density else DENSITY, treatment)
