"""One part's triangles, their sections, and the measures of a section's contours."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import manifold3d
import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.spatial import KDTree

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

Contour = NDArray[Any]
"""Points in a plane, as complex numbers x + iy; most often a closed polygon, counter-clockwise."""

CORNER = 0.03
"""Radians that a contour must turn at a point for that to be kept when it is thinned."""


class CrossSection(NamedTuple):
    """A cut across Z: the largest contour, which is empty if the cut misses, and the holes."""

    outer: Contour
    holes: list[Contour]


@dataclass(frozen=True)
class Polyhedron:
    """A watertight mesh in its part's frame.

    `cuts` keeps the edges of earlier sections: all those of a spur gear pass the same ones.
    """

    vertices: Floats
    faces: Indices
    cuts: dict[bytes, list[Indices]] = field(default_factory=dict, kw_only=True, repr=False)

    enough_points: ClassVar[int | None] = None
    """If set, a longer contour keeps only some of the points on its smooth stretches."""

    @cached_property
    def manifold(self) -> manifold3d.Manifold:
        """The same body, for volumes and intersections."""
        vertices, faces = np.array(self.vertices, order="C"), self.faces.astype(np.uint64, "C")
        return manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))

    @cached_property
    def volume(self) -> float:
        """What the triangles enclose; negative if they face inward."""
        a, b, c = self.vertices.T.take(self.faces.T, axis=1).swapaxes(0, 1)
        return float(np.sum(a * np.cross(b - a, c - a, axis=0)) / 6)

    @property
    def area(self) -> float:
        """Of all triangles together."""
        return float(np.linalg.norm(area_vectors(self.vertices[self.faces]), axis=1).sum() / 2)

    @property
    def edges(self) -> tuple[Indices, Indices]:
        """The vertices at which each side of each triangle starts and ends."""
        return self.faces.ravel(), np.roll(self.faces, -1, axis=1).ravel()

    @cached_property
    def is_closed(self) -> bool:
        """Whether each edge belongs to just two triangles, which run along it in opposite ways."""
        starts, ends = self.edges
        forth, back = np.sort(starts << 32 | ends), np.sort(ends << 32 | starts)
        return bool((starts != ends).all() and np.diff(forth).all() and (forth == back).all())

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z; shape (2, 3)."""
        columns = np.ascontiguousarray(self.vertices.T)
        return np.array([columns.min(axis=1), columns.max(axis=1)])

    @cached_property
    def extents(self) -> tuple[Floats, Floats, Floats]:
        """For each triangle: its lowest z, its highest z, and its largest radius."""
        x, y, z = self.vertices.T
        heights, radii = z.take(self.faces.T), np.hypot(x, y).take(self.faces.T)
        return heights.min(axis=0), heights.max(axis=0), radii.max(axis=0)

    @cached_property
    def _vertex_tree(self) -> KDTree:
        return KDTree(self.vertices, balanced_tree=False)

    def vertex_distance(self, points: Floats) -> float:
        """The largest distance of any of the points from its nearest vertex."""
        return float(self._vertex_tree.query(points)[0].max())

    def levels(self, beyond: float = 0.0) -> Floats:
        """The heights, rising, of the flat faces across Z that reach past a radius."""
        low, high, radius = self.extents
        return np.unique(low[(low == high) & (radius > beyond)])

    def loops(self, z: float) -> list[Contour]:
        """All contours at a height, with the metal on their left."""
        above = np.packbits(self.vertices[:, 2] > z).tobytes()
        if above not in self.cuts:
            self.cuts[above] = list(self._cut_edges(z))
        loops = (self._points(edges, z) for edges in self.cuts[above])
        distinct = (loop[loop != np.roll(loop, 1)] for loop in loops)
        return [loop for loop in distinct if len(loop) >= 3]

    def section(self, z: float) -> CrossSection:
        """The outer contour and the holes at a height."""
        loops = self.loops(z)
        outer = max(loops, key=signed_area, default=np.empty(0, complex))
        return CrossSection(outer, [loop[::-1] for loop in loops if signed_area(loop) < 0])

    def _cut_edges(self, z: float) -> Iterator[Indices]:
        """For each contour, the lower and upper corners of the edges it passes; shape (2, n)."""
        low, high, _ = self.extents
        faces = self.faces.compress((low <= z) & (high > z), axis=0).astype(np.int64)
        above = (self.vertices[:, 2] > z)[faces]
        following, next_above = np.roll(faces, -1, axis=1), np.roll(above, -1, axis=1)
        down, up = np.flatnonzero(above & ~next_above), np.flatnonzero(~above & next_above)
        # A triangle's piece runs from its falling edge to its rising one, which falls in the next.
        edges = np.array([following.take(down), faces.take(down)])
        successor = np.empty(len(faces), np.int64)
        ends = faces.take(up) << 32 | following.take(up)
        successor[np.argsort(ends)] = np.argsort(edges[0] << 32 | edges[1])

        links, enough = successor.tolist(), self.enough_points
        for at in range(len(links)):
            chain = []
            while (ahead := links[at]) >= 0:
                chain.append(at)
                links[at], at = -1, ahead
            if chain:
                loop = edges.take(chain, axis=1)
                yield loop[:, _kept_points(self._points(loop, z), enough)] if enough else loop

    def _points(self, edges: Indices, z: float) -> Contour:
        a, b = self.vertices.take(edges, axis=0)
        points = a + (b - a) * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None]
        return np.asarray(points[:, 0] + 1j * points[:, 1])


def transformed(matrix: Floats, points: Floats) -> Floats:
    """Points of shape (..., 3), moved by a 4 by 4 matrix."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as twice its area; from shape (triangles, 3, 3)."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])


def polygon(contour: Contour) -> shapely.Polygon:
    """The contour as a shapely polygon."""
    return shapely.Polygon(np.column_stack([contour.real, contour.imag]))


def signed_area(contour: Contour) -> float:
    """The area within a contour; negative if that runs clockwise."""
    return float(np.sum(np.conj(contour) * np.roll(contour, -1)).imag / 2)


def centroid(contour: Contour) -> complex:
    """The center of the area within a contour."""
    return complex(*polygon(contour).centroid.coords[0])


def least_radius(contour: Contour) -> float:
    """Distance from the origin to the nearest point of the contour."""
    return float(polygon(contour).exterior.distance(shapely.Point(0, 0)))


def crossing(start: Contour, end: Contour, radius: Floats) -> Contour:
    """Where segments cross circles; one end of each lies inside its circle and one outside."""
    step = end - start
    length_squared, toward = np.abs(step) ** 2, (np.conj(start) * step).real
    root = np.sqrt(np.maximum(toward**2 - length_squared * (np.abs(start) ** 2 - radius**2), 0))
    outward = np.abs(end) > np.abs(start)
    return start + step * (np.where(outward, root, -root) - toward) / length_squared


def spread(first: Indices, last: Indices) -> tuple[Indices, Indices]:
    """Each whole number in ranges that stop before `last`: the index of its range, and itself."""
    runs = last - first
    owner = np.repeat(np.arange(len(runs)), runs)
    return owner, np.arange(len(owner)) + (last - np.cumsum(runs))[owner]


def _kept_points(loop: Contour, enough: int) -> NDArray[np.bool_]:
    """Which points to keep: corners, the ends of long edges, and about `enough` of the others."""
    stride = max(len(loop) // enough, 1)
    steps = np.roll(loop, -1) - loop
    long = np.abs(steps) > np.abs(steps).sum() / enough
    turns = np.abs(np.angle(steps * np.conj(np.roll(steps, 1)))) > CORNER
    return np.asarray((np.arange(len(loop)) % stride == 0) | turns | long | np.roll(long, 1))
