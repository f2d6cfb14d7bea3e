"""The numbers of a result that go into one row of the summary."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

Figures: TypeAlias = dict[str, str | float]
"""Values by the summary's heading."""

GEAR_KEYS = (
    *("teeth", "module", "helix_angle", "shift", "addendum", "face_width"),
    *("reference_diameter", "tip_diameter", "root_diameter", "tip_thickness"),
)
MESH_KEYS = (
    *("center_distance", "working_pressure_angle", "contact_ratio", "overlap_ratio"),
    *("backlash", "specific_sliding"),
)
RATING_KEYS = ("sigma_H", "S_H", "sigma_F", "S_F")
NOT_SECTIONS = ("input", "assembly", "checksums")


def figures(result: Mapping[str, Any]) -> Figures:
    """A gear or a pair in full; of a larger design, the single values of its own section."""
    return dict(_figures(result))


def _figures(result: Mapping[str, Any]) -> Iterator[tuple[str, str | float]]:
    gears, meshes = result["gears"], result["meshes"]
    if len(gears) <= 2:
        for gear in gears:
            yield from ((f"{gear['name']}.{key}", gear[key]) for key in GEAR_KEYS)
        for mesh in meshes:
            known = mesh | (mesh.get("rating") or {})
            for key in (*MESH_KEYS, *RATING_KEYS):
                if isinstance(value := known.get(key), list):
                    yield from zip((f"{name}.{key}" for name in mesh["gears"]), value, strict=True)
                elif value is not None:
                    yield f"mesh.{key}", value
    for name, section in result.items():
        if isinstance(section, dict) and name not in NOT_SECTIONS:
            for key, value in section.items():
                if isinstance(value, str | int | float):
                    yield f"{name}.{key}", value
    if "checks" in result:
        yield "checks_passed", sum(check["passed"] for check in result["checks"])
