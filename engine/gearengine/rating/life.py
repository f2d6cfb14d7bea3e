"""Life factors: straight lines on log-log axes through (cycles, factor), level outside."""

from typing import TypeAlias

import numpy as np

from gearengine.arrays import Array
from gearengine.rating.materials import CASE_HARDENED, THROUGH_HARDENED

Curve: TypeAlias = tuple[tuple[float, float], ...]
"""From the static point to the knee, where the factor is 1."""

LAST_CYCLE = 1e10
ROOT_KNEE = 3e6


def pitting_curve(group: str, pitting_allowed: bool) -> Curve:
    """Z_NT of ISO 6336-2."""
    if group not in THROUGH_HARDENED + CASE_HARDENED:
        return (1e5, 1.1 if group == "NV-nitrocarburized" else 1.3), (2e6, 1.0)
    return ((6e5, 1.6), (1e7, 1.3), (1e9, 1.0)) if pitting_allowed else ((1e5, 1.6), (5e7, 1.0))


def root_curve(group: str) -> Curve:
    """Y_NT of ISO 6336-3."""
    if group in THROUGH_HARDENED + CASE_HARDENED:
        return (1e4 if group in THROUGH_HARDENED else 1e3, 2.5), (ROOT_KNEE, 1.0)
    return (1e3, 1.1 if group == "NV-nitrocarburized" else 1.6), (ROOT_KNEE, 1.0)


def life_factor(curve: Curve, cycles: Array, final: float) -> Array:
    """The factor on a curve that falls on from its knee to `final`."""
    points = np.log([*curve, (LAST_CYCLE, final)])
    return np.exp(np.interp(np.log(cycles), points[:, 0], points[:, 1]))


def endurance_share(curve: Curve, cycles: Array) -> Array:
    """How far the cycles are along a life curve: 0 at the static point, 1 from its knee on."""
    return np.interp(np.log(cycles), np.log([curve[0][0], curve[-1][0]]), [0.0, 1.0])
