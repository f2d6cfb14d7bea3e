"""A closed body that can be moved and cut cheaply."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.transform import Rotation

from gearcad.checks.polyhedron import Contour, CrossSection, Polyhedron, signed_area
from gearcad.measure.sections import contours, cut_edges
from gearengine.arrays import Floats


@dataclass(frozen=True)
class MovedBody(Polyhedron):
    """A body that knows how it was moved: `frame` takes the file's frame to its own.

    `cuts` keeps the edges of earlier sections: all those of a spur gear pass the same ones.
    """

    frame: Floats
    cuts: dict[bytes, list[NDArray[Any]]] = field(default_factory=dict)

    def moved(self, matrix: Floats) -> "MovedBody":
        vertices = self.vertices @ matrix[:3, :3].T + matrix[:3, 3]
        return replace(self, vertices=vertices, frame=matrix @ self.frame)

    def loops(self, z: float) -> list[Contour]:
        """All contours at a height, with the metal on their left."""
        above = np.packbits(self.vertices[:, 2] > z).tobytes()
        if above not in self.cuts:
            low, high, _ = self.extents
            faces = self.faces.compress((low <= z) & (high > z), axis=0)
            self.cuts[above] = cut_edges(self.vertices, faces, z)
        return contours(self.vertices, self.cuts[above], z)

    def section(self, z: float) -> CrossSection:
        loops = self.loops(z)
        outer = max(loops, key=signed_area, default=np.empty(0, complex))
        return CrossSection(outer, [loop[::-1] for loop in loops if signed_area(loop) < 0])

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
