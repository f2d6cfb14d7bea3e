"""A position and a rotation in space. Lengths in mm, angles in degrees."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from gearengine.arrays import Floats

Vector: TypeAlias = tuple[float, float, float]


@dataclass(frozen=True)
class Frame:
    """An origin and two unit axes at right angles. `outer @ inner` places one within the other."""

    origin: Vector = (0.0, 0.0, 0.0)
    x_axis: Vector = (1.0, 0.0, 0.0)
    z_axis: Vector = (0.0, 0.0, 1.0)

    @classmethod
    def at(cls, x: float = 0.0, y: float = 0.0, z: float = 0.0, angle: float = 0.0) -> "Frame":
        """A frame whose Z is parallel to the outer one's, turned counter-clockwise about it."""
        turn = math.radians(angle)
        return cls((x, y, z), (math.cos(turn), math.sin(turn), 0.0))

    @property
    def matrix(self) -> Floats:
        """The 4 by 4 matrix that takes points from this frame to the outer one."""
        (a, b, c), (d, e, f) = self.z_axis, self.x_axis
        y_axis = (b * f - c * e, c * d - a * f, a * e - b * d)
        rows = zip(self.x_axis, y_axis, self.z_axis, self.origin, strict=True)
        return np.array([*rows, (0.0, 0.0, 0.0, 1.0)]) + 0.0

    @property
    def is_square(self) -> bool:
        """Whether its axes are unit vectors at right angles."""
        axes = np.array([self.x_axis, self.z_axis])
        return bool(np.abs(axes @ axes.T - np.eye(2)).max() < 1e-9)

    @property
    def inverse(self) -> "Frame":
        """The outer frame, in this one."""
        rows = self.matrix[:3, :3]
        origin, x_axis, z_axis = (
            tuple(row.tolist()) for row in (-rows.T @ self.origin, *rows[::2])
        )
        return Frame(origin, x_axis, z_axis)

    def rounded(self) -> "Frame":
        """The same frame without round-off, so that frames which should be equal are."""
        (x, y, z), (a, b, c), (d, e, f) = self.origin, self.x_axis, self.z_axis
        return Frame(
            (round(x, 9) + 0.0, round(y, 9) + 0.0, round(z, 9) + 0.0),
            (round(a, 14) + 0.0, round(b, 14) + 0.0, round(c, 14) + 0.0),
            (round(d, 14) + 0.0, round(e, 14) + 0.0, round(f, 14) + 0.0),
        )

    def __matmul__(self, inner: "Frame") -> "Frame":
        x_axis, _, z_axis, origin = map(tuple, (self.matrix @ inner.matrix)[:3].T.tolist())
        return Frame(origin, x_axis, z_axis)

    def locate(self, other: "Frame") -> Vector:
        """The origin of another frame, in this one."""
        x, y, z = (np.subtract(other.origin, self.origin) @ self.matrix[:3, :3]).tolist()
        return x, y, z
