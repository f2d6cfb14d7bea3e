"""One solid for each part of an assembly."""

from dataclasses import dataclass

import cadquery as cq

from gearcad.kernel import default_precision
from gearcad.solids.cuts import cutting_tools, key_shape
from gearcad.solids.family import solid_family
from gearcad.solids.sections import make_stack
from gearcad.solids.stack import Stack
from gearengine.machine.frame import Frame
from gearengine.machine.model import Machine
from gearengine.machine.parts import AnyPart, Key, ToothedPart


@dataclass(frozen=True)
class Body:
    """A solid, and the walls that it was made from, if any. Cuts may have changed some."""

    solid: cq.Solid
    stack: Stack | None = None
    is_cut: bool = False


@default_precision()
def make_body(machine: Machine, part: AnyPart) -> Body:
    """The solid of a part, in its own frame."""
    if isinstance(part, Key):
        return Body(key_shape(0.0, part.length, part.width, part.floor, part.height))
    if isinstance(part, ToothedPart):
        teeth = machine.teeth[part.name]
        return Body(solid_family(teeth).solid(teeth))
    stack = make_stack(machine, part)
    tools = list(cutting_tools(machine, part, max(wall.radius for wall in stack.walls)))
    if not tools:
        return Body(stack.solid(), stack)
    (solid,) = stack.solid().cut(*tools).Solids()
    return Body(solid, stack, is_cut=True)


def location_of(frame: Frame) -> cq.Location:
    """A frame as CadQuery takes it."""
    return cq.Location(cq.Plane(frame.origin, frame.x_axis, frame.z_axis))
