"""The sizes of what is not teeth on a part: plain sections, splines, and the bore."""

import math
from dataclasses import replace

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart
from gearcad.checks.features import ClaimedBore, ClaimedRound
from gearcad.checks.gears import ClaimedGear
from gearcad.checks.polyhedron import Contour, CrossSection, Polyhedron, least_radius, polygon
from gearcad.checks.record import Check, Gauge, Subject


def check_turned(part: ClaimedPart, body: Polyhedron, tolerance: float) -> list[Check]:
    """Checks of the length, the diameters and the bore, as far as a part has them."""
    gauge = Gauge(Subject.of(part.name), tolerance)
    sections = [s for s in part.sections if isinstance(s, ClaimedRound | ClaimedGear)]
    if not sections:
        return _check_bore(part.bore, body, gauge) if part.bore else []
    checks = [gauge.length("length", part.sections[-1].end, body.bounds[1, 2], allowances.WIDTH)]
    offsets, bores = [], []
    for section in sections:
        low, high = _plain_length(section)
        screws = [hole.z - hole.diameter / 2 for hole in part.set_screws if low < hole.z < high]
        cut = body.section(z := (low + min([high, *screws])) / 2)
        diameter = section.diameter if isinstance(section, ClaimedRound) else section.outer_diameter
        sizes = {"diameter": (diameter, 2 * np.abs(cut.outer).max(initial=0.0))} if diameter else {}
        if diameter and len(cut.outer):
            center = shapely.minimum_bounding_circle(polygon(cut.outer)).centroid
            offsets.append(math.hypot(center.x, center.y))
            if isinstance(section, ClaimedRound) and section.splines:
                minor = section.splines.minor_diameter
                sizes["splines' minor diameter"] = minor, 2 * least_radius(cut.outer)
        for kind, both in sizes.items():
            check = gauge.length(kind, *both, allowances.DIAMETER)
            checks.append(replace(check, name=f"{kind} from z = {section.start:g}"))
        in_chamfer = part.bore and min(z, part.bore.length - z) < part.bore.chamfer
        if not (in_chamfer or (isinstance(section, ClaimedGear) and section.outer_diameter)):
            bores.append(_bore_sizes(_hole_around_axis(cut), part.bore))
    if offsets:
        checks.append(gauge.length("distance off axis", 0.0, offsets, allowances.RADIUS))
    for kind, (expected, _) in bores[0].items() if bores else ():
        measured = [bore[kind][1] for bore in bores]
        checks.append(gauge.length(kind, expected, measured, allowances.DIAMETER))
    return checks


def _check_bore(bore: ClaimedBore, body: Polyhedron, gauge: Gauge) -> list[Check]:
    """The sizes of the bore, halfway along it."""
    sizes = _bore_sizes(_hole_around_axis(body.section(bore.length / 2)), bore)
    return [gauge.length(kind, *both, allowances.DIAMETER) for kind, both in sizes.items()]


def _hole_around_axis(cut: CrossSection) -> Contour | None:
    return next((hole for hole in cut.holes if shapely.contains_xy(polygon(hole), 0, 0)), None)


def _plain_length(section: ClaimedRound | ClaimedGear) -> tuple[float, float]:
    """The heights between which a section has no chamfer, fillet or relief groove."""
    fillets = section.fillets if isinstance(section, ClaimedRound) else (None, None)
    first, last = (f.reach if f else c for f, c in zip(fillets, section.chamfers, strict=True))
    return section.start + first, section.end - last


def _bore_sizes(hole: Contour | None, bore: ClaimedBore | None) -> dict[str, tuple[float, float]]:
    """The claimed and the measured value of each of a bore's sizes."""
    inside = 0.0 if hole is None else least_radius(hole)
    hole = np.zeros(1) if hole is None else hole
    outside, on_x = float(np.abs(hole).max()), float(hole.real.max())
    if bore is None:
        return {"bore": (0.0, 2 * inside)}
    if bore.flat:
        return {"bore": (bore.diameter, 2 * outside), "flat from the axis": (bore.flat, on_x)}
    sizes = {"bore": (bore.diameter, 2 * inside)}
    if bore.keyway_width:
        sizes["keyway depth"] = bore.keyway_depth, on_x - bore.diameter / 2
    elif bore.splines:
        sizes["splines' major diameter"] = bore.splines.major_diameter, 2 * outside
    elif bore.hexagonal:
        sizes["bore across corners"] = bore.diameter / math.cos(math.pi / 6), 2 * outside
    return sizes
