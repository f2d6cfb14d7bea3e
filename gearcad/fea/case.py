"""What to analyze: one gear of a build, its material, its load, and ISO 6336's root stress."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from gearcad.spec.rating_material import NameOrMaterial
from gearcad.spec.source import read_file
from gearcad.spec.table import quote, suggest
from gearcad.spec.values import PerGear
from gearcad.storage.result import RESULT_FILE, Result
from gearcad.storage.stored import assembly_of, open_stored, require_unedited
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import junction
from gearengine.gears.cylindrical.pair import Pair, center_distance_for
from gearengine.machine.parts import Toothed
from gearengine.rating.conditions import Conditions, Load
from gearengine.rating.materials import DEFAULT_MATERIAL, Material, named_material
from gearengine.rating.rate import rate

ANY_SPEED = 1000.0
"""rpm. The nominal root stress does not depend on it."""

STIFFEST_POISSON_RATIO = 0.49


@dataclass(frozen=True)
class AnalysisCase:
    """`torque` is the gear's own, in N·m. It acts at `load_roll` on the involute, between the
    heights `contact`. `bore` is 0 for a solid gear; `iso_stress` is sigma_F0, if there is one."""

    name: str
    gear: Gear
    mate: str | None
    bore: float
    material: Material
    torque: float
    load_roll: float
    contact: tuple[float, float]
    iso_stress: float | None
    warnings: tuple[str, ...]


def read_case(folder: Path, name: str | None, torque: float | None) -> AnalysisCase:
    """The first gear unless one is named; in the mesh that loads it most."""
    if not (folder / RESULT_FILE).is_file():
        raise InputError(f"{folder} holds no {RESULT_FILE}; name a folder that a build wrote")
    data = read_file(folder / RESULT_FILE)
    _require_modelled(data, name)
    result = open_stored(data)
    assembly = assembly_of(result)
    require_unedited(result)
    name = next(iter(assembly.gears)) if name is None else name
    if name not in assembly.gears:
        raise InputError(f"--gear {quote(name)}: no such gear; {suggest(name, assembly.gears)}")
    gear, (part, _) = assembly.gears[name], assembly.seat(name)
    bore = part.bore.diameter if part.bore else 0.0

    warnings = []
    if any(not check.get("passed") for check in result.get("checks", ())):
        warnings.append("this build failed its checks")
    meshes = [index for index, mesh in enumerate(assembly.meshes) if name in mesh.gears]
    if meshes:
        index = max(meshes, key=lambda i: _stored_torque(result, i, name) or 0.0)
        names, pair = assembly.meshes[index].gears, assembly.pair(assembly.meshes[index])
        own, rating = names.index(name), result["meshes"][index].get("rating")
        mate: str | None = names[1 - own]
        torque = torque or _stored_torque(result, index, name)
    else:
        twin = replace(gear, helix_angle=-gear.helix_angle)
        pair = Pair(gear, twin, float(center_distance_for(gear, twin, 2 * gear.shift)))
        own, rating, mate = 0, None, None
        warnings.append("the gear has no mate, so it is loaded as if it ran with its twin")
    if not torque:
        raise InputError(f"the design in {folder} has no [load]; give --torque, in N·m at {name}")
    if not math.isfinite(pair.center_distance * pair.contact_ratio):
        raise InputError(f"{name} cannot run with a twin at its shift; build it as part of a pair")

    pinion_torque = torque / float(pair.ratio) if own else torque
    if not rating:
        rating = _default_rating(pair, pinion_torque, bore, own)
    iso = rating["sigma_F0"][own] * pinion_torque / rating["torque"]
    if gear.helix_angle or pair.contact_ratio >= 2:
        warnings.append(
            "one tooth carries the whole load here, while these teeth always share it or meet "
            "along a slant; expect a higher stress than ISO 6336's"
        )
    if any(isinstance(s, Toothed) and s.gear == name and s.web for s in part.sections):
        warnings.append("the web is left out: the sector is solid, and stiffer than the gear")
    if planetary := result.get("planetary"):
        warnings.append(
            f"the torque, also that of --torque, is that of one of the {planetary['planets']} "
            "planets' meshes"
        )
    inset = float(gear.face_width - pair.face_width) / 2
    return AnalysisCase(
        name=name,
        gear=gear,
        mate=mate,
        bore=bore,
        material=_material(result, own),
        torque=torque,
        load_roll=outer_single_contact(pair, own),
        contact=(inset, float(gear.face_width) - inset),
        iso_stress=iso if math.isfinite(iso) else None,
        warnings=tuple(warnings),
    )


def outer_single_contact(pair: Pair, own: int) -> float:
    """Roll length one base pitch above where contact starts; the tip's, if that comes first."""
    gear = pair.gears[own]
    start = max(float(pair.active_root_rolls[own]), junction(gear).roll)
    return min(start + float(gear.base_pitch), float(gear.tip_roll))


def _require_modelled(data: Mapping[str, Any], name: str | None) -> None:
    """Looks at the file as it is, so as to name what a later kind of design has."""
    gears = data.get("gears")
    entries = [gear for gear in gears if isinstance(gear, dict)] if isinstance(gears, list) else []
    chosen = next((gear for gear in entries if name in (None, gear.get("name"))), {})
    mates = {
        mate
        for mesh in data.get("meshes") or ()
        if isinstance(mesh, dict) and chosen.get("name") in mesh.get("gears", ())
        for mate in mesh["gears"]
    }
    found = ["a rack"] if data.get("kind") == "rack" else []
    for gear in (chosen, *(gear for gear in entries if gear.get("name") in mates)):
        found += [f"{kind} teeth" for kind in ("internal", "herringbone") if gear.get(kind)]
    if found:
        raise InputError(
            f"this mesh has {found[0]}; gearcad fea models external spur and helical gears that "
            "run with each other"
        )


def _stored_torque(result: Result, index: int, name: str) -> float | None:
    mesh = result["meshes"][index]
    teeth = {gear["name"]: gear["teeth"] for gear in result["gears"]}
    driver, driven = mesh["gears"]
    if torque := (mesh.get("rating") or {}).get("torque"):
        return float(torque * teeth[name] / teeth[driver])
    if torque := (mesh.get("strength") or {}).get("driven_torque"):
        return float(torque * teeth[name] / teeth[driven])
    return None


def _default_rating(pair: Pair, torque: float, bore: float, own: int) -> dict[str, Any]:
    conditions = Conditions(inner_diameter=(0.0, bore) if own else (bore, 0.0))
    with np.errstate(all="ignore"):
        stresses = rate(pair, Load(torque, ANY_SPEED), conditions).gears["sigma_F0"]
    return {"torque": torque, "sigma_F0": [float(stress) for stress in stresses]}


def _material(result: Result, own: int) -> Material:
    stated = result.get("input", {}).get("rating", {}).get("material")
    if stated is None:
        return named_material(DEFAULT_MATERIAL)
    try:
        material: Material = (
            TypeAdapter(PerGear[NameOrMaterial]).validate_python(stated)[own].material
        )
    except ValueError:
        raise InputError("design.json is damaged at input.rating.material") from None
    if material.poisson_ratio > STIFFEST_POISSON_RATIO:
        raise InputError(
            f"poisson_ratio = {material.poisson_ratio:g} cannot be solved with these elements; "
            f"it must be at most {STIFFEST_POISSON_RATIO}"
        )
    return material
