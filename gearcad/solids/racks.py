"""A rack: its normal section, drawn out along the teeth."""

import math

import cadquery as cq

from gearcad.solids.outlines import SHORTEST_CURVE
from gearengine.geometry.rack import tip_land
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
    m, alpha, pitch = rack.module, rack.alpha_n, math.pi * rack.module
    radius, root, back = rack.root_radius * m, -rack.root_depth, rack.tip_height - rack.height
    land = m * float(tip_land(rack.dedendum, rack.root_radius, rack.pressure_angle))
    land = land if land > SHORTEST_CURVE * m else 0.0
    radius = radius if radius > SHORTEST_CURVE * m else 0.0
    middle, end = (
        (land + radius * math.sin(slope), root + radius * (1 - math.cos(slope)))
        for slope in ((math.pi / 2 - alpha) / 2, math.pi / 2 - alpha)
    )
    tip = ((pitch - rack.tip_thickness) / 2, rack.tip_height)
    path = plane.moveTo(first * pitch, back).lineTo(first * pitch, root)
    for tooth in range(first, last):
        left, right = tooth * pitch, (tooth + 1) * pitch
        if land:
            path = path.lineTo(left + land, root)
        if radius:
            path = path.threePointArc((left + middle[0], middle[1]), (left + end[0], end[1]))
        path = path.lineTo(left + tip[0], tip[1]).lineTo(right - tip[0], tip[1])
        path = path.lineTo(right - end[0], end[1])
        if radius:
            path = path.threePointArc((right - middle[0], middle[1]), (right - land, root))
    if land:
        path = path.lineTo(last * pitch, root)
    return path.lineTo(last * pitch, back).close()
