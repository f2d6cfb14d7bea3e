"""A rack: its normal section, drawn out along the teeth."""

import math

import cadquery as cq
import numpy as np

from gearcad.solids.outlines import SHORTEST_CURVE
from gearengine.geometry.toothed_rack import Rack


def rack_solid(rack: Rack) -> cq.Solid:
    """Every face is a plane or a true cylinder."""
    if not rack.helix_angle:
        return _section(rack, cq.Workplane("XY"), 0, rack.teeth).extrude(rack.face_width).val()
    sine, cosine = math.sin(rack.beta), math.cos(rack.beta)
    # A longer and wider bar, set at the helix angle, and then trimmed square.
    spare = math.ceil(rack.face_width * abs(sine / cosine) / rack.pitch) + 1
    plane = cq.Workplane(cq.Plane((0, 0, 0), (cosine, 0, sine), (-sine, 0, cosine)))
    reach = rack.length * abs(sine) + rack.face_width + rack.module
    section = _section(rack, plane.workplane(offset=-reach), -spare, rack.teeth + spare)
    margin = rack.module
    box = cq.Solid.makeBox(
        rack.length,
        rack.height + 2 * margin,
        rack.face_width,
        (0, rack.tip_height - rack.height - margin, 0),
    )
    (solid,) = section.extrude(2 * reach).val().intersect(box).Solids()
    return solid


def _section(rack: Rack, plane: cq.Workplane, first: int, last: int) -> cq.Workplane:
    """The teeth between the middles of two gaps, counted from x = 0."""
    pitch, root, back = math.pi * rack.module, -rack.root_depth, rack.tip_height - rack.height
    has_land = rack.root_land > SHORTEST_CURVE * rack.module
    has_fillet = rack.root_radius > SHORTEST_CURVE
    land = rack.root_land * has_land
    middle, end = rack.fillet(np.array([0.5, 1.0])) if has_fillet else [complex(land, root)] * 2
    tip = ((pitch - rack.tip_thickness) / 2, rack.tip_height)
    path = plane.moveTo(first * pitch, back).lineTo(first * pitch, root)
    for tooth in range(first, last):
        left, right = tooth * pitch, (tooth + 1) * pitch
        if has_land:
            path = path.lineTo(left + land, root)
        if has_fillet:
            path = path.threePointArc(
                (left + middle.real, middle.imag), (left + end.real, end.imag)
            )
        path = path.lineTo(left + tip[0], tip[1]).lineTo(right - tip[0], tip[1])
        path = path.lineTo(right - end.real, end.imag)
        if has_fillet:
            path = path.threePointArc((right - middle.real, middle.imag), (right - land, root))
    if has_land:
        path = path.lineTo(last * pitch, root)
    return path.lineTo(last * pitch, back).close()
