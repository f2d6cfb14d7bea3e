"""A design file that rebuilds a measured gear."""

import json
import math
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gearcad.solving import solve
from gearengine.assembly.bores import make_bore
from gearengine.errors import InputError
from gearengine.geometry.rack import largest_root_radius

SAME_ROOT = 0.02
"""Modules up to which the rebuilt root counts as the measured one."""

SAME_KEYWAY = 0.25
"""mm up to which a keyway counts as the standard one."""


def require_free(path: Path) -> None:
    if path.exists() or path.is_symlink():
        raise InputError(f"{path} exists, and will not be overwritten; choose another name")
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")


def write_design(measured: Mapping[str, Any], path: Path) -> list[str]:
    """Write the file, once it is known to solve. Returns how the rebuilt gear will differ."""
    size = "diametral_pitch" if measured["diametral_pitch"] else "module"
    digits = {size: 7, "face_width": 3, "pressure_angle": 5, "helix_angle": 5, "shift": 4}
    digits |= {"addendum": 4, "dedendum": 4, "root_radius": 3, "thickness_allowance": 4, "bore": 3}
    table = {"teeth": measured["teeth"]} | {
        k: round(measured[k], n) + 0.0 for k, n in digits.items()
    }
    fullest = float(largest_root_radius(table["dedendum"], table["pressure_angle"]))
    table["root_radius"] = max(min(table["root_radius"], math.floor(fullest * 1e3) / 1e3), 0.0)

    differences = []
    if keyway := measured["keyway"]:
        if _is_standard(table["bore"], keyway):
            table["keyway"] = True
        else:
            differences.append("the design file leaves out the keyway, which is not of DIN 6885")
    if (off := measured["root_deviation"]) and off > SAME_ROOT * measured["module"]:
        differences.append(
            f"the design file's root is the nearest that a rack cutter leaves, and up to "
            f"{off:.2g} mm from the measured one"
        )
    comments = [f"# Assumed: {text}." for text in measured["assumed"]]
    comments += [f"# Note: {text}." for text in (*measured["warnings"], *differences)]
    keys = [f"{key} = {json.dumps(value)}" for key, value in table.items()]
    text = "\n".join(["# Written by gearcad measure.", *comments, "", "[gear]", *keys, ""])
    try:
        solve(tomllib.loads(text))
    except InputError as error:
        raise InputError(
            f"{path} was not written, as gearcad could not build this gear: {error}"
        ) from None
    try:
        with path.open("x", encoding="utf-8") as stream:
            stream.write(text)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return differences


def _is_standard(bore: float, keyway: Mapping[str, float]) -> bool:
    try:
        standard = make_bore(bore, keyway=True).keyway
    except InputError:
        return False
    return all(abs(getattr(standard, key) - size) < SAME_KEYWAY for key, size in keyway.items())
