"""Join loose triangles into closed bodies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from gearcad.checks.polyhedron import area_vectors
from gearcad.measure.reading import Triangles
from gearcad.measure.solid import Solid
from gearengine.arrays import Floats
from gearengine.errors import InputError

CRACK = 1e-5
"""Share of a part's size up to which corners that should be one may lie apart."""

MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)


def closed_bodies(triangles: Triangles, most: int) -> tuple[list[Solid], int]:
    """The `most` largest bodies, and how many there are. Raises `InputError` if one is open."""
    vertices, faces = _joined(triangles.vertices, triangles.faces)
    if not _is_closed(faces):
        vertices, faces = _joined(_without_cracks(vertices), faces)
        if not _is_closed(faces):
            raise InputError(_fault(faces))
    body = _groups(faces[:, :2].ravel(), faces[:, 1:].ravel(), len(vertices))[faces[:, 0]]
    corners = (vertices - vertices.mean(axis=0)).take(faces, axis=0)
    volumes = np.bincount(body, np.einsum("ij,ij->i", corners[:, 0], area_vectors(corners)))
    if volumes.sum() < 0:  # inside out, as a mirrored export leaves it
        faces, volumes = faces[:, ::-1], -volumes
    count = int(np.count_nonzero(volumes > 0))
    largest = np.argsort(-volumes)[: min(most, count)]
    return [Solid(vertices, faces[body == number], np.eye(4)) for number in largest], count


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
