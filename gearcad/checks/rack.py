"""Straight, helical and herringbone racks: as claimed, and as measured."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.offsets import Offsets
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron, area_vectors
from gearcad.checks.record import Check, compare, verdict
from gearcad.checks.toothing import ClaimedTeeth, MeasuredTeeth, ToothedLength


@dataclass(frozen=True)
class MeasuredRack(MeasuredTeeth):
    """Angles in radians. `lean` is how far the teeth move along X per mm of Z.

    The arrays hold a value for each whole tooth in the section halfway from start to end;
    thicknesses and pressure angles are in the normal section.
    """

    lean: float
    root_depth: float
    tip_heights: Floats
    tip_thicknesses: Floats
    pressure_angles: Floats
    spacings: Floats

    @property
    def tip(self) -> float:
        return float(self.tip_heights.max())

    @property
    def root(self) -> float:
        return -self.root_depth

    @property
    def pitch(self) -> float:
        return float(self.spacings.mean())

    def height(self, points: Any) -> Any:
        return points.imag

    def end_faces(self) -> tuple[float, float]:
        return float(self.body.bounds[0, 2]), float(self.body.bounds[1, 2])

    def within_reach(self, shape: Any, margin: float) -> Any:
        left, bottom, right, _ = shape.bounds
        return shape & shapely.box(left, bottom, right, self.tip + margin)

    def advanced(self, points: Contour, pitches: float) -> Contour:
        return points - pitches * self.pitch


@dataclass(frozen=True)
class ClaimedRack(ClaimedTeeth):
    """A rack along +X from the middle of a gap, with its teeth toward +Y and its reference line at
    y = 0. Right-handed teeth lean toward -X as z rises. The figures are those of the result.
    """

    pressure_angle: float
    pitch: float
    length: float
    height: float
    tip_height: float
    root_depth: float
    tip_thickness: float

    def offsets(self, xy: Contour, z: Floats) -> Offsets:
        x, y, to_normal = xy.real, xy.imag, math.cos(math.radians(self.helix_angle))
        from_tooth = np.abs((x + self.lead(z)) % self.pitch - self.pitch / 2) * to_normal
        distance, chord = self.profile.offsets(y + 1j * from_tooth)
        back = Offsets(self.tip_height - self.height - y, "back")
        ends = Offsets(np.maximum(-x, x - self.length), "ends")
        return Offsets(distance, self.profile.names[chord]) & back & ends

    def measure(
        self, body: Polyhedron, part: str, tolerance: float
    ) -> tuple[list[MeasuredRack], list[Check]]:
        lengths, halves, checks = self.lengths(part), [], []
        for length in lengths:
            if rack := _measure_rack(body, length.start, length.end):
                halves.append(rack)
                checks += self._check_teeth(rack, length, tolerance)
            else:
                checks.append(verdict("tooth count", length.subject, self.teeth, None, False))
        return halves if len(halves) == len(lengths) else [], checks

    def _check_teeth(
        self, rack: MeasuredRack, span: ToothedLength, tolerance: float
    ) -> list[Check]:
        def within(kind: str, expected: float, measured: Any, allowance: int) -> Check:
            return compare(kind, span.subject, expected, measured, allowance * tolerance)

        def angle(kind: str, expected: float, measured: Any, over: float) -> Check:
            allowed = math.degrees(math.atan(allowances.FLANK * tolerance / over))
            return compare(kind, span.subject, expected, np.degrees(measured), allowed, "degrees")

        length, height, width = np.ptp(rack.body.bounds, axis=0)
        return [
            compare("tooth count", span.subject, self.teeth, round(length / rack.pitch), 0, ""),
            within("pitch", self.pitch, rack.spacings, allowances.WIDTH),
            within("length", self.length, length, allowances.WIDTH),
            within("face width", self.face_width, width, allowances.WIDTH),
            within("height", self.height, height, allowances.WIDTH),
            within("tip height", self.tip_height, rack.tip_heights, allowances.RADIUS),
            within("root depth", self.root_depth, rack.root_depth, allowances.RADIUS),
            within("tip thickness", self.tip_thickness, rack.tip_thicknesses, allowances.THICKNESS),
            angle("pressure angle", self.pressure_angle, rack.pressure_angles, self.module),
            angle("helix angle", span.helix_angle, -math.atan(rack.lean), span.end - span.start),
        ]


def _measure_rack(body: Polyhedron, start: float, end: float) -> MeasuredRack | None:
    """The teeth between two heights; None if there is no whole tooth that points to +Y."""
    (left, _, _), (right, top, _) = body.bounds
    contour, corners = body.section((start + end) / 2).outer, body.vertices[body.faces]
    normals, heights = area_vectors(corners), corners[:, :, 2].mean(axis=1)
    areas = np.linalg.norm(normals, axis=1)
    upward = (normals[:, 1] > 0.01 * areas) & (start < heights) & (heights < end)
    flanks = upward & (normals[:, 0] > 0.01 * areas)
    root = float(corners[upward, :, 1].min(initial=top))
    levels = root + (top - root) * np.array([0.6, 0.9])
    lower, upper = (_teeth_at(contour, y, left, right) for y in levels)
    # A place along X is within a tooth if an odd number of the teeth's sides lie before it.
    upper = upper[np.searchsorted(lower.ravel(), upper.mean(axis=1)) % 2 == 1]
    if not len(lower) or len(lower) != len(upper) or not flanks.any():
        return None
    sides, tips = np.searchsorted(lower.ravel(), contour.real), np.full(len(lower), root)
    np.maximum.at(tips, sides[sides % 2 == 1] // 2, contour.imag[sides % 2 == 1])
    lean = -float(np.average(normals[flanks, 2] / normals[flanks, 0], weights=areas[flanks]))
    low, high = (np.diff(teeth, axis=1)[:, 0] / math.hypot(1, lean) for teeth in (lower, upper))
    taper = (low - high) / (levels[1] - levels[0])
    return MeasuredRack(
        body,
        start,
        end,
        lean=lean,
        root_depth=-root,
        tip_heights=tips,
        tip_thicknesses=high - taper * (tips - levels[1]),
        pressure_angles=np.arctan(taper / 2),
        spacings=np.diff(lower.mean(axis=1)) if len(lower) > 1 else np.array([right - left]),
    )


def _teeth_at(contour: Contour, y: float, left: float, right: float) -> Floats:
    """Where a level enters and leaves each tooth that the rack's ends do not cut; shape (n, 2)."""
    following = np.roll(contour, -1)
    crosses = (contour.imag > y) != (following.imag > y)
    a, b = contour[crosses], following[crosses]
    teeth = np.sort(a.real + (b - a).real * (y - a.imag) / (b - a).imag).reshape(-1, 2)
    slack = 1e-6 * (right - left)
    return teeth[(teeth[:, 0] > left + slack) & (teeth[:, 1] < right - slack)]
