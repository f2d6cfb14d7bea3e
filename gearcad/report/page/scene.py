"""What the 3D view shows. Its script reads these records as JSON; lengths are in mm."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from gearcad.checks.polyhedron import Polyhedron
from gearcad.display import speed_text, upright_frame
from gearcad.report.page.cutaway import Cutaway, cut_open, is_of_housing
from gearcad.report.page.findings import FailureMarker
from gearcad.report.page.mesh_geometry import mates_of, placed_teeth
from gearcad.report.page.shapes import PackedShape, packed, within_budget
from gearcad.solids.colors import part_color
from gearengine.design import Design
from gearengine.design.gearbox import BuiltGearboxData
from gearengine.design.shafts import ShaftData
from gearengine.machine.frame import Frame, Vector
from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Joint, Machine, Placement, Position

TEETH_A_SECOND = 3.0
"""At the fastest mesh: slow enough to follow."""


@dataclass(frozen=True)
class JointMotion:
    """For one turn of the input, a joint makes `turns` about an axis, or `travel` along it."""

    origin: Vector
    axis: Vector
    turns: float = 0.0
    travel: float = 0.0


@dataclass(frozen=True)
class MovingPose:
    """A placement's matrix, by columns, and its joints from its own member's to the housing.

    `lit` has the start and end, on the part's Z, of each of its gears that carries the power.
    """

    matrix: list[float]
    joints: list[JointMotion]
    lit: list[float]


@dataclass(frozen=True)
class ScenePosition:
    """A shift position. The input makes `pace` turns a second, back and forth within `stroke`.

    A gearbox has the flow of its power as a `text`, and as a `path` of points. What stands
    still with the housing has its pose in the first position only.
    """

    name: str
    label: str
    text: str
    pace: float
    stroke: list[float] | None
    poses: list[MovingPose | None]
    path: list[Vector]


@dataclass(frozen=True)
class Scene:
    """`axes` point right, up and toward the eye. Shafts lie `lengthwise` on the screen."""

    axes: list[list[float]]
    lengthwise: bool
    tolerance: float
    shown: int
    shapes: dict[str, PackedShape]
    placements: list[dict[str, str]]
    positions: list[ScenePosition]
    failures: Sequence[FailureMarker]
    cutaway: Cutaway | None = None


def scene_of(
    design: Design,
    shapes: Mapping[str, Polyhedron],
    tolerance: float,
    failures: Sequence[FailureMarker],
) -> Scene:
    """The scene of the parts that have `shapes`, which lie within `tolerance` of the solids."""
    machine = design.modelled
    shown, tolerance = within_budget(shapes, tolerance)
    placements = [p for p in machine.placements if p.part in shapes]
    lengthwise = any(part.role == "shaft" for part in machine.parts)
    view = _along_shafts(machine) if lengthwise else machine.frame(machine.input)
    cutaway = None
    if upright := upright_frame(design):
        cutaway, cut_shapes = cut_open(machine, upright, shown)
        view, shown = upright, {**shown, **cut_shapes}
    return Scene(
        view.matrix[:3, :3].T.tolist(),
        lengthwise,
        tolerance,
        machine.shown,
        {name: packed(shape, tolerance) for name, shape in shown.items()},
        [
            {
                "name": placement.name,
                "part": placement.part,
                "role": machine.part(placement.part).role,
                "color": css_color(machine, placement.part),
            }
            for placement in placements
        ],
        [_position(design, index, placements) for index in range(len(machine.positions))],
        failures,
        cutaway,
    )


def css_color(machine: Machine, part: str) -> str:
    """A part's color as #rrggbb."""
    color = part_color(machine, machine.part(part))
    return "#" + "".join(f"{round(255 * share):02x}" for share in color)


def _position(design: Design, index: int, placements: Sequence[Placement]) -> ScenePosition:
    machine, box, case = design.modelled, design.gearbox, design.load_cases[index]
    position = machine.positions[index]
    engaged = [name for mesh in position.engaged for name in machine.meshes[mesh].gears]
    lit: dict[str, list[float]] = {placement.name: [] for placement in machine.placements}
    label, text, path = position.name, "", []
    if isinstance(box, BuiltGearboxData):
        label, path = speed_text(box.positions[index].speed), _power_path(design, position)
        steps = [f"{driver}/{driven}" for driver, driven in box.positions[index].pairs]
        belt = [f"belt {box.belt:.4g}"] if box.belt else []
        text = " → ".join([f"{speed_text(box.input_speed)} rpm", *belt, *steps, f"{label} rpm"])
        for teeth in (one for name in engaged for one in placed_teeth(machine, name, position)):
            lit[teeth.placement.name] += [teeth.start, teeth.end]
    passing = (
        abs(case.speeds[placement.member] * machine.teeth[name].tooth_rate)
        for name in engaged or machine.gears
        for placement in machine.placements_of(name)
    )
    poses = [
        MovingPose(
            machine.pose(placement.name, position).matrix.T.ravel().tolist(),
            list(_joints(machine, placement, position, case)),
            lit[placement.name],
        )
        if index == 0 or not is_of_housing(machine, placement)
        else None
        for placement in placements
    ]
    pace = TEETH_A_SECOND / (max(passing, default=0.0) / float(case.load.speed) or 1.0)
    stroke = _stroke(machine, position, case)
    return ScenePosition(position.name, label, text, pace, stroke, poses, path)


def _joints(
    machine: Machine, placement: Placement, position: Position, case: LoadCase
) -> Iterator[JointMotion]:
    """A part that can only slide is at rest if nothing drives it."""
    member: int | None = placement.member
    if machine.part(placement.part).role == "pin":  # on its planet's axis, but held by the carrier
        member = machine.members[placement.member].parent
    while member is not None:
        frame, rate = machine.frame(member, position), float(case.speeds[member] / case.load.speed)
        if machine.members[member].joint is Joint.TURNING:
            yield JointMotion(frame.origin, frame.z_axis, turns=rate)
        elif machine.members[member].joint is Joint.SLIDING and position.engaged:
            yield JointMotion(frame.origin, frame.x_axis, travel=rate)
        member = machine.members[member].parent


def _stroke(machine: Machine, position: Position, case: LoadCase) -> list[float] | None:
    """The least and most turns of the input that leave a sliding member under its driver."""
    for mesh in position.engaged:
        driver, driven = mates_of(machine, mesh, position)
        if driven.slides:
            teeth = machine.teeth[machine.meshes[mesh].gears[1]]
            along = driven.pose.locate(driver.pose)[0]
            spare = min(2 / abs(teeth.tooth_rate), teeth.reach / 4)
            travel = float(case.speeds[driven.placement.member] / case.load.speed)
            ends = min(along - teeth.reach + spare, 0.0), max(along - spare, 0.0)
            return sorted(end / travel for end in ends)
    return None


def _power_path(design: Design, position: Position) -> list[Vector]:
    """In at the first shaft's keyed end, across at each engaged mesh, and out at the last's."""
    machine, points = design.modelled, []
    for mesh in position.engaged:
        driver, driven = mates_of(machine, mesh, position)
        points += [driver.middle(driven), driven.middle(driver)]
    if ends := [_keyed_end(machine, shaft, position) for shaft in design.shafts]:
        return [*ends[0], *points, *ends[-1]]
    return points


def _keyed_end(machine: Machine, shaft: ShaftData, position: Position) -> list[Vector]:
    end = Frame.at(z=shaft.length if shaft.keyed_end == "+z" else 0.0)
    return [(machine.pose(shaft.name, position) @ end).origin] if shaft.keyed_end else []


def _along_shafts(machine: Machine) -> Frame:
    """The frame of a view with the input's axis to the right, and the output below it."""
    first = machine.frame(machine.input)
    output = machine.frame(machine.output)
    if not machine.has_parallel_axes:  # on the common normal, or else off the point where they meet
        output @= Frame.at(
            z=machine.crossing(machine.output) + (not machine.meshes[0].center_distance)
        )
    x, y, _ = first.locate(output)
    down = math.atan2(y, x)
    return first @ Frame(x_axis=(0.0, 0.0, 1.0), z_axis=(math.sin(down), -math.cos(down), 0.0))
