"""Find the rack cutter that comes nearest a measured gear's root."""

import math
from dataclasses import replace

import numpy as np
import shapely

from gearcad.checks.polyhedron import Contour
from gearcad.measure.fitting import FittedGear
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction
from gearengine.gears.cylindrical.rack_cutter import largest_root_radius


def fit_cutter(gear: Gear, fitted: FittedGear) -> tuple[Gear, float | None]:
    """The gear with the best-fitting cutter tip radius, and its root's distance from the file's.

    The distance is in mm, and None if no rack cutter leaves such teeth.
    """
    fullest = fullest_root_radius(float(gear.dedendum), float(gear.pressure_angle))
    roots = fitted.profile[np.abs(fitted.profile) < fitted.flanks.lowest + 0.1 * gear.module]
    points = shapely.points(roots.real, roots.imag)

    def distances(radius: float) -> Floats:
        side = _tooth_side(replace(gear, root_radius=radius))
        if side is None:
            return np.array([np.inf])
        return np.asarray(shapely.distance(shapely.linestrings(side.real, side.imag), points))

    def best_of(radii: Floats) -> float:
        allowed = np.unique(np.clip(np.round(radii, 2), 0, fullest)).tolist()
        return float(min(allowed, key=lambda radius: float(np.sum(distances(radius) ** 2))))

    radius = best_of(best_of(np.arange(0, 1.5, 0.08)) + np.arange(-5, 6) / 100)
    off = float(distances(radius).max(initial=0.0))
    return replace(gear, root_radius=radius), off if math.isfinite(off) else None


def fullest_root_radius(dedendum: float, pressure_angle: float) -> float:
    """The largest cutter tip radius that fits, in modules, rounded down to three decimals."""
    return max(math.floor(largest_root_radius(dedendum, pressure_angle) * 1e3) / 1e3, 0.0)


def _tooth_side(gear: Gear) -> Contour | None:
    """Points from the middle of the gap to the tip; None if there is no such outline."""
    with np.errstate(all="ignore"):
        try:
            meeting = junction(gear)
        except ValueError:
            return None
        fillet = fillet_points(gear, np.linspace(0, meeting.slope, 60))
        angles = np.linspace(math.pi / float(gear.teeth), np.angle(fillet[0]), 8)
        flank = flank_points(gear, np.linspace(meeting.roll, gear.tip_roll, 60))
    side = np.r_[np.abs(fillet[0]) * np.exp(1j * angles), fillet, flank]
    return side if np.isfinite(side).all() else None
