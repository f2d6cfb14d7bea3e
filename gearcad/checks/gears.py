"""Each gear as measured, against the engine's figures for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.record import Check, compare, verdict
from gearcad.checks.teeth import (
    BELOW_TIP,
    Teeth,
    base_offset,
    involute_offsets,
    measure_twist,
    section_teeth,
)

SECTIONS = (0.03, 0.5, 0.97)
"""Where across the face width a gear is cut to be measured."""


class Face(NamedTuple):
    """Where a gear, or half of a herringbone, is said to have its full teeth, in its part's frame.

    There, its teeth should wind at `helix_angle`; and at `start`, one is `phase` radians from +X.
    """

    subject: str
    start: float
    end: float
    helix_angle: float
    phase: float


@dataclass(frozen=True)
class MeasuredGear:
    """Teeth of one hand on a body: sections, where they start and end, and twist in radians/mm."""

    body: Body
    sections: tuple[Teeth, ...]
    start: float
    end: float
    twist: float
    internal: bool = False

    @property
    def count(self) -> int:
        return self.sections[0].count

    @property
    def tip_radius(self) -> float:
        """Of the tip that reaches farthest."""
        radii = np.concatenate([teeth.tip_radii for teeth in self.sections])
        return float(radii.min() if self.internal else radii.max())

    @property
    def root_radius(self) -> float:
        """Of the shallowest root."""
        return (min if self.internal else max)(teeth.root_radius for teeth in self.sections)

    def end_faces(self) -> tuple[float, float]:
        """The heights of the nearest flat faces, below and above, that end the teeth."""
        middle, (bottom, top) = (self.start + self.end) / 2, self.body.bounds[:, 2]
        levels = self.body.levels(beyond=(self.root_radius + self.tip_radius) / 2)
        below, above = levels[levels < middle], levels[levels > middle]
        return float(below.max(initial=bottom)), float(above.min(initial=top))


def claimed_faces(
    claim: Mapping[str, Any], start: float, chamfers: tuple[float, float]
) -> list[Face]:
    """`claim` is a gear's entry in the result, and `start` its height in its part."""
    name, angle, end = claim["name"], claim["helix_angle"], start + claim["face_width"]
    rate = math.tan(math.radians(angle)) / (claim["reference_diameter"] / 2)
    first, last = start + chamfers[0], end - chamfers[1]
    if not claim["herringbone"]:
        return [Face(name, first, last, angle, rate * chamfers[0])]
    half = (claim["face_width"] - claim["groove_width"]) / 2
    return [
        Face(f"{name}, first half", first, start + half, angle, rate * chamfers[0]),
        Face(f"{name}, second half", end - half, last, -angle, rate * half),
    ]


def measure_face(
    body: Body, face: Face, claim: Mapping[str, Any], tolerance: float
) -> MeasuredGear | None:
    """None if any section there has no teeth. The claim says only where to look."""
    heights = [face.start + share * (face.end - face.start) for share in SECTIONS]
    edge, internal = abs(claim["tip_diameter"] - claim["tip_form_diameter"]) / 2, claim["internal"]
    found = (section_teeth(body, z, tolerance, internal=internal, below=edge) for z in heights)
    sections = tuple(filter(None, found))
    if len(sections) < len(heights):
        return None
    twist = measure_twist(body, sections[0], heights[0], heights[-1] - heights[0], tolerance)
    return MeasuredGear(body, sections, face.start, face.end, twist, internal)


def check_width(
    halves: list[MeasuredGear], claim: Mapping[str, Any], start: float, tolerance: float
) -> list[Check]:
    (low, inner_low), (inner_high, high) = halves[0].end_faces(), halves[-1].end_faces()
    sizes = {"face width": (claim["face_width"], high - low), "start along the axis": (start, low)}
    if claim["groove_width"]:
        sizes["groove width"] = claim["groove_width"], max(inner_high - inner_low, 0.0)
    allowed = allowances.WIDTH * tolerance
    return [compare(name, claim["name"], *values, allowed) for name, values in sizes.items()]


def check_face(
    gear: MeasuredGear | None, face: Face, claim: Mapping[str, Any], tolerance: float
) -> list[Check]:
    if gear is None:
        return [verdict("tooth count", face.subject, claim["teeth"], None, False)]

    def within(what: str, expected: float, measured: Any, allowance: int) -> Check:
        return compare(what, face.subject, expected, measured, allowance * tolerance)

    sections, radius, width = gear.sections, claim["reference_diameter"] / 2, face.end - face.start
    tips = np.concatenate([teeth.tip_radii for teeth in sections])
    roots = [2 * teeth.root_radius for teeth in sections]
    turned = sections[0].phase - gear.twist * SECTIONS[0] * width - face.phase
    offset = radius * math.remainder(turned, 2 * math.pi / gear.count)
    is_broken = claim["tip_chamfer"] or claim["tip_rounding"]
    return [
        compare("tooth count", face.subject, claim["teeth"], [t.count for t in sections], 0, ""),
        within("distance off axis", 0.0, [abs(t.center) for t in sections], allowances.RADIUS),
        within("tip diameter", claim["tip_diameter"], (2 * tips).tolist(), allowances.DIAMETER),
        within("root diameter", claim["root_diameter"], roots, allowances.DIAMETER),
        within(
            "thickness under the tip's edge" if is_broken else "tip thickness",
            claim["tip_form_thickness" if is_broken else "tip_thickness"],
            _tip_thicknesses(gear, claim),
            allowances.THICKNESS,
        ),
        within("flank deviation", 0.0, _flank_deviation(gear, claim, tolerance), allowances.FLANK),
        within("tooth offset from +X", 0.0, offset, allowances.FLANK),
        compare(
            "helix angle",
            face.subject,
            face.helix_angle,
            math.degrees(math.atan(gear.twist * radius)),
            math.degrees(math.atan(allowances.FLANK * tolerance / (np.ptp(SECTIONS) * width))),
            unit="degrees",
        ),
    ]


def _crowning(claim: Mapping[str, Any]) -> list[float]:
    """What crowning should take off each flank in each section, along the line of action."""
    return [claim["crowning"] * (2 * share - 1) ** 2 for share in SECTIONS]


def _tip_thicknesses(gear: MeasuredGear, claim: Mapping[str, Any]) -> list[float]:
    """Of every tooth in every section: in the normal section, and as they would be uncrowned."""
    top = claim["tip_form_diameter"] / 2
    arcs = [
        teeth.tip_arcs + 4 * crown * top / claim["base_diameter"]
        for teeth, crown in zip(gear.sections, _crowning(claim), strict=True)
    ]
    return list(np.concatenate(arcs) / math.hypot(1, gear.twist * top))


def _flank_deviation(gear: MeasuredGear, claim: Mapping[str, Any], tolerance: float) -> float:
    """The largest distance of any flank from the involutes that end at the claimed tips."""
    base, top = claim["base_diameter"] / 2, claim["tip_form_diameter"] / 2
    lead = math.tan(math.radians(claim["helix_angle"])) / (claim["reference_diameter"] / 2)
    angle = claim["tip_form_thickness"] * math.hypot(1, lead * top) / (2 * top)
    # The gaps of a ring are the teeth of an external gear, which thinning makes thicker.
    side, half_pitch = (-1, math.pi / gear.count) if gear.internal else (1, 0.0)
    at_top = base_offset(max(top, base), half_pitch + side * angle, base)
    low, high = sorted((claim["form_diameter"] / 2, top))
    margin, deviation = BELOW_TIP * tolerance, 0.0
    for teeth, crown in zip(gear.sections, _crowning(claim), strict=True):
        centered = replace(teeth, phase=teeth.phase + half_pitch)
        offsets, points = involute_offsets(centered, base, low + margin, high - margin)
        from_top = np.abs(np.sqrt(np.abs(points) ** 2 - base**2) - math.sqrt(abs(top**2 - base**2)))
        unrelieved = np.interp(from_top, (0, claim["tip_relief_length"]), (0, claim["tip_relief"]))
        wanted = at_top + side * (unrelieved - crown)
        deviation = float(np.abs(offsets - wanted).max(initial=deviation))
    return deviation / math.hypot(1, lead * base)
