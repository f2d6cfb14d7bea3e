"""How an outline travels along Z: it may turn, shrink, and have its teeth thinned."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from gearcad.solids.curves import Points, SplineCurve, fit_spline
from gearcad.solids.tolerance import HELIX_FIT
from gearengine.arrays import Floats

Parabola = tuple[float, float, float]
"""The three Bezier control values of a quantity that changes along a sweep."""


def on_parabola(controls: Parabola, t: Any) -> Any:
    """The value at `t`, from 0 to 1, which may be an array."""
    return controls[0] * (1 - t) ** 2 + 2 * controls[1] * t * (1 - t) + controls[2] * t**2


@dataclass(frozen=True)
class Sweep:
    """One length of an outline's travel, from height `start` through `length`, in mm.

    The outline starts turned by `angle` and turns on by `twist`, in radians counter-clockwise.
    `scales` multiply its size at both ends. `thinning` is the angle by which crowning and helix
    correction turn each flank toward its tooth's middle. `radius` is that of the outermost point.
    A `rounded` sweep of a circle is a fillet: its size changes along a hollow quarter circle.
    """

    start: float
    length: float
    radius: float
    angle: float = 0.0
    twist: float = 0.0
    scales: tuple[float, float] = (1.0, 1.0)
    thinning: Parabola = (0.0, 0.0, 0.0)
    rounded: bool = False

    @property
    def is_ruled(self) -> bool:
        """Whether every point of the outline travels in a straight line."""
        return not (self.twist or self.rounded) and len(set(self.thinning)) == 1

    @cached_property
    def motion(self) -> SplineCurve:
        """The complex factor that moves a point; its poles have a column for each `crowned`."""

        def exact(t: Any) -> Points:
            t = t[..., None]
            angles = self.angle + self.twist * t + np.arange(-1, 2) * on_parabola(self.thinning, t)
            return (self.scales[0] * (1 - t) + self.scales[1] * t) * np.exp(1j * angles)

        if self.is_ruled:
            return SplineCurve(exact(np.array([0.0, 1.0])), np.array([0.0, 0.0, 1.0, 1.0]), 1)
        return fit_spline(exact, HELIX_FIT / self.radius)

    def factors(self, crowned: float) -> Points:
        """The poles of `motion` for a point that takes this share, -1 to 1, of the thinning."""
        back, plain, forth = self.motion.poles.T
        return plain + abs(crowned) * ((forth if crowned > 0 else back) - plain)

    @cached_property
    def heights(self) -> Floats:
        """The height of each pole of `motion` that makes z rise evenly (Greville abscissae)."""
        knots, degree = self.motion.knots, self.motion.degree
        windows = np.lib.stride_tricks.sliding_window_view(knots[1:-1], degree)
        return self.start + self.length * windows.mean(axis=1)
