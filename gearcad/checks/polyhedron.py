"""One part's triangles, and their sections."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

import manifold3d
import numpy as np
from scipy.spatial import KDTree

from gearcad.checks.sections import Contour, Floats, Indices, contours, cut_edges, signed_area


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
    """If set, longer contours are thinned."""

    @cached_property
    def manifold(self) -> manifold3d.Manifold:
        """The same body, for volumes and intersections."""
        vertices, faces = np.array(self.vertices, order="C"), self.faces.astype(np.uint64, "C")
        return manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))

    @cached_property
    def bounds(self) -> Floats:
        """The lowest and the highest x, y and z; shape (2, 3)."""
        return np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])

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
            low, high, _ = self.extents
            faces = self.faces.compress((low <= z) & (high > z), axis=0).astype(np.int64)
            self.cuts[above] = cut_edges(self.vertices, faces, z, self.enough_points)
        return contours(self.vertices, self.cuts[above], z)

    def section(self, z: float) -> CrossSection:
        """The outer contour and the holes at a height."""
        loops = self.loops(z)
        outer = max(loops, key=signed_area, default=np.empty(0, complex))
        return CrossSection(outer, [loop[::-1] for loop in loops if signed_area(loop) < 0])


def transformed(matrix: Floats, points: Floats) -> Floats:
    """Points of shape (..., 3), moved by a 4 by 4 matrix."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as twice its area; from shape (triangles, 3, 3)."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
