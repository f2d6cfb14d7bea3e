"""Triangles of a solid, within a stated distance of it.

Walls are sampled on their own parameter grids. The kernel's general mesher, far slower on teeth,
takes only the faces of a cut part that are not teeth. The flat faces between them are filled last.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import cadquery as cq
import manifold3d
import numpy as np
import trimesh

from gearcad.solids.face_triangles import face_meshes
from gearcad.solids.family import shaped_family
from gearcad.solids.grids import wall_grid
from gearcad.solids.parts import Body
from gearcad.solids.tolerance import EDGE_TOLERANCE
from gearcad.solids.walls import AnyWall, ShapedWall
from gearengine.arrays import Floats

AT_EDGES = 0.7
"""The share of the tolerance allowed at the middle of an edge. Inside a triangle the error can
be a third larger, and the STL file rounds each coordinate."""

HEIGHT_DECIMALS = 7
"""Of a millimeter, to which two boundaries in one plane agree."""


class OpenMesh(NamedTuple):
    """Part of a mesh. `boundaries` run along its open edges, the way the adjoining face runs."""

    vertices: Floats
    faces: Any
    boundaries: Sequence[Any]


def triangulate(body: Body, tolerance: float) -> trimesh.Trimesh:
    """A watertight mesh whose vertices lie on the solid's faces."""
    sag = AT_EDGES * tolerance
    if not body.walls:
        return _joined([_kernel_mesh(body.solid.Faces(), sag)])
    if not body.is_cut:
        return triangulate_walls(body.walls, tolerance)
    kept = set(faces := body.solid.Faces())
    teeth = [w for w in body.walls if w.has_teeth and kept.issuperset(map(cq.Face, w.skin.faces))]
    wires = (cq.Wire(wire) for wall in teeth for wire in (wall.skin.bottom, wall.skin.top))
    ends = {edge for wire in wires for edge in wire.Edges()}
    meshed = {cq.Face(face) for wall in teeth for face in wall.skin.faces}
    rest = [face for face in faces if face not in meshed and not _borders(face, ends)]
    return _joined([*(_wall_mesh(wall, sag) for wall in teeth), _kernel_mesh(rest, sag)])


def triangulate_walls(walls: Sequence[AnyWall], tolerance: float) -> trimesh.Trimesh:
    """A watertight mesh of what the walls enclose, before any cuts."""
    return _joined([_wall_mesh(wall, AT_EDGES * tolerance) for wall in walls])


def _borders(face: cq.Face, ends: set[cq.Edge]) -> bool:
    """Whether a face is the flat one at any of these edges."""
    return bool(ends) and face.geomType() == "PLANE" and not ends.isdisjoint(face.Edges())


def _wall_mesh(wall: AnyWall, sag: float) -> OpenMesh:
    if isinstance(wall, ShapedWall):
        return _shaped_mesh(wall, sag)
    points, rising = wall_grid(wall, sag)
    index = np.arange(points.size // 3).reshape(points.shape[:2])
    following = np.roll(index, -1, axis=1)
    a, b, c, d = index[:-1], following[:-1], following[1:], index[1:]  # the corners of each cell
    first = np.stack([a, b, np.where(rising, c, d)], axis=-1)
    second = np.stack([np.where(rising, a, b), c, d], axis=-1)
    triangles, way = np.concatenate([first, second]).reshape(-1, 3), -1 if wall.inward else 1
    boundaries = index[0, ::-way], index[-1, ::way]
    return OpenMesh(points.reshape(-1, 3), triangles[:, ::way], boundaries)


def _shaped_mesh(wall: ShapedWall, sag: float) -> OpenMesh:
    vertices, faces = shaped_family(wall.teeth).triangles(wall.teeth, sag)
    vertices = np.array(vertices)
    for level in (0.0, wall.teeth.blank.length):
        on_flat = np.abs(vertices[:, 2] - level) < EDGE_TOLERANCE
        vertices[on_flat, 2], faces = level, faces[~on_flat[faces].all(axis=1)]
    vertices[:, 2] += wall.start
    mesh = trimesh.Trimesh(vertices, faces, process=False)
    mesh.remove_unreferenced_vertices()
    return _open_mesh(mesh)


def _kernel_mesh(faces: list[cq.Face], sag: float) -> OpenMesh:
    vertices, triangles = zip(*face_meshes(faces, sag), strict=True)
    return _open_mesh(trimesh.Trimesh(*trimesh.util.append_faces(vertices, triangles)))


def _open_mesh(mesh: trimesh.Trimesh) -> OpenMesh:
    open_edges = mesh.edges[trimesh.grouping.group_rows(mesh.edges_sorted, require_count=1)]
    return OpenMesh(mesh.vertices, mesh.faces, list(_loops(open_edges[:, ::-1])))


def _loops(edges: Any) -> Iterator[Any]:
    following = dict(edges.tolist())
    while following:
        loop = [next(iter(following))]
        while (vertex := following.pop(loop[-1])) != loop[0]:
            loop.append(vertex)
        yield np.array(loop)


def _joined(pieces: Sequence[OpenMesh]) -> trimesh.Trimesh:
    """The pieces as one mesh, closed with a flat face at each height where they are open."""
    points = np.concatenate([piece.vertices for piece in pieces])
    faces, boundaries, used = [], defaultdict(list), 0
    for piece in pieces:
        faces.append(used + piece.faces)
        for loop in piece.boundaries:
            boundaries[round(piece.vertices[loop[0], 2], HEIGHT_DECIMALS)].append(used + loop)
        used += len(piece.vertices)
    for loops in boundaries.values():
        polygons = [points[loop, :2] for loop in loops]
        area = sum(x @ np.roll(y, -1) - y @ np.roll(x, -1) for x, y in map(np.transpose, polygons))
        # A face that looks down runs clockwise, and is filled as seen from below.
        filled = manifold3d.triangulate([p * [1, np.sign(area)] for p in polygons])
        faces.append(np.concatenate(loops)[filled])
    return trimesh.Trimesh(points, np.concatenate(faces), process=False)
