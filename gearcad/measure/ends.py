"""Tell where a gear's own teeth end, when other shapes of their size join on."""

import math

import numpy as np

from gearcad.checks.sections import crossing
from gearcad.checks.tooth_sections import ToothSection
from gearcad.measure.axis import ROUGH
from gearcad.measure.face import ToothedFace, flank_triangles
from gearengine.arrays import Floats

ON_PROFILE = 0.08
"""Share of the tooth depth within which a triangle lies on the teeth's own profile."""


def own_ends(face: ToothedFace, twist: float) -> tuple[float, float]:
    """How far most flanks follow this profile, and not that of a next gear or a hexagonal hub."""
    solid, teeth = face.solid, face.middle
    low, high, _ = solid.extents
    chosen = flank_triangles(solid, teeth)
    chosen = chosen[(high[chosen] > face.start) & (low[chosen] < face.end)]
    x, y, z = np.einsum("ijk->ki", solid.corners(chosen)) / 3
    radii, middle = np.hypot(x, y), face.heights[len(face.heights) // 2]
    pitches = _pitches(teeth, np.arctan2(y, x) - twist * (z - middle))
    aside = pitches - np.rint(pitches)
    off = np.abs(np.abs(aside) - _half_thickness(teeth, radii)) * radii * math.tau / teeth.count
    on = (off < ON_PROFILE * face.depth) & ((solid.facing[chosen].imag > 0) == (aside > 0))

    flank = np.floor(2 * pitches[on]).astype(int) % (2 * teeth.count)
    starts, ends = np.full(2 * teeth.count, face.end), np.full(2 * teeth.count, face.start)
    np.minimum.at(starts, flank, low[chosen[on]])
    np.maximum.at(ends, flank, high[chosen[on]])
    start, end = float(np.median(starts)), float(np.median(ends))
    slack = 2 * ROUGH * face.depth  # for a lean that is not yet known
    return (
        start if face.start + slack < start < middle else face.start,
        end if middle < end < face.end - slack else face.end,
    )


def _pitches(teeth: ToothSection, angles: Floats) -> Floats:
    """Counted from the center of a tooth."""
    return (angles - teeth.phase) * teeth.count / math.tau


def _half_thickness(teeth: ToothSection, radii: Floats) -> Floats:
    """In pitches, of the first tooth that the section's outline passes."""
    levels = np.linspace(teeth.root_radius, teeth.tip_radii.min(), 22)[1:-1]
    start, end = teeth.contour, np.roll(teeth.contour, -1)
    rising = [np.argmax((np.abs(start) <= level) & (np.abs(end) > level)) for level in levels]
    pitches = _pitches(teeth, np.angle(crossing(start[rising], end[rising], levels)))
    return np.asarray(np.interp(radii, levels, np.abs(pitches - np.rint(pitches))))
