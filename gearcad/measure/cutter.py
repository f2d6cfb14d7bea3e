"""Find the rack cutter that comes nearest a measured gear's root."""

import math
from dataclasses import replace

import numpy as np
import shapely

from gearcad.checks.polyhedron import Contour
from gearcad.measure.survey import GearSurvey
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction
from gearengine.gears.cylindrical.rack_cutter import largest_root_radius


def fit_cutter(gear: Gear, survey: GearSurvey) -> tuple[Gear, float | None]:
    """The gear with the best-fitting cutter tip radius, and its root's distance from the file's.

    The distance is in mm, and None if no rack cutter leaves such teeth.
    """
    largest = max(float(largest_root_radius(gear.dedendum, gear.pressure_angle)), 0.0)
    fullest = math.floor(largest * 1e3) / 1e3
    roots = survey.profile[np.abs(survey.profile) < survey.flanks.lowest + 0.1 * gear.module]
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


def _tooth_side(gear: Gear) -> Contour | None:
    """From the middle of the gap to the tip."""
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
