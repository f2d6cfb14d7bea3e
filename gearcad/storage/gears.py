"""A gear's or a rack's entry in the result, and the way back from it.

The engine gives an internal gear ISO's negative teeth and diameters. The result has them
positive, with `internal: true` and the hand that the teeth really have.
"""

from collections.abc import Mapping
from dataclasses import asdict, fields
from typing import Any

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import form_diameter
from gearengine.gears.rack import Rack

DIAMETERS = ("reference_diameter", "base_diameter", "tip_diameter", "root_diameter")
RACK_SIZES = ("pitch", "length", "tip_height", "root_depth", "form_depth", "tip_thickness")


def gear_entry(gear: Gear) -> dict[str, Any]:
    inputs = {field.name: getattr(gear, field.name) for field in fields(Gear)}
    tip_form = gear.diameter_at(gear.tip_roll)
    return {
        **{key: float(value) for key, value in inputs.items()},
        "teeth": abs(int(gear.teeth)),
        "helix_angle": (-1 if gear.internal else 1) * float(gear.helix_angle) + 0.0,
        "cutter_teeth": gear.cutter_teeth,
        "herringbone": gear.herringbone,
        "internal": gear.internal,
        **{key: abs(float(getattr(gear, key))) for key in DIAMETERS},
        "form_diameter": abs(form_diameter(gear)),
        "tooth_thickness": gear.tooth_thickness,
        "tip_thickness": gear.tip_thickness,
        "tip_form_diameter": abs(tip_form),
        "tip_form_thickness": gear.top_thickness(tip_form),
    }


def gear_from(entry: Mapping[str, Any]) -> Gear:
    inputs = {field.name: entry[field.name] for field in fields(Gear)}
    if entry["internal"]:
        inputs |= {"teeth": -entry["teeth"], "helix_angle": -entry["helix_angle"]}
    return Gear(**inputs)


def rack_entry(name: str, rack: Rack) -> dict[str, Any]:
    return {"name": name, **asdict(rack), **{key: getattr(rack, key) for key in RACK_SIZES}}


def rack_from(entry: Mapping[str, Any]) -> Rack:
    return Rack(**{field.name: entry[field.name] for field in fields(Rack)})
