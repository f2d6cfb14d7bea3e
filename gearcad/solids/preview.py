"""A quick mesh of any part, for looking at. Its cuts are made in the triangles, not in a solid."""

import numpy as np
import trimesh
from manifold3d import Manifold, Mesh64, OpType

from gearcad.solids.parts import Body, cutting_tools, make_body
from gearcad.solids.prism_triangles import prismatic_manifold
from gearcad.solids.sections import part_walls
from gearcad.solids.triangles import triangulate, triangulate_walls
from gearengine.machine.model import Machine
from gearengine.machine.parts import AnyPart, Part
from gearengine.machine.prisms import PrismaticPart


def preview_manifold(machine: Machine, part: AnyPart, tolerance: float) -> Manifold:
    """The part in its own frame, with each face within `tolerance` mm of its solid's."""
    if isinstance(part, PrismaticPart):
        return prismatic_manifold(part, tolerance)
    if not isinstance(part, Part):
        return _manifold(triangulate(make_body(machine, part), tolerance))
    walls = part_walls(machine, part)
    tools = (triangulate(Body(tool), tolerance) for tool in cutting_tools(machine, part, walls))
    meshes = (triangulate_walls(walls, tolerance), *tools)
    return Manifold.batch_boolean([_manifold(mesh) for mesh in meshes], OpType.Subtract)


def _manifold(mesh: trimesh.Trimesh) -> Manifold:
    vertices, faces = np.array(mesh.vertices, order="C"), np.array(mesh.faces, np.uint64, order="C")
    if (body := Manifold(Mesh64(vertices, faces))).is_empty():
        raise ArithmeticError("a part's triangles are not watertight")
    return body
