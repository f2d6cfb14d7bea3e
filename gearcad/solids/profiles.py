"""The outlines of a part as seen along its axis, for DXF files and drawings."""

from functools import lru_cache

from gearcad.solids.contours import Contour, circle_contour, contour_of
from gearcad.solids.outlines import bore_outline, tooth_outline
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.parts import Bore, Part, Round, Splines

ARC_FIT = 5e-4
"""mm between the arcs and the solid's flank. Below module 1 it shrinks with the module."""


@lru_cache(maxsize=64)
def tooth_contour(gear: Gear) -> Contour:
    """The transverse section where the gear starts, without any chamfer."""
    return contour_of(tooth_outline(gear), ARC_FIT * min(float(gear.module), 1.0))


def bore_contour(bore: Bore) -> Contour:
    return contour_of(bore_outline(bore), ARC_FIT)


def spline_contour(splines: Splines) -> Contour:
    """A splined shaft is modelled with the outline of the hub that fits it."""
    return bore_contour(Bore(splines.minor_diameter, splines=splines))


def round_contour(section: Round) -> Contour:
    if section.splines:
        return spline_contour(section.splines)
    return circle_contour(0, section.diameter)


def hole_contours(part: Part) -> list[Contour]:
    return [circle_contour(complex(hole.x, hole.y), hole.diameter) for hole in part.holes]
