"""From a reading to a whole gear: shift against thinning, and the cutter that fits the root."""

import math
from dataclasses import replace

import numpy as np
import shapely

from gearcad.checks.polyhedron import Contour
from gearcad.measure.survey import Survey
from gearengine.arrays import Floats
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.outline import fillet_points, flank_points, junction
from gearengine.geometry.rack import largest_root_radius

MOST_THINNING = 0.25
"""Modules of shift that a cutter is fed deeper for backlash, at most."""

DEEPEST_USUAL_ROOT = 1.26
"""Modules. A deeper root under a tall tip speaks for long teeth rather than for thinned ones."""


def split_shift(cut: Gear, given: float | None, blur: float) -> tuple[Gear, str]:
    """The same teeth with shift and thickness allowance told apart, and what that assumed.

    `blur` is the shift, in modules, that the measurement cannot resolve.
    """
    whole, excess = float(cut.shift), float(cut.addendum) - 1
    by_tip = whole + excess
    usual_root = cut.dedendum < DEEPEST_USUAL_ROOT or abs(by_tip) < 1e-3
    if given is not None:
        if not 0.1 <= cut.addendum + whole - given <= 3:
            raise InputError(
                f"a shift of {given:g} does not fit the tip diameter; it must be from "
                f"{by_tip - 2:.3f} to {by_tip + 0.9:.3f}"
            )
        shift, assumed = given, ""
    elif abs(excess) <= blur:
        shift = whole = by_tip
        assumed = "no thinning for backlash, as the tooth thickness and an addendum of 1 agree"
    elif 0 < excess < MOST_THINNING and usual_root:
        shift = by_tip
        assumed = "an addendum of 1 gives the shift; the rest of the thickness is an allowance"
    else:
        shift = whole
        assumed = "no thinning for backlash, so the tooth thickness gives the shift"
    gear = replace(
        cut,
        shift=shift,
        addendum=cut.addendum + cut.shift - shift,
        dedendum=cut.dedendum - cut.shift + whole,
        thickness_allowance=(whole - shift) * 2 * cut.module * math.tan(cut.alpha_n),
    )
    return gear, assumed


def fit_cutter(gear: Gear, survey: Survey) -> tuple[Gear, float | None]:
    """With the cutter's tip radius that comes nearest the root; and how far it stays off, mm.

    That is None if no rack cutter leaves such teeth.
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
