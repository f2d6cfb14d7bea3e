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
from gearengine.design import Design
from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Joint, Machine, Placement, Position

TEETH_A_SECOND = 3.0
"""At the fastest mesh: slow enough to follow."""


def scene_of(
    result: Result, design: Design, shapes: Mapping[str, Shape], failures: Sequence[Failure]
) -> dict[str, Any]:
    machine = design.modelled
    shown, tolerance = within_budget(shapes, result["tolerance"])
    placements = [p for p in machine.placements if p.part in shapes]
    gearbox = result.get("gearbox", {})
    speeds = {entry["name"]: entry for entry in gearbox.get("positions", ())}
    return {
        "down": _downward(machine),
        "tolerance": tolerance,
        "shown": machine.shown,
        "shapes": {name: packed(shape, tolerance) for name, shape in shown.items()},
        "placements": [
            {
                "name": placement.name,
                "part": placement.part,
                "role": machine.part(placement.part).role,
                "color": css_color(machine, placement.part),
                "stroke": _stroke(machine, placement),
            }
            for placement in placements
        ],
        "positions": [
            _position(result, machine, position, case, placements, speeds.get(position.name))
            for position, case in zip(machine.positions, design.load_cases, strict=True)
        ],
        "failures": [
            {key: value for key, value in asdict(failure).items() if key != "text"}
            for failure in failures
        ],
    }


def css_color(machine: Machine, part: str) -> str:
    color = part_color(machine, machine.part(part))
    return "#" + "".join(f"{round(255 * share):02x}" for share in color)


def _stroke(machine: Machine, placement: Placement) -> tuple[float, float] | None:
    """How far a sliding part may move either way along its X with its driver still on it."""
    if machine.members[placement.member].joint is not Joint.SLIDING or not machine.meshes:
        return None
    teeth = machine.teeth[placement.part]
    along = machine.frame(placement.member).locate(machine.frame(machine.input))[0]
    spare = min(2 / abs(teeth.tooth_rate), teeth.reach / 4)
    return min(along - teeth.reach + spare, 0.0), max(along - spare, 0.0)


def _position(
    result: Result,
    machine: Machine,
    position: Position,
    case: LoadCase,
    placements: Sequence[Placement],
    speed: Mapping[str, Any] | None,
) -> dict[str, Any]:
    motions = motions_in(machine, case)
    lit: dict[str, list[float]] = {}
    for index in position.engaged if speed else ():
        for name in machine.meshes[index].gears:
            for seat in seats_of(machine, name, position):
                lit.setdefault(seat.placement.name, []).extend([seat.start, seat.end])
    passing = [
        abs(motions[placement.name].spin - motions[placement.name].orbit) * abs(float(gear.teeth))
        for name, gear in machine.gears.items()
        if not position.engaged or any(name in machine.meshes[i].gears for i in position.engaged)
        for placement in machine.placements_of(name)
    ]
    return {
        "name": position.name,
        "label": speed_text(speed["speed"]) if speed else position.name,
        "text": _flow(result["gearbox"], speed) if speed else "",
        "pace": TEETH_A_SECOND / (max(passing, default=0.0) or 1.0),
        "poses": [
            dict(zip("xyz", machine.pose(p.name, position).origin, strict=True))
            | {"angle": position.angles[p.member]}
            | asdict(motions[p.name])
            | {"lit": lit.get(p.name, [])}
            for p in placements
        ],
        "path": _power_path(result, machine, position) if speed else [],
    }


def _flow(gearbox: Mapping[str, Any], speed: Mapping[str, Any]) -> str:
    steps = [f"{driver}/{driven}" for driver, driven in speed["pairs"]]
    if "belt" in gearbox:
        steps.insert(0, f"belt {gearbox['belt']:.4g}")
    ends = speed_text(gearbox["input_speed"]), speed_text(speed["speed"])
    return " → ".join([f"{ends[0]} rpm", *steps, f"{ends[1]} rpm"])


def _power_path(result: Result, machine: Machine, position: Position) -> list[list[float]]:
    """In at the first shaft's keyed end, across at each engaged mesh, and out at the last's."""
    points = []
    for index in position.engaged:
        seats = [seats_of(machine, name, position)[0] for name in machine.meshes[index].gears]
        points += [[*seat.pose.origin[:2], sum(shared_face(*seats)) / 2] for seat in seats]
    if shafts := result.get("shafts"):
        first, last = (_keyed_end(machine, shaft, position) for shaft in (shafts[0], shafts[-1]))
        points = [*first, *points, *last]
    return points


def _keyed_end(machine: Machine, shaft: Mapping[str, Any], position: Position) -> list[list[float]]:
    pose, end = machine.pose(shaft["name"], position), shaft["keyed_end"]
    return [[*pose.origin[:2], pose.origin[2] + shaft["length"] * (end == "+z")]] if end else []


def _downward(machine: Machine) -> tuple[float, float] | None:
    """From the first shaft toward the last, which is down on the screen; None with no shafts."""
    if not any(part.role == "shaft" for part in machine.parts):
        return None
    first, last = (machine.frame(end).origin for end in (machine.input, machine.output))
    angle = math.atan2(last[1] - first[1], last[0] - first[0])
    return math.cos(angle), math.sin(angle)
