"""Write a solution down as the plain data of `design.json`."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from gearcad.kinds.solution import Solution
from gearcad.storage.digest import digest
from gearcad.storage.gears import gear_entry, rack_entry
from gearcad.storage.result import FORMAT, Result
from gearengine.findings import Limit
from gearengine.gears.cylindrical.contact import WorkingContact, working_contact
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.rack import RackMesh
from gearengine.machine.model import Assembly, Mesh
from gearengine.rating.validity import Caveat, merged

LAYOUT = ("parts", "axes", "placements", "positions")


def record(name: str, kind: str, solution: Solution, asked: Mapping[str, Any]) -> Result:
    """The result of a design. `asked` is the design file's content."""
    broken = [limit.describe() for limit in solution.limits if not limit.met]
    sentences = [warning for warning in solution.warnings if isinstance(warning, str)]
    caveats = merged(warning for warning in solution.warnings if isinstance(warning, Caveat))
    data: dict[str, Any] = {
        "format": FORMAT,
        "kind": kind,
        "name": name,
        "units": asked.get("units", "mm"),
        "warnings": list(dict.fromkeys([*broken, *sentences, *caveats])),
        "gears": [],
        "meshes": [],
        **solution.sections,
        "limits": [_limit_entry(limit) for limit in solution.limits],
        "input": asked,
    }
    if assembly := solution.assembly:
        data["gears"] = [
            {"name": key, "part": assembly.seat(key)[0].name}
            | gear_entry(gear)
            | solution.gear_details.get(key, {})
            for key, gear in assembly.gears.items()
        ]
        for key, rack in assembly.racks.items():
            data["rack"] = rack_entry(key, rack)
        data["meshes"] = [
            _mesh_entry(assembly, mesh) | solution.mesh_details.get(index, {})
            for index, mesh in enumerate(assembly.meshes)
        ]
        data["assembly"] = {key: list(map(asdict, getattr(assembly, key))) for key in LAYOUT}
        data["assembly"]["shown"] = assembly.shown
    result = Result(plain(data))
    result["digest"] = digest(result)
    return result


def plain(value: Any) -> Any:
    """Data as JSON holds it: lists, dicts and Python numbers, with null for what is not finite."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def geometry_of(
    assembly: Assembly, mesh: Mesh
) -> tuple[Pair | RackMesh, WorkingContact | RackMesh]:
    """A mesh's closed forms, and how its flanks really meet."""
    first, second = mesh.gears
    if second in assembly.racks:
        on_rack = RackMesh(assembly.gears[first], assembly.racks[second], mesh.center_distance)
        return on_rack, on_rack
    pair = assembly.pair(mesh)
    return pair, working_contact(pair)


def _mesh_entry(assembly: Assembly, mesh: Mesh) -> dict[str, Any]:
    pair, contact = geometry_of(assembly, mesh)
    return {
        "gears": mesh.gears,
        "center_distance": mesh.center_distance,
        "working_pressure_angle": pair.working_pressure_angle,
        "contact_ratio": contact.contact_ratio,
        "overlap_ratio": pair.overlap_ratio,
        "backlash": round(float(pair.backlash) + contact.added_backlash, 12) + 0.0,
        "tip_clearance": pair.tip_clearance,
        "specific_sliding": contact.specific_sliding,
    }


def _limit_entry(limit: Limit) -> dict[str, Any]:
    return {
        "name": limit.name,
        "subject": limit.subject,
        "value": limit.value,
        "bound": limit.bound,
        "upper": limit.upper,
        "margin": limit.margin,
        "unit": limit.unit,
        "met": limit.met,
    }
