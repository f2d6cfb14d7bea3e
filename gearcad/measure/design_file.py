"""A design file that rebuilds a measured gear."""

import json
import math
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING

from gearcad.publishing.disk import publish_new
from gearcad.solving import solve
from gearengine.assembly.bores import make_bore
from gearengine.assembly.parts import Keyway
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.rack import largest_root_radius
from gearengine.identification.readings import ToothSystem
from gearengine.identification.standards import ToothSize

if TYPE_CHECKING:  # `identify` writes design files too, and needs no mesh library
    from gearcad.measure.record import GearMeasurement

SAME_ROOT = 0.02
"""Modules up to which the rebuilt root counts as the measured one."""

SAME_KEYWAY = 0.25
"""mm up to which a keyway counts as the standard one."""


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


def size_key(gear: Gear, size: ToothSize | None, *, transverse: bool) -> dict[str, float]:
    """The key of a [gear] that states a size most naturally, with its value."""
    if size and size.key == "diametral_pitch" and not transverse:
        return {size.key: size.value}
    return {"module": round(float(gear.module), 7)}


def measured_design(
    gear: "GearMeasurement", system: ToothSystem
) -> tuple[dict[str, object], list[str]]:
    """The keys of a [gear] that rebuilds a measured one, and how that will differ from it."""
    size = "diametral_pitch" if gear.diametral_pitch else "module"
    digits = {size: 7, "face_width": 3, "pressure_angle": 5, "helix_angle": 5, "shift": 4}
    digits |= {"addendum": 4, "dedendum": 4, "root_radius": 3, "thickness_allowance": 4, "bore": 3}
    digits |= {"crowning": 4} if gear.crowning > 0 else {}
    keys = {"teeth": gear.teeth} | {k: round(getattr(gear, k), n) + 0.0 for k, n in digits.items()}
    fullest = float(largest_root_radius(keys["dedendum"], keys["pressure_angle"]))
    keys["root_radius"] = max(min(keys["root_radius"], math.floor(fullest * 1e3) / 1e3), 0.0)

    differences = []
    if gear.keyway and _is_standard(keys["bore"], gear.keyway):
        keys["keyway"] = True
    elif gear.keyway:
        differences.append("the design file leaves out the keyway, which is not of DIN 6885")
    if gear.root_deviation and gear.root_deviation > SAME_ROOT * gear.module:
        differences.append(
            f"the design file's root is the nearest that a rack cutter leaves, and up to "
            f"{gear.root_deviation:.2g} mm from the measured one"
        )
    return dict(keys), differences


def _is_standard(bore: float, keyway: Keyway) -> bool:
    try:
        standard = make_bore(bore, keyway=True).keyway
    except InputError:
        return False
    return standard is not None and math.dist(astuple(standard), astuple(keyway)) < SAME_KEYWAY
