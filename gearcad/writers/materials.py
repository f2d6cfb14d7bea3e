"""What each part is made of, as far as the result says."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from pydantic import TypeAdapter, ValidationError

from gearcad.spec.rating import Roughness
from gearcad.spec.rating_material import MaterialTable
from gearengine.elements.shafts.rules import steel_of
from gearengine.machine.mass import DENSITY
from gearengine.machine.parts import AnyPart
from gearengine.rating.hardness import BRINELL_PER_VICKERS
from gearengine.rating.materials import material_names, named_material

BY_ROLE = {
    "bearing": "bearing steel",
    "circlip": "spring steel",
    "key": "key steel",
    **dict.fromkeys(("gear", "cluster", "rack"), "steel (assumed)"),
}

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
    """`density` is in kg/mm³. The rest is what the ratings count on, where there are any.

    That is the state of the teeth, their Rz in µm, and a shaft's tensile strength in MPa.
    """

    name: str = "steel"
    density: float = DENSITY
    treatment: str = ""
    flank_roughness: float | None = None
    strength: float | None = None


def stock_of(result: Mapping[str, Any], part: AnyPart) -> Stock:
    """A rated gear's material, or a sized shaft's; else plain steel."""
    stock = _of_teeth(result, part) or Stock(BY_ROLE.get(part.role, Stock.name))
    shaft = next((s for s in result.get("shafts", ()) if s["name"] == part.name), None)
    if shaft is None:
        return stock
    steel = steel_of(shaft["material"]) if "fatigue_safety" in shaft else None
    return replace(
        stock, name=shaft["material"], strength=steel.tensile_strength if steel else None
    )


def _of_teeth(result: Mapping[str, Any], part: AnyPart) -> Stock | None:
    carried = {gear["name"] for gear in result["gears"] if gear.get("part") == part.name}
    asked = result.get("input", {}).get("rating", {})
    for mesh in (mesh for mesh in result["meshes"] if "rating" in mesh):
        for side in (side for side in (0, 1) if mesh["gears"][side] in carried):
            name = str(mesh["rating"]["material"][side])
            heights = (mesh["rating"]["assumed"] | asked).get("flank_roughness")
            height = heights[side] if isinstance(heights, list) else heights
            stock = _rated(name, _stated(asked.get("material"), side, name))
            return replace(stock, flank_roughness=_micrometers(height))
    return None


def _micrometers(height: Any) -> float | None:
    """A design file may give the number with a unit."""
    return None if height is None else float(TypeAdapter(Roughness).validate_python(height))


def _stated(stated: Any, side: int, name: str) -> MaterialTable | None:
    """The design file's table for a material, which may change its hardness or density."""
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
