"""Join loose triangles into closed bodies that can be moved cheaply."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray

from gearcad.checks.body import Body
from gearcad.measure.reading import Triangles
from gearengine.arrays import Floats
from gearengine.errors import InputError

CRACK = 1e-5
"""Share of a part's size up to which corners that should be one may lie apart."""


@dataclass(frozen=True)
class Solid(Body):
    """A body that keeps its manifold when moved. `frame` takes the file's frame to its own."""

    kept: Any
    frame: Floats

    @cached_property
    def manifold(self) -> Any:
        return self.kept

    def moved(self, matrix: Floats) -> "Solid":
        vertices = np.asarray(self.mesh.vertices) @ matrix[:3, :3].T + matrix[:3, 3]
        mesh = trimesh.Trimesh(vertices, self.mesh.faces, process=False)
        return Solid(mesh, self.kept.transform(matrix[:3]), matrix @ self.frame)

    def corners(self, chosen: NDArray[Any]) -> Floats:
        """The corners of some triangles; shape (triangles, 3, 3)."""
        return np.asarray(self.mesh.vertices)[np.asarray(self.mesh.faces)[chosen]]

    def cut_at(self, heights: Floats) -> Floats:
        """The corners of the triangles that planes across Z pass through."""
        low, high, _ = self.extents
        return self.corners(np.searchsorted(heights, low) < np.searchsorted(heights, high))


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as twice its area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def facing(corners: Floats) -> NDArray[Any]:
    """Each triangle's normal, seen along Z: outward part + i · counter-clockwise part.

    Of length 1, but 0 for a triangle that lies across Z.
    """
    normals = area_vectors(corners)
    across = normals[:, 0] + 1j * normals[:, 1]
    upright = np.abs(across) > 0.1 * np.abs(normals[:, 2])
    middle = corners[:, :, 0].sum(axis=1) + 1j * corners[:, :, 1].sum(axis=1)
    return np.where(upright, np.exp(1j * np.angle(across * np.conj(middle))), 0)


def closed_bodies(triangles: Triangles) -> list[Solid]:
    """The separate bodies, largest first. Raises `InputError` if the surface is not closed."""
    vertices, faces = _joined(triangles.vertices, triangles.faces)
    whole = _manifold(vertices, faces)
    if whole.is_empty():
        vertices, faces = _joined(_without_cracks(vertices), faces)
        whole = _manifold(vertices, faces)
    if whole.is_empty():
        raise InputError(_fault(faces))
    if whole.volume() < 0:  # inside out, as a mirrored export leaves it
        faces = faces[:, ::-1]
        whole = _manifold(vertices, faces)
    pieces = whole.decompose()
    if len(pieces) == 1:
        return [Solid(trimesh.Trimesh(vertices, faces, process=False), whole, np.eye(4))]
    pieces = sorted((p for p in pieces if p.volume() > 0), key=lambda piece: -piece.volume())
    return [_solid(piece) for piece in pieces]


def _solid(piece: Any) -> Solid:
    mesh = piece.to_mesh64()
    vertices, faces = np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.int64)
    return Solid(trimesh.Trimesh(vertices, faces, process=False), piece, np.eye(4))


def _manifold(vertices: Floats, faces: NDArray[Any]) -> Any:
    return manifold3d.Manifold(manifold3d.Mesh64(vertices, faces.astype(np.uint64, order="C")))


def _joined(vertices: Floats, faces: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
    """With equal corners made one, and without the triangles that have two of them."""
    steps = (vertices - vertices.min(axis=0)) / (np.ptp(vertices) or 1.0) * 2**31
    x, y, z = np.rint(steps).astype(np.int64).T
    plan = x << 32 | y
    order = np.lexsort((z, plan))
    fresh = np.r_[True, (np.diff(plan[order]) != 0) | (np.diff(z[order]) != 0)]
    number = np.empty(len(order), np.int64)
    number[order] = np.cumsum(fresh) - 1
    faces = number[faces]
    return vertices[order[fresh]], faces[np.all(faces != np.roll(faces, 1, axis=1), axis=1)]


def _without_cracks(vertices: Floats) -> Floats:
    from scipy.spatial import KDTree

    reach = CRACK * float(np.ptp(vertices, axis=0).max())
    _, near = KDTree(vertices).query(vertices, k=12, distance_upper_bound=reach or 1.0)
    return np.asarray(vertices[near.min(axis=1)])


def _fault(faces: NDArray[Any]) -> str:
    edges = np.sort(np.column_stack([faces.ravel(), np.roll(faces, 1, axis=1).ravel()]), axis=1)
    _, uses = np.unique(edges[:, 0] << 32 | edges[:, 1], return_counts=True)
    if not len(faces):
        cause = "its triangles have no area"
    elif loose := np.count_nonzero(uses % 2):
        cause = f"it is not watertight, as {loose} edges border a hole"
    else:
        cause = "its triangles face both ways, or its bodies share faces"
    return f"the surface is broken: {cause}; repair it, or export it again as one solid"
