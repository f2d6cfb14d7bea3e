"""Spur, helical and herringbone gears, external or internal: as claimed, and as measured."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.features import ClaimedWeb
from gearcad.checks.offsets import Offsets, folded
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.teeth import (
    BELOW_TIP,
    ToothSection,
    base_offset,
    involute_offsets,
    measure_twist,
    section_teeth,
)
from gearcad.checks.toothing import ClaimedTeeth, MeasuredTeeth, ToothedLength

SECTIONS = (0.03, 0.5, 0.97)
"""Where across the face width a gear is cut to be measured."""

CIRCLE_STEPS = 64
"""Per quarter of a circle that only bounds a search."""


@dataclass(frozen=True)
class MeasuredGear(MeasuredTeeth):
    """Sections of a gear, and its twist in radians per mm."""

    sections: tuple[ToothSection, ...]
    twist: float
    internal: bool = False

    @property
    def count(self) -> int:
        return self.sections[0].count

    @property
    def heights(self) -> Floats:
        return self.start + np.array(SECTIONS) * (self.end - self.start)

    @property
    def sign(self) -> int:
        return -1 if self.internal else 1

    @cached_property
    def tip(self) -> float:
        return max(float((self.sign * teeth.tip_radii).max()) for teeth in self.sections)

    @property
    def root(self) -> float:
        return max(self.sign * teeth.root_radius for teeth in self.sections)

    @property
    def pitch(self) -> float:
        return math.tau * abs(self.tip) / self.count

    def height(self, points: Any) -> Any:
        return self.sign * abs(points)

    def end_faces(self) -> tuple[float, float]:
        middle, (bottom, top) = (self.start + self.end) / 2, self.body.bounds[:, 2]
        levels = self.body.levels(beyond=abs(self.root))
        below, above = levels[levels < middle], levels[levels > middle]
        return float(below.max(initial=bottom)), float(above.min(initial=top))

    def within_reach(self, shape: Any, margin: float) -> Any:
        radius = max(self.sign * (self.tip + margin), 0.0)
        disc = shapely.Point(0, 0).buffer(radius, quad_segs=CIRCLE_STEPS)
        return shape - disc if self.internal else shape & disc

    def advanced(self, points: Contour, pitches: float) -> Contour:
        return points * cmath.rect(1, self.sign * pitches * math.tau / self.count)


@dataclass(frozen=True)
class ClaimedGear(ClaimedTeeth):
    """A gear about Z with a tooth on +X at its start. The figures are those of the result.

    `outer_diameter` is the outside of a ring, and 0 for an external gear.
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
    tip_chamfer: float
    tip_rounding: float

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
        if self.crowning:
            shares = [np.interp(z, (half.start, half.end), (-1, 1)) for half in self.lengths("")]
            share = np.where(z < (self.start + self.end) / 2, shares[0], shares[-1])
            turn = np.exp(2j * self.crowning * share**2 / self.base_diameter)
            crowned, chord = profile.offsets(points * turn)
            # Crowning fades out along the fillet, which may lie anywhere between both outlines.
            in_fillet = (np.abs(points) < self.form_diameter / 2) != bool(self.outer_diameter)
            between = np.clip(0, *np.sort([distance, crowned], axis=0))
            distance = np.where(in_fillet, between, crowned)
        # The normal of a helical surface leans out of the transverse section.
        slope = (points * profile.directions[chord].conj()).real
        distance *= scale / np.hypot(1, slope * math.tan(math.radians(self.helix_angle)) / radius)
        return Offsets(
            -distance if self.outer_diameter else distance,
            np.where(
                chamfer > 0, np.array(f"chamfer of {self.name}", object), profile.names[chord]
            ),
        )

    def measure(
        self, body: Polyhedron, part: str, tolerance: float
    ) -> tuple[list[MeasuredGear], list[Check]]:
        lengths, halves, checks = self.lengths(part), [], []
        for length in lengths:
            if gear := self._measured(body, length, tolerance):
                halves.append(gear)
                checks += self._check_teeth(gear, length, tolerance)
            else:
                checks.append(verdict("tooth count", length.subject, self.teeth, None, False))
        if len(halves) < len(lengths):
            return [], checks
        (low, inner_low), (inner_high, high) = halves[0].end_faces(), halves[-1].end_faces()
        sizes = {
            "face width": (self.face_width, high - low),
            "start along the axis": (self.start, low),
        }
        if self.groove_width:
            sizes["groove width"] = self.groove_width, max(inner_high - inner_low, 0.0)
        subject, allowed = Subject(self.name, (part,)), allowances.WIDTH * tolerance
        return halves, checks + [compare(n, subject, *both, allowed) for n, both in sizes.items()]

    def _measured(
        self, body: Polyhedron, length: ToothedLength, tolerance: float
    ) -> MeasuredGear | None:
        """None if any section there has no teeth. The claim says only where to look."""
        heights = [length.start + share * (length.end - length.start) for share in SECTIONS]
        edge, ring = abs(self.tip_diameter - self.tip_form_diameter) / 2, bool(self.outer_diameter)
        found = (section_teeth(body, z, tolerance, internal=ring, below=edge) for z in heights)
        sections = tuple(filter(None, found))
        if len(sections) < len(heights):
            return None
        twist = measure_twist(body, sections[0], heights[0], heights[-1] - heights[0], tolerance)
        return MeasuredGear(
            body, length.start, length.end, sections, twist, ring, crowning=self.crowning
        )

    def _check_teeth(
        self, gear: MeasuredGear, length: ToothedLength, tolerance: float
    ) -> list[Check]:
        def within(kind: str, expected: float, measured: Any, allowance: int) -> Check:
            return compare(kind, length.subject, expected, measured, allowance * tolerance)

        sections, radius = gear.sections, self.reference_diameter / 2
        width = length.end - length.start
        tips = np.concatenate([teeth.tip_radii for teeth in sections])
        roots = [2 * teeth.root_radius for teeth in sections]
        at_start = sections[0].phase - gear.twist * SECTIONS[0] * width
        turned = at_start - self.lead(length.start) / radius
        offset = radius * math.remainder(turned, math.tau / gear.count)
        is_broken = self.tip_chamfer or self.tip_rounding
        return [
            compare("tooth count", length.subject, self.teeth, [t.count for t in sections], 0, ""),
            within("distance off axis", 0.0, [abs(t.center) for t in sections], allowances.RADIUS),
            within("tip diameter", self.tip_diameter, (2 * tips).tolist(), allowances.DIAMETER),
            within("root diameter", self.root_diameter, roots, allowances.DIAMETER),
            within(
                "thickness under the tip's edge" if is_broken else "tip thickness",
                self.tip_form_thickness if is_broken else self.tip_thickness,
                self._tip_thicknesses(gear),
                allowances.THICKNESS,
            ),
            within("flank deviation", 0.0, self._off_involute(gear, tolerance), allowances.FLANK),
            within("tooth offset from +X", 0.0, offset, allowances.FLANK),
            compare(
                "helix angle",
                length.subject,
                length.helix_angle,
                math.degrees(math.atan(gear.twist * radius)),
                math.degrees(math.atan(allowances.FLANK * tolerance / (np.ptp(SECTIONS) * width))),
                unit="degrees",
            ),
        ]

    def _tip_thicknesses(self, gear: MeasuredGear) -> list[float]:
        """Of every tooth in every section: in the normal section, and as if uncrowned."""
        top = self.tip_form_diameter / 2
        arcs = [
            teeth.tip_arcs + 4 * crown * top / self.base_diameter
            for teeth, crown in zip(gear.sections, gear.crowning_at(gear.heights), strict=True)
        ]
        return list(np.concatenate(arcs) / math.hypot(1, gear.twist * top))

    def _off_involute(self, gear: MeasuredGear, tolerance: float) -> float:
        """The largest distance of any flank from the involutes that end at the claimed tips."""
        base, top = self.base_diameter / 2, self.tip_form_diameter / 2
        twist = math.tan(math.radians(self.helix_angle)) / (self.reference_diameter / 2)
        angle = self.tip_form_thickness * math.hypot(1, twist * top) / (2 * top)
        # The gaps of a ring are the teeth of an external gear, which thinning makes thicker.
        half_pitch = math.pi / gear.count if gear.internal else 0.0
        at_top = base_offset(max(top, base), half_pitch + gear.sign * angle, base)
        low, high = sorted((self.form_diameter / 2, top))
        margin, deviation = BELOW_TIP * tolerance, 0.0
        for teeth, crown in zip(gear.sections, gear.crowning_at(gear.heights), strict=True):
            centered = replace(teeth, phase=teeth.phase + half_pitch)
            offsets, points = involute_offsets(centered, base, low + margin, high - margin)
            rolls = np.sqrt(np.abs(points) ** 2 - base**2)
            from_top = np.abs(rolls - math.sqrt(abs(top**2 - base**2)))
            unrelieved = np.interp(from_top, (0, self.tip_relief_length), (0, self.tip_relief))
            wanted = at_top + gear.sign * (unrelieved - crown)
            deviation = float(np.abs(offsets - wanted).max(initial=deviation))
        return deviation / math.hypot(1, twist * base)
