"""One solid for each part of an assembly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import cadquery as cq

from gearcad.kernel import default_precision
from gearcad.solids.booleans import cut
from gearcad.solids.family import solid_family
from gearcad.solids.outlines import circle_outline, spline_outline
from gearcad.solids.prisms import prismatic_solid
from gearcad.solids.sections import UNIT_CIRCLE, part_walls
from gearcad.solids.splines import Grooves, with_grooves
from gearcad.solids.sweeps import Sweep
from gearcad.solids.walls import AnyWall, enclosed_solid, make_wall
from gearengine.machine.frame import Frame
from gearengine.machine.model import Machine
from gearengine.machine.parts import AnyPart, Bore, Key, Part, Round, Splines, Toothed, ToothedPart
from gearengine.machine.prisms import PrismaticPart

OVERSHOOT = 1.0
"""mm by which a tool reaches past the metal, so that their faces do not coincide."""


@dataclass(frozen=True)
class Body:
    """A solid, and the walls that it was made from, if any. Cuts may have changed some."""

    solid: cq.Solid
    walls: Sequence[AnyWall] = ()
    is_cut: bool = False


@default_precision()
def make_body(machine: Machine, part: AnyPart) -> Body:
    """The solid of a part, in its own frame."""
    if isinstance(part, Key):
        return Body(_key_shape(0.0, part.length, part.width, part.floor, part.height))
    if isinstance(part, PrismaticPart):
        return Body(prismatic_solid(part))
    if isinstance(part, ToothedPart):
        teeth = machine.teeth[part.name]
        return Body(solid_family(teeth).solid(teeth))
    walls = part_walls(machine, part)
    tools = list(_keyseats_and_holes(machine, part, walls))
    grooved = walls
    for grooves in _grooves(machine, part):
        if made := with_grooves(grooved, grooves):
            grooved = made
        else:
            tools.append(_sleeve(grooves))
    solid = enclosed_solid(grooved)
    if tools:
        (solid,) = cut(solid, tools).Solids()
    return Body(solid, walls, is_cut=bool(tools) or grooved is not walls)


def location_of(frame: Frame) -> cq.Location:
    """A frame as CadQuery takes it."""
    return cq.Location(cq.Plane(frame.origin, frame.x_axis, frame.z_axis))


def cutting_tools(machine: Machine, part: Part, walls: Sequence[AnyWall]) -> Iterator[cq.Solid]:
    """What is cut from the solid within a part's walls."""
    yield from _keyseats_and_holes(machine, part, walls)
    yield from map(_sleeve, _grooves(machine, part))


def _keyseats_and_holes(
    machine: Machine, part: Part, walls: Sequence[AnyWall]
) -> Iterator[cq.Solid]:
    spans, reach = list(machine.spans(part)), max(wall.radius for wall in walls)
    for seat in part.keyseats:
        end = seat.start + seat.length
        under = (section for section, low, high in spans if low < end and high > seat.start)
        top = max((s.diameter / 2 for s in under if isinstance(s, Round)), default=reach)
        height = top + OVERSHOOT - seat.floor
        yield _key_shape(seat.start, seat.length, seat.width, seat.floor, height)
    for hole in part.holes:
        base = (hole.x, hole.y, -OVERSHOOT)
        yield cq.Solid.makeCylinder(hole.diameter / 2, spans[-1][2] + 2 * OVERSHOOT, base)
    for screw in part.cross_holes:
        yield cq.Solid.makeCylinder(screw.diameter / 2, reach, (0, 0, screw.z), (1, 0, 0))
    if (bore := part.bore) and bore.chamfer and not bore.is_round:
        yield from _countersinks(bore, spans[-1][2])


def _grooves(machine: Machine, part: Part) -> Iterator[Grooves]:
    """Those of each run of sections whose splines are alike but for their height."""
    spans, padded, last = list(machine.spans(part)), [None, *part.sections, None], 0
    for grooves, group in groupby(part.sections, _grooves_of):
        run = list(group)
        first, last = last, last + len(run)
        if grooves:
            widest = max(
                s.splines.major_diameter for s in run if isinstance(s, Round) and s.splines
            )
            start = spans[first][1] - _run_on(grooves, padded[first], 1)
            end = spans[last - 1][2] + _run_on(grooves, padded[last + 1], 0)
            yield Grooves(replace(grooves, major_diameter=widest), start, end)


def _grooves_of(section: Toothed | Round) -> Splines | None:
    """A section's splines but for their height."""
    splines = section.splines if isinstance(section, Round) else None
    return splines and replace(splines, major_diameter=0.0)


def _countersinks(bore: Bore, length: float) -> Iterator[cq.Solid]:
    """A cone at each end of a bore, which starts inside the hole and ends outside the part."""
    inner, depth = bore.diameter / 2 - bore.chamfer, 3 * bore.chamfer
    for start, radii in (
        (-bore.chamfer, (inner + depth, inner)),
        (length - 2 * bore.chamfer, (inner, inner + depth)),
    ):
        yield enclosed_solid([make_wall(UNIT_CIRCLE, [Sweep(start, depth, 1.0, scales=radii)])])


def _run_on(splines: Splines, neighbor: Toothed | Round | None, end: int) -> float:
    """How far the grooves of splines run on through the fillet at that `end` of their neighbor.

    They stop just where their floor leaves it. The kernel then keeps their own edge there: a circle
    of its making may start within a groove, which a STEP reader cannot take without repairs.
    """
    if not isinstance(neighbor, Round) or (fillet := neighbor.fillets[end]) is None:
        return 0.0
    top = neighbor.diameter / 2 + fillet.radius - fillet.relief_depth
    above_floor = max(top - splines.minor_diameter / 2, 0.0)
    return fillet.radius - math.sqrt(fillet.radius**2 - above_floor**2)


def _key_shape(start: float, length: float, width: float, floor: float, height: float) -> cq.Solid:
    """A round-ended bar along Z that stands on the plane x = `floor`."""
    plane = cq.Workplane("YZ", origin=(floor, 0, start + length / 2))
    footprint = plane.slot2D(length, width, 90) if length > width else plane.circle(width / 2)
    return footprint.extrude(height).solids().val()


def _sleeve(grooves: Grooves) -> cq.Solid:
    """The tool for the grooves: a sleeve with a splined bore, which clears the shaft's crests."""
    splines, start, length = grooves.splines, grooves.start, grooves.end - grooves.start
    major = splines.major_diameter + OVERSHOOT
    bore, sleeve = spline_outline(replace(splines, major_diameter=major)), major + OVERSHOOT
    outside = make_wall(circle_outline(sleeve), [Sweep(start, length, sleeve / 2)])
    inside = make_wall(bore, [Sweep(start, length, major / 2)], inward=True)
    return enclosed_solid([outside, inside])
