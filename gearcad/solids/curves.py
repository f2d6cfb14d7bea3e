"""Plane curves for outlines. Points are complex numbers x + iy, in mm."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from gearengine.arrays import Floats

Points: TypeAlias = NDArray[Any]

DEGREE = 5
MOST_REFINEMENTS = 40


@dataclass(frozen=True)
class Arc:
    """Counter-clockwise about the origin, from angle `start` through `sweep`, in radians."""

    radius: float
    start: float
    sweep: float


@dataclass(frozen=True)
class Line:
    start: complex
    end: complex


@dataclass(frozen=True)
class Spline:
    """A clamped B-spline whose parameter runs from 0 to 1."""

    poles: Points
    knots: Floats
    degree: int

    def mirrored(self) -> "Spline":
        """Reflected in the X axis and reversed, so that it still runs counter-clockwise."""
        return Spline(np.conj(self.poles[::-1]), 1 - self.knots[::-1], self.degree)

    def starting_at(self, point: complex) -> "Spline":
        return replace(self, poles=np.concatenate([[point], self.poles[1:]]))


Curve: TypeAlias = Arc | Line | Spline


@dataclass(frozen=True)
class Outline:
    """A closed counter-clockwise outline: `curves`, repeated `count` times around the origin."""

    curves: tuple[Curve, ...]
    count: int = 1


def fit_spline(exact: Callable[[Floats], Points], tolerance: float) -> Spline:
    """Interpolate a curve over 0..1, halving the worst spans until it is within `tolerance`."""
    nodes = np.linspace(0.0, 1.0, DEGREE + 1)
    for _ in range(MOST_REFINEMENTS):
        spline = make_interp_spline(nodes, exact(nodes), k=DEGREE)
        probes = nodes[:-1, None] + np.diff(nodes)[:, None] * np.array([0.1, 0.3, 0.5, 0.7, 0.9])
        errors = np.abs(spline(probes) - exact(probes)).max(axis=1)
        if errors.max() <= tolerance:
            return Spline(spline.c, spline.t, DEGREE)
        split = errors > max(tolerance, errors.max() / 8)
        nodes = np.sort(np.concatenate([nodes, probes[split, 2]]))
    raise ArithmeticError(f"no spline fits the curve within {tolerance:g} mm")
