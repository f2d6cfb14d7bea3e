"""Each mesh in section, cut from the exported triangles.

The drawing's origin is the pitch point, with the driver above it, turning counter-clockwise, so
that contact runs from left to right. Points are x + iy in mm until they are written as SVG.
"""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from gearcad.display import Units
from gearcad.report.page.action import Action, action_of, gear_entry
from gearcad.report.page.chart import Chart, round_step
from gearcad.report.page.charts import sliding_chart
from gearcad.report.page.scene import css_color
from gearcad.report.page.seats import Seat, mesh_seats, pitch_point, shared_face
from gearcad.report.page.shapes import Shape
from gearcad.storage.result import Result
from gearengine.machine.model import Machine

WIDTH, HEIGHT = 720, 420
"""Of the drawing, in SVG units."""

SECTION = 0.3
"""Where the shared face is cut, as a share of its width: clear of chamfers and center grooves."""

SMOOTH = 0.04
"""SVG units by which an outline may be simplified."""

Loop = NDArray[Any]


@dataclass(frozen=True)
class Member:
    """One of the two, in SVG units. A rack has no `center`; `play` takes up the backlash."""

    name: str
    teeth: int
    color: str
    outline: str
    center: float | None
    base_radius: float | None
    play: float


@dataclass(frozen=True)
class CloseUp:
    """`numbers` is what the script needs to roll the teeth, in SVG units and radians."""

    mesh: Mapping[str, Any]
    members: tuple[Member, Member]
    numbers: dict[str, float]
    ruler: tuple[float, str]
    sliding: Chart | None
    failed: bool
    size = (WIDTH, HEIGHT)


def close_ups(result: Result, machine: Machine, shapes: Mapping[str, Shape]) -> list[CloseUp]:
    """A mesh whose parts cannot be cut, which fails a check, gets none."""
    drawn = (_close_up(result, machine, shapes, index) for index in range(len(machine.meshes)))
    return [close_up for close_up in drawn if close_up]


def _close_up(
    result: Result, machine: Machine, shapes: Mapping[str, Shape], index: int
) -> CloseUp | None:
    mesh, units = result["meshes"][index], Units.of(result)
    gears = [gear_entry(result, name) for name in mesh["gears"]]
    seats = mesh_seats(machine, index)
    action = action_of(result, mesh)
    sections = _sections(shapes, seats, action) if action else []
    if not (action and sections and all(sections)):
        return None
    if (contact := _flank_place(sections[0], gears[0], action)) is None:
        return None

    depth = abs(gears[0]["tip_diameter"] - gears[0]["root_diameter"]) / 2
    reach = max(abs(action.start), abs(action.end)) + 0.7 * action.base_pitch
    scale = min(WIDTH / 2 / reach, HEIGHT / 2 / (1.1 * depth))
    turn = (action.end - action.start + action.base_pitch) / 2 / action.base_radius
    window = math.hypot(WIDTH, HEIGHT) / 2 / scale
    seen = window + 2 * turn * (action.radius + window)
    centers = [-action.radius, 1 / action.mate_curvature if action.mate_curvature else None]
    first, second = (
        Member(
            gear["name"],
            gear["teeth"],
            css_color(machine, seat.placement.part),
            _path(section, seen, scale),
            None if center is None else center * scale,
            None if center is None else abs(center) * math.cos(action.angle) * scale,
            play * scale,
        )
        for gear, seat, section, center, play in zip(
            gears, seats, sections, centers, (0.0, _play(mesh, gears[0])), strict=True
        )
    )
    numbers = {key: scale * place for key, place in _places(action, contact, seen).items()}
    colors = {member.name: _darker(member.color) for member in (first, second)}
    return CloseUp(
        mesh,
        (first, second),
        numbers | {"angle": action.angle},
        _ruler(scale, units),
        sliding_chart(colors, action, units) if action.end > action.start else None,
        any(not check["passed"] and check.get("mesh") == index for check in result["checks"]),
    )


def _sections(
    shapes: Mapping[str, Shape], seats: tuple[Seat, Seat], action: Action
) -> list[list[Loop]]:
    """Of both members, in the drawing's frame."""
    low, high = shared_face(*seats)
    if high <= low or any(seat.placement.part not in shapes for seat in seats):
        return []
    origin = pitch_point(*seats, action)
    turn = -1j * action.radius / (origin - seats[0].center)
    return [[(loop - origin) * turn for loop in _cut(shapes, seat, low, high)] for seat in seats]


def _places(action: Action, contact: float, seen: float) -> dict[str, float]:
    """Along the line of action. `contact` becomes that of the tooth nearest the path's middle."""
    pitches = round((contact - (action.start + action.end) / 2) / action.base_pitch)
    curvature = action.mate_curvature
    mate = math.sin(action.angle) / curvature if curvature else math.inf
    return {
        "start": action.start,
        "end": action.end,
        "pitch": action.base_pitch,
        "contact": contact - pitches * action.base_pitch,
        "tangent_start": max(min(-action.pitch_roll, mate), -seen),
        "tangent_end": min(mate, seen) if curvature > 0 else seen,
    }


def _play(mesh: Mapping[str, Any], driver: Mapping[str, Any]) -> float:
    """Half the backlash, along the line of action."""
    cosine = driver["base_diameter"] / driver["reference_diameter"]
    helix = math.radians(driver["helix_angle"])
    return float(max(mesh["backlash"], 0.0) / 2 * cosine / math.cos(helix))


def _darker(color: str) -> str:
    """A part's color, strong enough for a thin line."""
    return "#" + bytes(round(0.78 * channel) for channel in bytes.fromhex(color[1:])).hex()


def _ruler(scale: float, units: Units) -> tuple[float, str]:
    """A round length near an eighth of the drawing: its size there, and its label."""
    size = scale / units.convert(1.0, "mm")
    length = round_step(WIDTH / 12 / size)
    return length * size, f"{length:g} {units.label('mm')}"


def _cut(shapes: Mapping[str, Shape], seat: Seat, low: float, high: float) -> list[Loop]:
    """In the assembly's frame."""
    loops = shapes[seat.placement.part].section(low + SECTION * (high - low) - seat.pose.origin[2])
    turn = complex(*seat.pose.x_axis[:2])
    return [loop * turn + seat.center for loop in loops]


def _flank_place(loops: Sequence[Loop], driver: Mapping[str, Any], action: Action) -> float | None:
    """Where a driving flank crosses the line of action, give or take whole base pitches."""
    radius = (driver["form_diameter"] + driver["tip_diameter"]) / 4
    for loop in loops:
        points = loop - 1j * action.radius
        radii = np.abs(points)
        inward = np.flatnonzero((radii[:-1] >= radius) & (radii[1:] < radius))
        if len(inward):
            i = inward[0]
            share = (radii[i] - radius) / (radii[i] - radii[i + 1])
            point = points[i] + share * (points[i + 1] - points[i])
            pressure = math.acos(action.base_radius / radius)
            foot = cmath.phase(point) + math.tan(pressure) - pressure
            return action.base_radius * (foot + math.pi / 2 + action.angle) - action.pitch_roll
    return None


def _path(loops: Sequence[Loop], seen: float, scale: float) -> str:
    """As much of a section as can come into view, for the even-odd rule."""
    pieces = []
    for loop in loops:
        polygon = shapely.Polygon(np.column_stack([loop.real, -loop.imag]) * scale)
        near = shapely.clip_by_rect(polygon, *(seen * scale * np.array([-1, -1, 1, 1])))
        for ring in shapely.get_rings(shapely.get_parts(near.simplify(SMOOTH))):
            points = " ".join(f"{x:.2f} {y:.2f}" for x, y in ring.coords[:-1])
            pieces.append(f"M{points}Z")
    return "".join(pieces)
