"""A closed body that can be moved and cut cheaply."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.transform import Rotation

from gearcad.checks.polyhedron import Polyhedron, transformed
from gearengine.arrays import Floats


@dataclass(frozen=True)
class MovedBody(Polyhedron):
    """A body that knows how it was moved: `frame` takes the file's frame to its own."""

    frame: Floats

    enough_points = 10_000

    def moved(self, matrix: Floats) -> "MovedBody":
        vertices = transformed(matrix, self.vertices)
        return replace(self, vertices=vertices, frame=matrix @ self.frame)

    def corners(self, chosen: NDArray[Any]) -> Floats:
        """The corners of the triangles of these numbers; shape (triangles, 3, 3)."""
        return self.vertices.take(self.faces.take(chosen, axis=0), axis=0)

    def cut_at(self, heights: Floats) -> NDArray[Any]:
        """The numbers of the triangles that planes across Z pass through."""
        low, high, _ = self.extents
        return np.flatnonzero(np.searchsorted(heights, low) < np.searchsorted(heights, high))

    @cached_property
    def facing(self) -> NDArray[Any]:
        """Each triangle's normal, seen along Z: outward part + i · counter-clockwise part.

        Of length 1, but 0 for a triangle that lies across Z.
        """
        x, y, z = self.vertices.T
        (a, b, c), (za, zb, zc) = (x + 1j * y)[self.faces].T, z[self.faces].T
        first, second = b - a, c - a
        across = 1j * (second * (zb - za) - first * (zc - za))
        upright = np.abs(across) > 0.1 * np.abs((np.conj(first) * second).imag)
        return np.asarray(np.sign(across * np.conj(a + b + c)) * upright)


def motion(shift: ArrayLike, turn: float = 0.0) -> Floats:
    """The matrix of a shift, followed by a turn about Z in radians."""
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.from_euler("z", turn).as_matrix()
    matrix[:3, 3] = matrix[:3, :3] @ np.asarray(shift)
    return matrix
