"""Write the design file of a gear that was measured or identified."""

import json
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

from gearcad.publishing.disk import publish_new
from gearcad.solving import solve
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.identification.standards import ToothSize


def tooth_keys(
    gear: Gear, face_width: float, size: ToothSize | None, *, transverse: bool
) -> dict[str, float]:
    """The keys of a [gear] that state these teeth most naturally, with rounded values."""
    keys: dict[str, float] = {"teeth": int(gear.teeth)}
    if transverse and gear.helix_angle:
        keys["transverse_module"] = round(size.module if size else float(gear.transverse_module), 7)
    else:
        keys |= {size.key: size.value} if size else {"module": round(float(gear.module), 7)}
    return keys | {
        "face_width": face_width,
        "pressure_angle": round(float(gear.pressure_angle), 5),
        "helix_angle": round(float(gear.helix_angle), 5) + 0.0,
        "shift": round(float(gear.shift), 4) + 0.0,
        "addendum": round(float(gear.addendum), 4),
        "dedendum": round(float(gear.dedendum), 4),
    }


def write_design(
    path: Path, keys: Mapping[str, float], comments: Iterable[str], warnings: Iterable[str]
) -> None:
    """Write a new file with the keys of a [gear], once it is known to solve."""
    lines = [*(f"# {text}" for text in comments), *(f"# Note: {text}." for text in warnings)]
    lines += ["", "[gear]", *(f"{key} = {json.dumps(value)}" for key, value in keys.items()), ""]
    try:
        solve(tomllib.loads("\n".join(lines)))
    except InputError as error:
        raise InputError(
            f"{path} was not written, as gearcad could not build this gear: {error}"
        ) from None
    publish_new(path, "\n".join(lines))
