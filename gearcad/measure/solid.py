"""Join loose triangles into closed bodies that can be moved cheaply."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import trimesh
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from gearcad.checks.body import Body, Section, signed_area
from gearcad.measure.reading import Triangles
from gearcad.measure.sections import contours, cut_edges
from gearengine.arrays import Floats
from gearengine.errors import InputError

CRACK = 1e-5
"""Share of a part's size up to which corners that should be one may lie apart."""


MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)


@dataclass(frozen=True)
class Solid(Body):
    """A body that knows how it was moved: `frame` takes the file's frame to its own.

    `cuts` keeps the edges of earlier sections: all those of a spur gear pass the same ones.
    """

    frame: Floats
    cuts: dict[bytes, list[NDArray[Any]]] = field(default_factory=dict)

    def moved(self, matrix: Floats) -> "Solid":
        vertices = np.asarray(self.mesh.vertices) @ matrix[:3, :3].T + matrix[:3, 3]
        mesh = trimesh.Trimesh(vertices, self.mesh.faces, process=False)
        return replace(self, mesh=mesh, frame=matrix @ self.frame)

    def section(self, z: float) -> Section:
        vertices = np.asarray(self.mesh.vertices)
        above = np.packbits(vertices[:, 2] > z).tobytes()
        if above not in self.cuts:
            low, high, _ = self.extents
            faces = np.asarray(self.mesh.faces)[(low <= z) & (high > z)]
            self.cuts[above] = cut_edges(vertices, faces, z)
        loops = contours(vertices, self.cuts[above], z)
        outer = max(loops, key=signed_area, default=np.empty(0, complex))
        return Section(outer, [loop[::-1] for loop in loops if signed_area(loop) < 0])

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


def closed_bodies(triangles: Triangles, most: int) -> tuple[list[Solid], int]:
    """The `most` largest bodies, and how many there are. Raises `InputError` if one is open."""
    vertices, faces = _joined(triangles.vertices, triangles.faces)
    if not _is_closed(faces):
        vertices, faces = _joined(_without_cracks(vertices), faces)
        if not _is_closed(faces):
            raise InputError(_fault(faces))
    body = _groups(faces[:, :2].ravel(), faces[:, 1:].ravel(), len(vertices))[faces[:, 0]]
    corners = (vertices - vertices.mean(axis=0))[faces]
    volumes = np.bincount(body, np.einsum("ij,ij->i", corners[:, 0], area_vectors(corners)))
    if volumes.sum() < 0:  # inside out, as a mirrored export leaves it
        faces, volumes = faces[:, ::-1], -volumes
    count, solids = int(np.count_nonzero(volumes > 0)), []
    for number in np.argsort(-volumes)[: min(most, count)]:
        solids.append(
            Solid(trimesh.Trimesh(vertices, faces[body == number], process=False), np.eye(4))
        )
    return solids, count


def _is_closed(faces: NDArray[Any]) -> bool:
    """Whether every edge is run through as often one way as the other."""
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    return len(faces) > 0 and np.array_equal(np.sort(start << 32 | end), np.sort(end << 32 | start))


def _groups(first: NDArray[Any], second: NDArray[Any], count: int) -> NDArray[Any]:
    """A number for each of `count` corners, the same for all that are linked."""
    links = coo_array((np.ones(len(first), bool), (first, second)), shape=(count, count))
    return np.asarray(connected_components(links, directed=False)[1])


def _joined(vertices: Floats, faces: NDArray[Any]) -> tuple[Floats, NDArray[Any]]:
    """With equal corners made one, and without the triangles that have two of them."""
    steps = np.rint((vertices - vertices.min()) * (2**40 / (np.ptp(vertices) or 1.0)))
    # One 64-bit key for each corner sorts several times faster than three coordinates.
    keys = steps.astype(np.uint64) @ MIXERS
    order = np.argsort(keys)
    fresh = np.r_[True, np.diff(keys[order]) != 0]
    same = np.empty(len(order), np.int64)
    same[order] = order[fresh][np.cumsum(fresh) - 1]
    kept = same == np.arange(len(same))
    faces = (np.cumsum(kept) - 1)[same[faces]]
    return vertices[kept], faces[np.all(faces != np.roll(faces, 1, axis=1), axis=1)]


def _without_cracks(vertices: Floats) -> Floats:
    reach, count = CRACK * float(np.ptp(vertices, axis=0).max()), len(vertices)
    _, near = KDTree(vertices).query(vertices, k=12, distance_upper_bound=reach or 1.0)
    own, column = np.nonzero(near < count)
    group = _groups(own, near[own, column], count)
    return np.asarray(vertices[np.unique(group, return_index=True)[1][group]])


def _fault(faces: NDArray[Any]) -> str:
    edges = np.sort(np.column_stack([faces.ravel(), np.roll(faces, 1, axis=1).ravel()]), axis=1)
    _, uses = np.unique(edges[:, 0] << 32 | edges[:, 1], return_counts=True)
    if not len(faces):
        cause = "its triangles have no area"
    elif loose := np.count_nonzero(uses % 2):
        cause = f"it is not watertight, as {loose} edges border a hole"
    else:
        cause = "some of its triangles face inward"
    return f"the surface is broken: {cause}; repair it, or export it again as one solid"
