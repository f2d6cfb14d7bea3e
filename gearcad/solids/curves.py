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
    """An arc about the origin, from angle `start` counter-clockwise through `sweep`, in radians.

    The arc on a tooth's tip `is_tip`: crowning moves both its ends inward.
    """

    radius: float
    start: float
    sweep: float
    is_tip: bool = False


@dataclass(frozen=True)
class Line:
    """A straight line between two points."""

    start: complex
    end: complex


@dataclass(frozen=True)
class SplineCurve:
    """A clamped B-spline whose parameter runs from 0 to 1.

    `crowned` says, for its first and last pole, how far crowning turns it counter-clockwise: 1
    or -1 on a flank, 0 at the root. The poles between follow in proportion.
    """

    poles: Points
    knots: Floats
    degree: int
    crowned: tuple[int, int] = (0, 0)

    def mirrored(self) -> "SplineCurve":
        """The curve reflected in the X axis and reversed, to run counter-clockwise still."""
        crowned = (-self.crowned[1], -self.crowned[0])
        return SplineCurve(np.conj(self.poles[::-1]), 1 - self.knots[::-1], self.degree, crowned)

    def starting_at(self, point: complex) -> "SplineCurve":
        """The same curve with its first pole moved to a point."""
        return replace(self, poles=np.concatenate([[point], self.poles[1:]]))


Curve: TypeAlias = Arc | Line | SplineCurve


@dataclass(frozen=True)
class Outline:
    """A closed counter-clockwise outline: `curves`, repeated `count` times around the origin."""

    curves: tuple[Curve, ...]
    count: int = 1


def fit_spline(exact: Callable[[Floats], Points], tolerance: float) -> SplineCurve:
    """Interpolate a curve over 0..1, halving the worst spans until it is within `tolerance`.

    `exact` may add a last axis, for several curves that must share their knots.
    """
    nodes = np.linspace(0.0, 1.0, DEGREE + 1)
    for _ in range(MOST_REFINEMENTS):
        spline = make_interp_spline(nodes, exact(nodes), k=DEGREE)
        probes = nodes[:-1, None] + np.diff(nodes)[:, None] * np.array([0.1, 0.3, 0.5, 0.7, 0.9])
        errors = np.abs(spline(probes) - exact(probes)).reshape(len(probes), -1).max(axis=1)
        if errors.max() <= tolerance:
            return SplineCurve(spline.c, spline.t, DEGREE)
        split = errors > max(tolerance, errors.max() / 8)
        nodes = np.sort(np.concatenate([nodes, probes[split, 2]]))
    raise ArithmeticError(f"no spline fits the curve within {tolerance:g} mm")
