"""A design file that rebuilds a measured gear."""

import json
import math
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from gearcad.publishing.disk import publish_new
from gearcad.solving import solve
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.rack_cutter import largest_root_radius
from gearengine.identification.readings import GearReading
from gearengine.identification.standards import ToothSize

if TYPE_CHECKING:  # `identify` writes design files too, and needs no mesh library
    from gearcad.measure.record import GearMeasurement

SAME_ROOT = 0.02
"""Modules up to which the rebuilt root counts as the measured one."""


def write_design(path: Path, keys: Mapping[str, object], comments: Iterable[str]) -> None:
    """Write a new file with the keys of a [gear], once it is known to solve."""
    lines = [f"{key} = {json.dumps(value)}" for key, value in keys.items()]
    text = "\n".join([*(f"# {comment}" for comment in comments), "", "[gear]", *lines, ""])
    try:
        solve(tomllib.loads(text))
    except InputError as error:
        raise InputError(
            f"{path} was not written, as gearcad could not build this gear: {error}"
        ) from None
    publish_new(path, text)


def stated_size(gear: Gear, size: ToothSize | None, *, transverse: bool) -> dict[str, object]:
    """The key of a [gear] that states a size most naturally, with its value."""
    if transverse and gear.helix_angle:
        return {
            "transverse_module": round(size.module if size else float(gear.transverse_module), 7)
        }
    return {size.key: size.value} if size else {"module": round(float(gear.module), 7)}


def measured_design(
    gear: "GearMeasurement", reading: GearReading
) -> tuple[dict[str, object], list[str]]:
    """The keys of a [gear] that rebuilds a measured one, and how that will differ from it."""
    digits = {"face_width": 3, "pressure_angle": 5, "helix_angle": 5, "shift": 4, "addendum": 4}
    digits |= {"dedendum": 4, "root_radius": 3, "thickness_allowance": 4, "bore": 3}
    digits |= {"crowning": 4} if gear.crowning > 0 else {}
    sizes = {key: round(getattr(gear, key), count) + 0.0 for key, count in digits.items()}
    fullest = float(largest_root_radius(sizes["dedendum"], sizes["pressure_angle"]))
    sizes["root_radius"] = max(min(sizes["root_radius"], math.floor(fullest * 1e3) / 1e3), 0.0)
    size, planes = reading.system.size, reading.system.transverse
    if gear.diametral_pitch:
        size = ToothSize("diametral_pitch", gear.diametral_pitch)
    transverse = planes.module if size else planes.heights and planes.module
    keys = {"teeth": gear.teeth, **stated_size(reading.gear, size, transverse=transverse), **sizes}
    if gear.keyway:
        keys["keyway.width"] = round(gear.keyway.width, 2)
        keys["keyway.depth"] = round(gear.keyway.depth, 2)
    if not gear.root_deviation or gear.root_deviation <= SAME_ROOT * gear.module:
        return keys, []
    return keys, [
        f"the design file's root is the nearest that a rack cutter leaves, and up to "
        f"{gear.root_deviation:.2g} mm from the measured one"
    ]
