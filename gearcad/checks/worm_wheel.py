"""A throated worm wheel: as claimed, and as measured on its triangles."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.features import Offsets
from gearcad.checks.polyhedron import Contour, Floats, Indices, Polyhedron
from gearcad.checks.record import Gauge, Subject, compare, verdict
from gearcad.checks.teeth import Measurements
from gearcad.checks.tooth_sections import section_teeth
from gearcad.checks.worm import ClaimedWormTeeth

NEAR_MIDDLE = 0.25
"""Modules from the mid-plane to the two sections that tell the hand."""

THROAT_SHARE = 0.9
"""Of the way to the throat's edges, where it is measured."""


@dataclass(frozen=True, eq=False)
class ClaimedWormWheel(ClaimedWormTeeth):
    """`tip_diameter`, `root_diameter` and `tip_thickness` are those of the mid-plane.

    The tips lie `throat_radius` from the worm's axis, and the roots `hob_radius`. `sides` has the
    clockwise side of the tooth on +X, from the root land to the tip, in planes at even steps from
    face to face; shape (planes, points). The tooth is the same if turned half around the X axis.
    """

    lead_angle: float
    outside_diameter: float
    throat_radius: float
    hob_radius: float
    sides: Contour

    def offsets(self, xy: Contour, z: Floats) -> Offsets:
        radii, offset, pitch = np.abs(xy), z - self.middle, math.tau / self.teeth
        from_worm = np.hypot(self.tip_diameter / 2 + self.throat_radius - radii, offset)
        blank = Offsets(self.throat_radius - from_worm, f"throat of {self.name}")
        blank &= Offsets(radii - self.outside_diameter / 2, f"tip of {self.name}")

        # Each point belongs to the side that is nearer around its own circle.
        own, other = (self._at_radius(radii, way * offset) for way in (1, -1))
        angles = np.angle(xy)
        past_own, past_other = (
            (way * angles - np.angle(side) + pitch / 2) % pitch - pitch / 2
            for way, (side, _) in ((1, own), (-1, other))
        )
        is_own = np.abs(past_own) < np.abs(past_other)
        side, place = np.where(is_own, own[0], other[0]), np.where(is_own, own[1], other[1])
        points = radii * side / np.abs(side) * np.exp(1j * np.where(is_own, past_own, past_other))
        distance, place = self._from_side(points, np.where(is_own, offset, -offset), place)
        names = np.array([f"{curve} of {self.name}" for curve in ("fillet", "flank")], object)
        teeth = Offsets(distance, names[(2 * place > self.sides.shape[1] - 1).astype(int)])
        return (
            teeth.replaced(place <= 0, Offsets(self.hob_radius - from_worm, f"root of {self.name}"))
            & blank
        )

    def _between_planes(self, offsets: Floats) -> tuple[Indices, Floats]:
        """The plane below each offset, and the share of the way to the next."""
        steps = len(self.sides) - 1
        place = (offsets / (self.end - self.start) + 0.5) * steps
        plane = place.astype(int).clip(0, steps - 1)
        return plane, place - plane

    def _point(self, plane: Indices, share: Any, index: Indices) -> Contour:
        low = self.sides[plane, index]
        return np.asarray(low + share * (self.sides[plane + 1, index] - low))

    def _at_radius(self, radii: Floats, offsets: Floats) -> tuple[Contour, Indices]:
        """The side's point at each radius and offset, and the index of the chord that it is on."""
        plane, share = self._between_planes(offsets)
        low, high = np.zeros(len(radii), int), np.full(len(radii), self.sides.shape[1] - 1)
        while (high - low).max() > 1:
            middle = (low + high) // 2
            is_below = np.abs(self._point(plane, share, middle)) < radii
            low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
        first, last = (self._point(plane, share, low + n) for n in (0, 1))
        rise = np.maximum(np.abs(last) - np.abs(first), 1e-12)
        return first + (last - first) * ((radii - np.abs(first)) / rise).clip(0, 1), low

    def _from_side(self, points: Contour, offsets: Floats, chord: Indices) -> tuple[Floats, Floats]:
        """The distance outside the side, and how many chords up it the nearest point is."""
        (plane, share), last = self._between_planes(offsets), self.sides.shape[1] - 2
        place = chord.astype(float)
        for _ in range(3):
            chord = place.astype(int).clip(0, last)
            start = self._point(plane, share, chord)
            step = self._point(plane, share, chord + 1) - start
            seen = (points - start) / step
            place = chord + seen.real
        rise = (self.end - self.start) / (len(self.sides) - 1)
        lean = (
            ((self.sides[plane + 1, chord] - self.sides[plane, chord]) / step).imag
            * np.abs(step)
            / rise
        )
        return -seen.imag * np.abs(step) / np.hypot(1, lean), place

    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        subject, half = Subject(self.name, (part,)), (self.end - self.start) / 2
        depth = (self.outside_diameter - self.tip_diameter) / 2
        edge = THROAT_SHARE * min(math.sqrt(depth * (2 * self.throat_radius - depth)), half)
        near = min(NEAR_MIDDLE * self.module, edge)
        offsets = 0.0, -near, near, -edge, edge
        found = [section_teeth(body, self.middle + offset, tolerance) for offset in offsets]
        if len(cuts := [cut for cut in found if cut]) < len(found):
            return [], [verdict("tooth count", subject, self.teeth, None, False)]
        middle, below, above, *sides = cuts
        turn = math.remainder(above.phase - below.phase, math.tau / middle.count)
        rise = self.throat_radius - math.sqrt(self.throat_radius**2 - edge**2)
        rises = [side.tip_radius - middle.tip_radius for side in sides]
        thickness = middle.tip_arcs * math.cos(math.radians(self.lead_angle))
        x, y, z = body.vertices.T
        outside = np.hypot(x, y)[np.abs(z - self.middle) <= half + tolerance].max()
        gauge = Gauge(subject, tolerance)
        return [], [
            compare("tooth count", subject, self.teeth, [cut.count for cut in cuts], 0, ""),
            self.check_hand(subject, turn),
            gauge.length(
                "throat diameter", self.tip_diameter, 2 * middle.tip_radii, allowances.DIAMETER
            ),
            gauge.length("rise of the throat", rise, rises, allowances.WIDTH),
            gauge.length(
                "outside diameter", self.outside_diameter, 2 * outside, allowances.DIAMETER
            ),
            gauge.length(
                "root diameter", self.root_diameter, 2 * middle.root_radius, allowances.DIAMETER
            ),
            gauge.length("tip thickness", self.tip_thickness, thickness, allowances.THICKNESS),
        ]
