"""One solid for each part of an assembly."""

import math
from dataclasses import dataclass

import cadquery as cq

from gearcad.solids.outlines import bore_outline, circle_outline, tooth_outline
from gearcad.solids.patches import Sweep
from gearcad.solids.stack import Stack
from gearcad.solids.walls import Wall, make_wall
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Key, Part, Round, Toothed
from gearengine.errors import InputError

MOST_TURNS = 5
"""Of a helix over the face width. Beyond this it is a screw."""


@dataclass(frozen=True)
class Body:
    """A solid. `stack` holds its faces by pattern, unless a boolean has changed them."""

    solid: cq.Solid
    stack: Stack | None = None


def make_body(assembly: Assembly, part: Part | Key) -> Body:
    if isinstance(part, Key):
        return Body(_key_shape(0.0, part.length, part.width, part.floor, part.height))
    spans = list(assembly.spans(part))
    walls = tuple(_wall(assembly, section, start, end) for section, start, end in spans)
    bore = make_wall(bore_outline(part.bore), Sweep(0.0, spans[-1][2])) if part.bore else None
    stack = Stack(walls, bore)
    if not part.keyseats:
        return Body(stack.solid(), stack)
    reach = max(wall.sweep.radius for wall in walls)
    pockets = [_key_shape(s.start, s.length, s.width, s.floor, reach) for s in part.keyseats]
    (solid,) = stack.solid().cut(*pockets).Solids()
    return Body(solid)


def _wall(assembly: Assembly, section: Toothed | Round, start: float, end: float) -> Wall:
    if isinstance(section, Round):
        sweep = Sweep(start, end - start, radius=section.diameter / 2)
        return make_wall(circle_outline(section.diameter), sweep)
    gear = assembly.gears[section.gear]
    turns = abs(float(gear.twist)) / (2 * math.pi)
    if turns > MOST_TURNS:
        raise InputError(
            f"{section.gear}: at helix_angle = {gear.helix_angle:g} and face_width = "
            f"{gear.face_width:g} the teeth wind {turns:.3g} times around; at most {MOST_TURNS} "
            f"turns can be modelled, so face_width up to {gear.face_width * MOST_TURNS / turns:.4g}"
        )
    sweep = Sweep(start, end - start, float(gear.twist), float(gear.tip_diameter) / 2)
    return make_wall(tooth_outline(gear), sweep)


def _key_shape(start: float, length: float, width: float, floor: float, height: float) -> cq.Solid:
    """A round-ended bar along Z that stands on the plane x = `floor`."""
    plane = cq.Workplane("YZ", origin=(floor, 0, start + length / 2))
    footprint = plane.slot2D(length, width, 90) if length > width else plane.circle(width / 2)
    return footprint.extrude(height).solids().val()
