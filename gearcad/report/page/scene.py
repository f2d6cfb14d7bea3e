"""What the 3D view shows, as the JSON that its script reads."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from gearcad.display import speed_text
from gearcad.report.page.checks import Failure
from gearcad.report.page.motion import motions_in
from gearcad.report.page.seats import seats_of, shared_face
from gearcad.report.page.shapes import Shape, packed, within_budget
from gearcad.solids.colors import part_color
from gearcad.storage.result import Result
from gearengine.machine.model import Assembly, Placement, Position

TEETH_A_SECOND = 3.0
"""At the fastest mesh: slow enough to follow."""


def scene_of(
    result: Result, assembly: Assembly, shapes: Mapping[str, Shape], failures: Sequence[Failure]
) -> dict[str, Any]:
    shown, tolerance = within_budget(shapes, result["tolerance"])
    placements = [p for p in assembly.placements if p.part in shapes]
    gearbox = result.get("gearbox", {})
    speeds = {entry["name"]: entry for entry in gearbox.get("positions", ())}
    return {
        "down": _downward(assembly),
        "tolerance": tolerance,
        "shown": assembly.shown,
        "shapes": {name: packed(shape, tolerance) for name, shape in shown.items()},
        "placements": [
            {
                "name": placement.name,
                "part": placement.part,
                "role": assembly.part(placement.part).role,
                "color": css_color(assembly, placement.part),
                "stroke": _stroke(assembly, placement),
            }
            for placement in placements
        ],
        "positions": [
            _position(result, assembly, position, placements, speeds.get(position.name))
            for position in assembly.positions
        ],
        "failures": [
            {key: value for key, value in asdict(failure).items() if key != "text"}
            for failure in failures
        ],
    }


def css_color(assembly: Assembly, part: str) -> str:
    color = part_color(assembly, assembly.part(part))
    return "#" + "".join(f"{round(255 * share):02x}" for share in color)


def _stroke(assembly: Assembly, placement: Placement) -> tuple[float, float] | None:
    """How far a rack may move either way along X with its pinion still on it."""
    rack = assembly.racks.get(placement.part)
    mesh = next((m for m in assembly.meshes if placement.part in m.gears), None)
    if rack is None or mesh is None:
        return None
    pinion = assembly.axes[assembly.carriers(mesh.gears[0])[0].axis]
    along = pinion.x - assembly.axes[placement.axis].x
    spare = min(2 * rack.pitch, rack.length / 4)
    return min(along - rack.length + spare, 0.0), max(along - spare, 0.0)


def _position(
    result: Result,
    assembly: Assembly,
    position: Position,
    placements: Sequence[Placement],
    speed: Mapping[str, Any] | None,
) -> dict[str, Any]:
    motions = motions_in(result, assembly, position)
    lit: dict[str, list[float]] = {}
    for index in position.engaged if speed else ():
        for name in assembly.meshes[index].gears:
            for seat in seats_of(assembly, name, position):
                lit.setdefault(seat.placement.name, []).extend([seat.start, seat.end])
    passing = [
        abs(motions[placement.name].spin - motions[placement.name].orbit) * abs(float(gear.teeth))
        for name, gear in assembly.gears.items()
        if not position.engaged or any(name in assembly.meshes[i].gears for i in position.engaged)
        for placement in assembly.carriers(name)
    ]
    return {
        "name": position.name,
        "label": speed_text(speed["speed"]) if speed else position.name,
        "text": _flow(result["gearbox"], speed) if speed else "",
        "pace": TEETH_A_SECOND / (max(passing, default=0.0) or 1.0),
        "poses": [
            asdict(assembly.pose(p.name, position))
            | asdict(motions[p.name])
            | {"lit": lit.get(p.name, [])}
            for p in placements
        ],
        "path": _power_path(result, assembly, position) if speed else [],
    }


def _flow(gearbox: Mapping[str, Any], speed: Mapping[str, Any]) -> str:
    steps = [f"{driver}/{driven}" for driver, driven in speed["pairs"]]
    if "belt" in gearbox:
        steps.insert(0, f"belt {gearbox['belt']:.4g}")
    ends = speed_text(gearbox["input_speed"]), speed_text(speed["speed"])
    return " → ".join([f"{ends[0]} rpm", *steps, f"{ends[1]} rpm"])


def _power_path(result: Result, assembly: Assembly, position: Position) -> list[list[float]]:
    """In at the first shaft's keyed end, across at each engaged mesh, and out at the last's."""
    points = []
    for index in position.engaged:
        seats = [seats_of(assembly, name, position)[0] for name in assembly.meshes[index].gears]
        points += [[seat.pose.x, seat.pose.y, sum(shared_face(*seats)) / 2] for seat in seats]
    if shafts := result.get("shafts"):
        first, last = (_keyed_end(assembly, shaft, position) for shaft in (shafts[0], shafts[-1]))
        points = [*first, *points, *last]
    return points


def _keyed_end(
    assembly: Assembly, shaft: Mapping[str, Any], position: Position
) -> list[list[float]]:
    pose, end = assembly.pose(shaft["name"], position), shaft["keyed_end"]
    return [[pose.x, pose.y, pose.z + shaft["length"] * (end == "+z")]] if end else []


def _downward(assembly: Assembly) -> tuple[float, float] | None:
    """From the first shaft toward the last, which is down on the screen; None with no shafts."""
    if not any(part.role == "shaft" for part in assembly.parts):
        return None
    first, last = assembly.axes[0], assembly.axes[-1]
    angle = math.atan2(last.y - first.y, last.x - first.x)
    return math.cos(angle), math.sin(angle)
