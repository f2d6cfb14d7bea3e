"""The assembly's sections where two axes are not parallel.

Axes that meet lie in one plane, and share a section. Axes that pass each other get one each, in the
plane that also holds the shortest line between them.
"""

import cmath
import math
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from gearcad.drawings import bodies
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.developed import ShownPart, Surroundings, add_balloons, draw_parts, shown_part
from gearcad.drawings.dimensions import FIRST
from gearcad.drawings.sketch import PHANTOM, Sketch
from gearcad.drawings.view import View, trimmed
from gearengine.design.housing import HousingData
from gearengine.machine.model import Machine

APART = 0.3
"""Between two sections, as a share of the first one's length."""

RING = np.exp(2j * np.pi * np.arange(96) / 96)

MEETING = "Section in the plane of both axes. Keys and holes are turned into it."
PASSING = (
    "A section along each axis, toward the other one. Keys and holes are turned into it. The "
    "dashed outline is the mate. The shaft angle is {:g}°."
)


def sections_note(machine: Machine) -> str:
    """What the sections show."""
    mesh = machine.meshes[0]
    return PASSING.format(mesh.shaft_angle) if mesh.center_distance else MEETING


def laid_out(machine: Machine, housing: HousingData | None = None) -> list[ShownPart]:
    """The placements on both axes, with the first member's axis level.

    Two sections leave room for a housing, and have its feet below.
    """
    mesh = machine.meshes[0]
    first = list(_on_axis(machine, 0, 0j, 1))
    if not mesh.center_distance:
        return [*first, *_on_axis(machine, 1, 0j, cmath.rect(1, -math.radians(mesh.shaft_angle)))]
    left, _, right, _ = shapely.total_bounds([*(u.area for u in first), _mate(machine, 0)])
    second = [*(use.area for use in _on_axis(machine, 1, 0j, 1)), _mate(machine, 1)]
    around, turn = 0.0, 1
    if housing:
        around = max(housing.size) / 2
        turn = (
            1
            if np.dot(housing.up, machine.frame(0).origin)
            > np.dot(housing.up, machine.frame(1).origin)
            else -1
        )
    x = max(right, around) + APART * (right - left) - min(shapely.total_bounds(second)[0], -around)
    crossing = turn * complex(x, -mesh.center_distance)
    return [*_on_axis(machine, 0, 0j, turn), *_on_axis(machine, 1, crossing, turn)]


def _on_axis(
    machine: Machine, member: int, crossing: complex, turn: complex
) -> Iterator[ShownPart]:
    for placement in (one for one in machine.placements if one.member == member):
        z = placement.z - machine.crossing(member)
        yield shown_part(machine, placement, crossing + turn * z, turn)


def _mate(machine: Machine, member: int) -> shapely.Polygon:
    """The other gear's tips as seen in a member's section, whose crossing is at the origin."""
    name, own = machine.meshes[0].gears[1 - member], machine.frame(member)
    start = machine.placements_of(name)[0].z + machine.seat(name)[1]
    xy = machine.outside_diameter(name) / 2 * RING
    ends = start, start + machine.toothed_length(name)
    rings = np.array([(point.real, point.imag, z, 1) for point in xy for z in ends])
    seen = np.linalg.solve(own.matrix, machine.frame(1 - member).matrix)
    x, y, z, _ = seen @ rings.T
    toward = complex(*(seen @ (0, 0, machine.crossing(1 - member), 1))[:2])
    across = ((x + 1j * y) * abs(toward) / toward).real * (1 if member else -1)
    return shapely.multipoints(np.column_stack([z - machine.crossing(member), across])).convex_hull


def sections_view(
    view: View,
    shown: list[ShownPart],
    numbers: Mapping[str, int],
    around: Surroundings | None = None,
) -> Sketch:
    """The sections with their dimensions and balloons. `numbers` has the item of each part."""
    sketch, machine, mesh = Sketch(), view.machine, view.machine.meshes[0]
    lines, areas = [], [bodies.scaled(view, use.area) for use in shown]
    if around:
        sketch.add(around.draw(view))
        areas.append(bodies.scaled(view, around.area))
    sketch.add(draw_parts(view, shown))
    for member in (0, 1):
        own = [use for use in shown if use.member == member]
        turn, first = own[0].turn, machine.placement(own[0].name)
        crossing = view.scale * (own[0].origin + turn * (machine.crossing(member) - first.z))
        corners = view.scale * shapely.get_coordinates([use.area for use in own]) @ [1, 1j]
        along = ((corners - crossing) / turn).real
        ends = [crossing + turn * z for z in (min(along.min(), 0.0), along.max())]
        dimension.center_line(sketch, *ends)
        lines.append(ends)
        if mesh.center_distance:
            mate = bodies.scaled(view, _mate(machine, member))
            outline = crossing + turn * (shapely.get_coordinates(mate) @ [1, 1j])
            sketch.polygon(outline[:-1].tolist(), PHANTOM)
            areas.append(shapely.Polygon(np.column_stack([outline.real, outline.imag])))
            lines += _center_distance(sketch, view, crossing, [*corners, *outline], member, turn)
    if not mesh.center_distance:
        _shaft_angle(sketch, mesh.shaft_angle, [line[1] for line in lines])
    add_balloons(sketch, view, shown, numbers, shapely.union_all(areas), lines, around)
    return sketch


def _center_distance(
    sketch: Sketch, view: View, crossing: complex, around: list[complex], member: int, turn: complex
) -> list[list[complex]]:
    """Mark the mate's center, and in the first section dimension it. Its lines come back."""
    distance = view.machine.meshes[0].center_distance
    center = crossing + turn * (1j if member else -1j) * view.scale * distance
    dimension.center_cross(sketch, center, 3.0)
    if member:
        return []
    x = (turn * (min((point / turn).real for point in around) - FIRST)).real
    dimension.vertical(sketch, center, crossing, x, view.length(distance))
    return [[center, complex(x, center.imag), complex(x, crossing.imag), crossing]]


def _shaft_angle(sketch: Sketch, angle: float, ends: list[complex]) -> None:
    """Dimension the angle between two axes that run from the origin to these ends."""
    radius = min(map(abs, ends)) + FIRST
    arc = radius * np.exp(-1j * np.radians(np.linspace(0, angle, 49)))
    sketch.line(arc.tolist())
    for end, tip, way in zip(ends, (arc[0], arc[-1]), (1j, -1j), strict=True):
        if abs(end) < radius:
            sketch.line([end * (1 + 3 / abs(end)), tip * (1 + dimension.OVERSHOOT / radius)])
        dimension.arrow(sketch, tip, way * tip)
    sketch.text(arc[24] * (1 + 3 / radius) - 2j, f"{trimmed(f'{angle:.4f}')}°", anchor=0.0)
