"""What is not teeth on a part: plain sections, splines, and the bore with its features."""

import math

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.body import Body, Contour
from gearcad.checks.contours import least_radius, polygon
from gearcad.checks.record import Check, compare
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Bore, Part, Round, Toothed


def check_turned(assembly: Assembly, part: Part, body: Body, tolerance: float) -> list[Check]:
    def within(what: str, expected: float, measured: float | list[float], allowance: int) -> Check:
        return compare(what, part.name, expected, measured, allowance * tolerance)

    spans = list(assembly.spans(part))
    checks = [within("length", spans[-1][2], float(body.bounds[1, 2]), allowances.WIDTH)]
    offsets, bores = [], []
    for section, start, end in spans:
        low, high = start + section.chamfers[0], end - section.chamfers[1]
        screws = [hole.z - hole.diameter / 2 for hole in part.cross_holes if low < hole.z < high]
        cut = body.section((low + min([high, *screws])) / 2)
        diameter = section.diameter if isinstance(section, Round) else section.outer_diameter
        if diameter:
            measured = 2 * float(np.abs(cut.outer).max(initial=0.0))
            name = f"diameter from z = {start:g}"
            checks.append(within(name, diameter, measured, allowances.DIAMETER))
        if diameter and len(cut.outer):
            center = shapely.minimum_bounding_circle(polygon(cut.outer)).centroid
            offsets.append(math.hypot(center.x, center.y))
            if isinstance(section, Round) and section.splines:
                name, minor = (
                    f"splines' minor diameter from z = {start:g}",
                    2 * least_radius(cut.outer),
                )
                checks.append(
                    within(name, section.splines.minor_diameter, minor, allowances.DIAMETER)
                )
        if not (isinstance(section, Toothed) and section.outer_diameter):
            around_axis = (hole for hole in cut.holes if shapely.contains_xy(polygon(hole), 0, 0))
            bores.append(_bore_sizes(next(around_axis, None), part.bore))
    if offsets:
        checks.append(within("distance off axis", 0.0, offsets, allowances.RADIUS))
    for name, (expected, _) in bores[0].items() if bores else ():
        measured_sizes = [sizes[name][1] for sizes in bores]
        checks.append(within(name, expected, measured_sizes, allowances.DIAMETER))
    return checks


def _bore_sizes(hole: Contour | None, bore: Bore | None) -> dict[str, tuple[float, float]]:
    """The claimed and the measured value of each of a bore's sizes."""
    inside = 0.0 if hole is None else least_radius(hole)
    hole = np.zeros(1) if hole is None else hole
    outside, on_x = float(np.abs(hole).max()), float(hole.real.max())
    if bore is None:
        return {"bore": (0.0, 2 * inside)}
    if bore.flat:
        return {"bore": (bore.diameter, 2 * outside), "flat from the axis": (bore.flat, on_x)}
    sizes = {"bore": (bore.diameter, 2 * inside)}
    if bore.keyway:
        sizes["keyway depth"] = bore.keyway.depth, on_x - bore.diameter / 2
    elif bore.splines:
        sizes["splines' major diameter"] = bore.splines.major_diameter, 2 * outside
    elif bore.hexagonal:
        sizes["bore across corners"] = bore.diameter / math.cos(math.pi / 6), 2 * outside
    return sizes
