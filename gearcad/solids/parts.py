"""One solid for each part of an assembly."""

from dataclasses import dataclass

import cadquery as cq

from gearcad.kernel import default_precision
from gearcad.solids.cuts import cutting_tools, key_shape
from gearcad.solids.racks import rack_solid
from gearcad.solids.sections import make_stack
from gearcad.solids.stack import Stack
from gearengine.machine.model import Assembly
from gearengine.machine.parts import AnyPart, Key, RackBar


@dataclass(frozen=True)
class Body:
    """A solid, and the walls that it was made from, if any. Cuts may have changed some."""

    solid: cq.Solid
    stack: Stack | None = None
    is_cut: bool = False


@default_precision()
def make_body(assembly: Assembly, part: AnyPart) -> Body:
    if isinstance(part, Key):
        return Body(key_shape(0.0, part.length, part.width, part.floor, part.height))
    if isinstance(part, RackBar):
        return Body(rack_solid(assembly.racks[part.name]))
    stack = make_stack(assembly, part)
    sweeps = [band.sweep for wall in stack.walls for band in wall.bands]
    reach = max(sweep.radius * max(sweep.scales) for sweep in sweeps)
    tools = list(cutting_tools(assembly, part, reach))
    if not tools:
        return Body(stack.solid(), stack)
    (solid,) = stack.solid().cut(*tools).Solids()
    return Body(solid, stack, is_cut=True)
