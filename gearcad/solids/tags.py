"""A lone gear on a workplane, with its faces tagged by what they are."""

from collections import defaultdict

import cadquery as cq

from gearcad.solids.curves import Arc, Curve, SplineCurve
from gearcad.solids.parts import Body, location_of, make_body
from gearcad.solids.walls import Wall
from gearengine.elements.bores import bore_reach
from gearengine.machine.frame import Frame
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part

TAGS = ("flanks", "fillets", "tips", "roots", "bore", "bottom", "top")

ON_SURFACE = 1e-4
"""mm within which a face's corner counts as lying on a plane or inside a radius."""


def tagged_workplane(machine: Machine, pose: Frame) -> cq.Workplane:
    """A workplane that holds the solid of a lone gear at a pose, with each of the `TAGS`."""
    part = machine.seat("gear")[0]
    body = make_body(machine, part)
    faces = _sorted_faces(body, part, list(machine.spans(part))[-1][2])
    location = location_of(pose)
    plane = cq.Workplane("XY", origin=pose.origin)
    for tag in TAGS:
        plane.newObject([face.moved(location) for face in faces[tag]]).tag(tag)
    return plane.newObject([body.solid.moved(location)])


def _sorted_faces(body: Body, part: Part, length: float) -> dict[str, list[cq.Face]]:
    of_teeth = {
        cq.Face(face): _tag(wall.outline.curves[index % len(wall.outline.curves)])
        for wall in body.walls
        if isinstance(wall, Wall) and wall.has_teeth
        for index, face in enumerate(wall.skin.faces)
    }
    reach = bore_reach(part.bore) + ON_SURFACE if part.bore else 0.0
    faces = defaultdict(list)
    for face in body.solid.Faces():
        if face in of_teeth:
            faces[of_teeth[face]].append(face)
            continue
        corners = [vertex.toTuple() for vertex in face.Vertices()]
        if all(z < ON_SURFACE for _, _, z in corners):
            faces["bottom"].append(face)
        elif all(z > length - ON_SURFACE for _, _, z in corners):
            faces["top"].append(face)
        elif all(x**2 + y**2 < reach**2 for x, y, _ in corners):
            faces["bore"].append(face)
    return faces


def _tag(curve: Curve) -> str:
    if isinstance(curve, Arc):
        return "tips" if curve.is_tip else "roots"
    return "fillets" if isinstance(curve, SplineCurve) and 0 in curve.crowned else "flanks"
