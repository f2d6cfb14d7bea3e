"""A closed body that can be moved and cut cheaply."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearcad.checks.polyhedron import Contour, Indices, Polyhedron, transformed
from gearengine.arrays import Floats


@dataclass(frozen=True)
class MovedBody(Polyhedron):
    """A body that knows how it was moved: `frame` takes the file's frame to its own."""

    frame: Floats

    enough_points = 10_000

    def moved(self, matrix: Floats) -> "MovedBody":
        """The body after a motion, which is a 4 by 4 matrix."""
        return replace(self, vertices=transformed(matrix, self.vertices), frame=matrix @ self.frame)

    def corners(self, chosen: Indices) -> Floats:
        """The corners of the triangles of these numbers; shape (triangles, 3, 3)."""
        return self.vertices.take(self.faces.take(chosen, axis=0), axis=0)

    def cut_at(self, heights: Floats) -> Indices:
        """The numbers of the triangles that planes across Z pass through."""
        low, high, _ = self.extents
        return np.flatnonzero(np.searchsorted(heights, low) < np.searchsorted(heights, high))

    @cached_property
    def facing(self) -> Contour:
        """Each triangle's normal, seen along Z: outward part + i · counter-clockwise part.

        Of length 1, but 0 for a triangle that lies across Z.
        """
        x, y, z = self.vertices.T
        (a, b, c), (za, zb, zc) = (x + 1j * y)[self.faces].T, z[self.faces].T
        first, second = b - a, c - a
        across = 1j * (second * (zb - za) - first * (zc - za))
        upright = np.abs(across) > 0.1 * np.abs((np.conj(first) * second).imag)
        return np.asarray(np.sign(across * np.conj(a + b + c)) * upright)
