"""A mesh's line of action, in the transverse section, from the numbers of the result."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearengine.arrays import Floats


@dataclass(frozen=True)
class Action:
    """Places on the line are distances from the pitch point, rising as the driver turns.

    `radius` is the driver's working pitch radius. `mate_curvature` is one over its mate's:
    negative for a ring, and zero for a rack. `angle` is in radians.
    """

    angle: float
    radius: float
    mate_curvature: float
    base_pitch: float
    start: float
    end: float

    @property
    def base_radius(self) -> float:
        return self.radius * math.cos(self.angle)

    @property
    def pitch_roll(self) -> float:
        """From the driver's base circle to the pitch point."""
        return self.radius * math.sin(self.angle)

    def specific_sliding(self, places: Floats) -> tuple[Floats, Floats]:
        """On the driver's flank and on its mate's, from the speeds at which contact moves."""
        own = self.pitch_roll + places
        other = self.pitch_roll - places * self.radius * self.mate_curvature
        return 1 - other / own, 1 - own / other


def toothed_entries(result: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    """The result's gears, and its rack if it has one."""
    return [*result["gears"], *([result["rack"]] if result.get("rack") else [])]


def gear_entry(result: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    return next(entry for entry in toothed_entries(result) if entry["name"] == name)


def action_of(result: Mapping[str, Any], mesh: Mapping[str, Any]) -> Action | None:
    """None if the base circles have no common tangent."""
    driver, mate = (gear_entry(result, name) for name in mesh["gears"])
    if not mesh.get("working_pressure_angle") or mesh.get("contact_ratio") is None:
        return None
    angle = math.radians(mesh["working_pressure_angle"])
    radius = driver["base_diameter"] / 2 / math.cos(angle)
    base_pitch = math.pi * driver["base_diameter"] / driver["teeth"]
    end, curvature = _roll(driver, "tip_form_diameter") - radius * math.sin(angle), 0.0
    if "base_diameter" in mate:
        side = -1 if mate.get("internal") else 1
        curvature = side * 2 * math.cos(angle) / abs(mate["base_diameter"])
        end = min(end, math.sin(angle) / curvature - side * _roll(mate, "form_diameter"))
    start = end - mesh["contact_ratio"] * base_pitch
    return Action(angle, radius, curvature, base_pitch, start, end)


def _roll(gear: Mapping[str, Any], diameter: str) -> float:
    return math.sqrt(max(gear[diameter] ** 2 - gear["base_diameter"] ** 2, 0.0)) / 2
