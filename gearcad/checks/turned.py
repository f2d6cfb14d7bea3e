"""The round surfaces of a part: plain sections, bore and keyway."""

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.contours import least_radius, polygon
from gearcad.checks.record import Check, compare
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Part, Round


def check_turned(assembly: Assembly, part: Part, body: Body, tolerance: float) -> list[Check]:
    def within(what: str, expected: float, measured: float | list[float], allowance: int) -> Check:
        return compare(what, part.name, expected, measured, allowance * tolerance)

    spans = list(assembly.spans(part))
    cuts = [body.section((start + end) / 2) for _, start, end in spans]
    bores = [2 * min(map(least_radius, cut.holes), default=0.0) for cut in cuts]
    checks = [
        within("length", spans[-1][2], float(body.mesh.bounds[1, 2]), allowances.WIDTH),
        within("bore", part.bore.diameter if part.bore else 0.0, bores, allowances.DIAMETER),
    ]
    if part.bore and part.bore.keyway:
        reach = [max((float(hole.real.max()) for hole in cut.holes), default=0.0) for cut in cuts]
        depths = [value - part.bore.diameter / 2 for value in reach]
        checks.append(within("keyway depth", part.bore.keyway.depth, depths, allowances.RADIUS))
    offsets = []
    for (section, start, _), cut in zip(spans, cuts, strict=True):
        if isinstance(section, Round):
            diameter = 2 * float(np.abs(cut.outer).max(initial=0.0))
            name = f"diameter from z = {start:g}"
            checks.append(within(name, section.diameter, diameter, allowances.DIAMETER))
            if diameter:
                center = shapely.minimum_bounding_circle(polygon(cut.outer)).centroid
                offsets.append(float(np.hypot(center.x, center.y)))
    if offsets:
        checks.append(within("distance off axis", 0.0, offsets, allowances.RADIUS))
    return checks
