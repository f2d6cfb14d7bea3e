"""A small gearbox of two speeds in its housing, with quick meshes of the parts made of prisms."""

from functools import cache

import trimesh

from gearcad.report.page.shapes import polyhedron_of
from gearcad.solids.prism_triangles import prismatic_manifold
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearengine.machine.prisms import PrismaticPart

BOX = {
    "name": "housed",
    "gearbox": {"input_speed": 1200, "module": 2.5, "stages": [[[24, 48], [36, 36]]]},
    "load": {"power": 1.5},
    "housing": {},
}
TOLERANCE = 0.05


@cache
def solved():
    return solve_source(read_design(BOX))


@cache
def meshes():
    parts = (part for part in solved().design.machine.parts if isinstance(part, PrismaticPart))
    shapes = {part.name: polyhedron_of(prismatic_manifold(part, TOLERANCE)) for part in parts}
    return {name: trimesh.Trimesh(s.vertices, s.faces, process=False) for name, s in shapes.items()}
