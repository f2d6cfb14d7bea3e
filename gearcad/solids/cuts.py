"""What is cut out of a part once it stands: keyseats, spline grooves and holes."""

from collections.abc import Iterator

import cadquery as cq

from gearcad.solids.outlines import circle_outline, spline_outline
from gearcad.solids.stack import Stack
from gearcad.solids.sweeps import Sweep
from gearcad.solids.walls import make_wall
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Round, Splines

OVERSHOOT = 1.0
"""mm by which a tool reaches past the metal, so that their faces do not coincide."""


def cutting_tools(machine: Machine, part: Part, reach: float) -> Iterator[cq.Solid]:
    """The solids to cut out of a part whose largest radius is `reach`."""
    spans = list(machine.spans(part))
    for seat in part.keyseats:
        under = (
            s for s, low, high in spans if low < seat.start + seat.length and high > seat.start
        )
        top = max((s.diameter / 2 for s in under if isinstance(s, Round)), default=reach)
        yield key_shape(
            seat.start, seat.length, seat.width, seat.floor, top + OVERSHOOT - seat.floor
        )
    for hole in part.holes:
        base = (hole.x, hole.y, -OVERSHOOT)
        yield cq.Solid.makeCylinder(hole.diameter / 2, spans[-1][2] + 2 * OVERSHOOT, base)
    for screw in part.cross_holes:
        yield cq.Solid.makeCylinder(screw.diameter / 2, reach, (0, 0, screw.z), (1, 0, 0))
    for section, start, end in spans:
        if isinstance(section, Round) and section.splines:
            yield _spline_grooves(section.splines, start, end - start)


def key_shape(start: float, length: float, width: float, floor: float, height: float) -> cq.Solid:
    """A round-ended bar along Z that stands on the plane x = `floor`."""
    plane = cq.Workplane("YZ", origin=(floor, 0, start + length / 2))
    footprint = plane.slot2D(length, width, 90) if length > width else plane.circle(width / 2)
    return footprint.extrude(height).solids().val()


def _spline_grooves(splines: Splines, start: float, length: float) -> cq.Solid:
    """A sleeve with a splined bore, whose own grooves clear the shaft's crests."""
    major = splines.major_diameter + OVERSHOOT
    bore = spline_outline(Splines(splines.count, splines.minor_diameter, major, splines.width))
    outside = make_wall(
        circle_outline(major + OVERSHOOT), [Sweep(start, length, (major + OVERSHOOT) / 2)]
    )
    inside = make_wall(bore, [Sweep(start, length, major / 2)], inward=True)
    return Stack((outside, inside)).solid()
