"""Spur, helical and herringbone gears, external or internal: as claimed, and as measured."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.features import ClaimedWeb, Offsets, folded
from gearcad.checks.modifications import ALLOWANCE, ON_THE_SOLID, fit_modifications, flank_corners
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron
from gearcad.checks.record import Check, Gauge, Subject, compare
from gearcad.checks.teeth import ClaimedSweptTeeth, MeasuredTeeth, Measurements, ToothedLength
from gearcad.checks.tooth_sections import (
    BELOW_TIP,
    ToothSection,
    base_arc,
    involute_arcs,
    measure_twist,
    section_teeth,
)

SECTIONS = (0.03, 0.5, 0.97)
"""Where across the face width a gear is cut to be measured."""

CIRCLE_STEPS = 64
"""Per quarter of a circle that only bounds a search."""


@dataclass(frozen=True)
class MeasuredGear(MeasuredTeeth):
    """`count` teeth about Z; `sign` is -1 on a ring."""

    count: int
    sign: int

    @classmethod
    def of(
        cls, body: Polyhedron, start: float, end: float, cuts: Sequence[ToothSection], crown: float
    ) -> Self:
        """The gear that shows these sections between two heights, with a claimed crowning."""
        count, sign = cuts[0].count, -1 if cuts[0].depth < 0 else 1
        tip = max(float((sign * teeth.tip_radii).max()) for teeth in cuts)
        root = max(sign * teeth.root_radius for teeth in cuts)
        levels, middle, (bottom, top) = body.levels(abs(root)), (start + end) / 2, body.bounds[:, 2]
        ends = levels[levels < middle].max(initial=bottom), levels[levels > middle].min(initial=top)
        pitch = math.tau * abs(tip) / count
        return cls(body, start, end, ends, root, tip, pitch, crown, count, sign)

    def height(self, points: Any) -> Any:
        return self.sign * abs(points)

    def within_reach(self, shape: shapely.Geometry, margin: float) -> shapely.Geometry:
        radius = max(self.sign * (self.tip + margin), 0.0)
        disc = shapely.Point(0, 0).buffer(radius, quad_segs=CIRCLE_STEPS)
        return shape - disc if self.sign < 0 else shape & disc

    def advanced(self, points: Contour, pitches: float) -> Contour:
        return points * cmath.rect(1, self.sign * pitches * math.tau / self.count)


@dataclass(frozen=True)
class ClaimedGear(ClaimedSweptTeeth):
    """A gear about Z with a tooth on +X at its start. The figures are those of the result.

    `outer_diameter` is the outside of a ring, and 0 for an external gear. It `has_tip_edge` if
    the tips are chamfered or rounded.
    """

    outer_diameter: float
    web: ClaimedWeb | None
    groove_diameter: float
    reference_diameter: float
    base_diameter: float
    tip_diameter: float
    root_diameter: float
    form_diameter: float
    tip_form_diameter: float
    tip_form_thickness: float
    tip_thickness: float
    tip_relief: float
    tip_relief_length: float
    crowning: float
    helix_correction: float
    has_tip_edge: bool

    def offsets(self, xy: Contour, z: Floats) -> Offsets:
        shape, from_middle = self._tooth_offsets(xy, z), z - (self.start + self.end) / 2
        sign = -1 if self.outer_diameter else 1
        if self.groove_width:
            floor = sign * (self.groove_diameter / 2 - np.abs(xy))
            shape -= Offsets(np.maximum(floor, abs(from_middle) - self.groove_width / 2), "groove")
        if self.outer_diameter:
            shape &= Offsets(np.abs(xy) - self.outer_diameter / 2, "ring's outside")
        return shape - self.web.offsets(xy, from_middle) if self.web else shape

    def _tooth_offsets(self, xy: Contour, z: Floats) -> Offsets:
        """Over a chamfer the whole outline shrinks until the tips are lower by as much."""
        chamfer = np.maximum(self.start + self.chamfers[0] - z, z - self.end + self.chamfers[1])
        scale, radius = 1 - 2 * chamfer.clip(0) / self.tip_diameter, self.reference_diameter / 2
        if self.helix_angle:
            xy = xy * np.exp(-1j * self.lead(z) / radius)
        points, profile = folded(xy / scale, self.teeth), self.profile
        distance, chord = profile.offsets(points)
        if self.crowning or self.helix_correction:
            shares = [np.interp(z, (half.start, half.end), (-1, 1)) for half in self.lengths("")]
            share = np.where(z < (self.start + self.end) / 2, shares[0], shares[-1])
            thinning = self.crowning * share**2 + self.helix_correction * share / 2
            turned = points * np.exp(2j * thinning / self.base_diameter)
            crowned, chord = profile.offsets(turned.real + 1j * np.abs(turned.imag))
            # Crowning fades out along the fillet, which may lie anywhere between both outlines.
            in_fillet = (np.abs(points) < self.form_diameter / 2) != bool(self.outer_diameter)
            between = np.clip(0, *np.sort([distance, crowned], axis=0))
            distance = np.where(in_fillet, between, crowned)
        # The normal of a helical surface leans out of the transverse section.
        slope = (points * profile.directions[chord].conj()).real
        distance *= scale / np.hypot(1, slope * math.tan(math.radians(self.helix_angle)) / radius)
        names = profile.names[chord]
        names[chamfer > 0] = f"chamfer of {self.name}"
        return Offsets(-distance if self.outer_diameter else distance, names)

    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        halves, checks = super().measure(body, part, tolerance)
        if not halves:
            return halves, checks
        (low, inner_low), (inner_high, high) = halves[0].end_faces, halves[-1].end_faces
        sizes = {
            "face width": (self.end - self.start, high - low),
            "start along the axis": (self.start, low),
        }
        if self.groove_width:
            sizes["groove width"] = self.groove_width, max(inner_high - inner_low, 0.0)
        subject, allowed = Subject(self.name, (part,)), allowances.WIDTH * tolerance
        return halves, checks + [compare(n, subject, *both, allowed) for n, both in sizes.items()]

    def _measure_length(
        self, body: Polyhedron, length: ToothedLength, tolerance: float
    ) -> tuple[MeasuredGear, list[Check]] | None:
        subject, start, end, helix_angle = length
        heights = start + np.array(SECTIONS) * (end - start)
        edge, ring = abs(self.tip_diameter - self.tip_form_diameter) / 2, bool(self.outer_diameter)
        found = (section_teeth(body, z, tolerance, internal=ring, below=edge) for z in heights)
        if len(sections := list(filter(None, found))) < len(heights):
            return None
        gear = MeasuredGear.of(body, start, end, sections, self.crowning)
        gear = replace(gear, helix_correction=self.helix_correction)
        crowns, radius = gear.crowning_at(heights), self.reference_diameter / 2
        twist = measure_twist(body, sections[0], heights[0], np.ptp(heights), tolerance)
        turned = sections[0].phase - twist * (heights[0] - start) - self.lead(start) / radius
        offset = radius * math.remainder(turned, math.tau / gear.count)
        # Tip thicknesses are compared in the normal section, and as if uncrowned.
        top, arcs, flanks = self.tip_form_diameter / 2, [], []
        for teeth, crown in zip(sections, crowns, strict=True):
            arcs.append(teeth.tip_arcs + 4 * crown * top / self.base_diameter)
            flanks.append(self._flank_deviation(teeth, crown, tolerance))
        thicknesses = np.concatenate(arcs) / math.hypot(1, twist * top)
        thickness = "tip thickness", self.tip_thickness
        if self.has_tip_edge:
            thickness = "thickness under the tip's edge", self.tip_form_thickness
        tips = 2 * np.concatenate([teeth.tip_radii for teeth in sections])
        roots = [2 * teeth.root_radius for teeth in sections]
        off_axis, gauge = [abs(teeth.center) for teeth in sections], Gauge(subject, tolerance)
        return gear, [
            compare("tooth count", subject, self.teeth, [t.count for t in sections], 0, ""),
            gauge.length("distance off axis", 0.0, off_axis, allowances.RADIUS),
            gauge.length("tip diameter", self.tip_diameter, tips, allowances.DIAMETER),
            gauge.length("root diameter", self.root_diameter, roots, allowances.DIAMETER),
            gauge.length(*thickness, thicknesses, allowances.THICKNESS),
            gauge.length("flank deviation", 0.0, flanks, allowances.FLANK),
            gauge.length("tooth offset from +X", 0.0, offset, allowances.FLANK),
            gauge.angle("helix angle", helix_angle, twist * radius, over=np.ptp(heights)),
            *self._modifications(body, length, tolerance),
        ]

    def _modifications(
        self, body: Polyhedron, length: ToothedLength, tolerance: float
    ) -> list[Check]:
        """A check of each modification that the flanks are claimed to have."""
        claimed = self.tip_relief, self.crowning, self.helix_correction
        if not any(claimed):
            return []
        allowed = max(ALLOWANCE * tolerance, ON_THE_SOLID * self.module)
        form, top, heights = self.form_diameter / 2, self.tip_form_diameter / 2, length[1:3]
        x, y, z = flank_corners(body, (min(form, top), max(form, top)), heights, allowed).T
        points = folded(
            (x + 1j * y) * np.exp(-2j * self.lead(z) / self.reference_diameter), self.teeth
        )
        across, base = np.interp(z, heights, (-1, 1)), self.base_diameter / 2
        found = fit_modifications(points, across, base, top, self.tip_relief_length, top < form)
        return [
            compare(name.replace("_", " "), length.subject, amount, measured, allowed)
            for name, amount, measured in zip(found._fields, claimed, found, strict=True)
            if amount and measured is not None
        ]

    def _flank_deviation(self, teeth: ToothSection, crown: float, tolerance: float) -> float:
        """The largest distance of any flank from the involutes that end at the claimed tips."""
        base, top = self.base_diameter / 2, self.tip_form_diameter / 2
        twist = math.tan(math.radians(self.helix_angle)) / (self.reference_diameter / 2)
        angle = self.tip_form_thickness * math.hypot(1, twist * top) / (2 * top)
        # The gaps of a ring are the teeth of an external gear, which thinning makes thicker.
        sign, half_pitch = (-1, math.pi / teeth.count) if self.outer_diameter else (1, 0.0)
        at_top = base_arc(max(top, base), half_pitch + sign * angle, base)
        (low, high), margin = sorted((self.form_diameter / 2, top)), BELOW_TIP * tolerance
        centered = replace(teeth, phase=teeth.phase + half_pitch)
        arcs, points = involute_arcs(centered, base, low + margin, high - margin)
        from_top = np.abs(np.sqrt(np.abs(points) ** 2 - base**2) - math.sqrt(abs(top**2 - base**2)))
        unrelieved = np.interp(from_top, (0, self.tip_relief_length), (0, self.tip_relief))
        deviation = np.abs(arcs - at_top - sign * (unrelieved - crown)).max(initial=0.0)
        return float(deviation) / math.hypot(1, twist * base)
