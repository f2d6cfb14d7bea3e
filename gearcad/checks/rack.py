"""Straight, helical and herringbone racks: as claimed, and as measured."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from gearcad.checks import allowances
from gearcad.checks.features import Offsets
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron, area_vectors
from gearcad.checks.record import Check, Gauge, compare
from gearcad.checks.teeth import ClaimedSweptTeeth, MeasuredTeeth, ToothedLength


@dataclass(frozen=True)
class MeasuredRack(MeasuredTeeth):
    """Teeth along X that point toward +Y."""

    def height(self, points: Any) -> Any:
        return points.imag

    def within_reach(self, shape: shapely.Geometry, margin: float) -> shapely.Geometry:
        left, bottom, right, _ = shape.bounds
        return shape & shapely.box(left, bottom, right, self.tip + margin)

    def advanced(self, points: Contour, pitches: float) -> Contour:
        return points - pitches * self.pitch


@dataclass(frozen=True)
class ClaimedRack(ClaimedSweptTeeth):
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

    def _measure_length(
        self, body: Polyhedron, length: ToothedLength, tolerance: float
    ) -> tuple[MeasuredRack, list[Check]] | None:
        subject, start, end, helix_angle = length
        (left, back, bottom), (right, tip, top) = body.bounds
        contour, corners = body.section((start + end) / 2).outer, body.vertices[body.faces]
        normals, heights = area_vectors(corners), corners[:, :, 2].mean(axis=1)
        areas = np.linalg.norm(normals, axis=1)
        upward = (normals[:, 1] > 0.01 * areas) & (start < heights) & (heights < end)
        flanks = upward & (normals[:, 0] > 0.01 * areas)
        root = float(corners[upward, :, 1].min(initial=tip))
        levels = root + (tip - root) * np.array([0.6, 0.9])
        lower, upper = (_teeth_at(contour, y, left, right) for y in levels)
        # A place along X is within a tooth if an odd number of the teeth's sides lie before it.
        upper = upper[np.searchsorted(lower.ravel(), upper.mean(axis=1)) % 2 == 1]
        if not len(lower) or len(lower) != len(upper) or not flanks.any():
            return None
        sides, tips = np.searchsorted(lower.ravel(), contour.real), np.full(len(lower), root)
        np.maximum.at(tips, sides[sides % 2 == 1] // 2, contour.imag[sides % 2 == 1])
        slope = float(np.average(normals[flanks, 2] / normals[flanks, 0], weights=areas[flanks]))
        low, high = (np.diff(teeth)[:, 0] / math.hypot(1, slope) for teeth in (lower, upper))
        taper = (low - high) / (levels[1] - levels[0])
        thicknesses = high - taper * (tips - levels[1])
        pitches = np.diff(lower.mean(axis=1)) if len(lower) > 1 else np.array([right - left])
        rack = MeasuredRack(body, start, end, (bottom, top), root, tips.max(), pitches.mean(), 0.0)
        gauge = Gauge(subject, tolerance)
        return rack, [
            compare("tooth count", subject, self.teeth, round((right - left) / rack.pitch), 0, ""),
            gauge.length("pitch", self.pitch, pitches, allowances.WIDTH),
            gauge.length("length", self.length, right - left, allowances.WIDTH),
            gauge.length("face width", self.end - self.start, top - bottom, allowances.WIDTH),
            gauge.length("height", self.height, tip - back, allowances.WIDTH),
            gauge.length("tip height", self.tip_height, tips, allowances.RADIUS),
            gauge.length("root depth", self.root_depth, -root, allowances.RADIUS),
            gauge.length("tip thickness", self.tip_thickness, thicknesses, allowances.THICKNESS),
            gauge.angle("pressure angle", self.pressure_angle, taper / 2, over=self.module),
            gauge.angle("helix angle", helix_angle, slope, over=end - start),
        ]


def _teeth_at(contour: Contour, y: float, left: float, right: float) -> Floats:
    """Where a level enters and leaves each tooth that the rack's ends do not cut; shape (n, 2)."""
    following = np.roll(contour, -1)
    crosses = (contour.imag > y) != (following.imag > y)
    a, b = contour[crosses], following[crosses]
    teeth = np.sort(a.real + (b - a).real * (y - a.imag) / (b - a).imag).reshape(-1, 2)
    slack = 1e-6 * (right - left)
    return teeth[(teeth[:, 0] > left + slack) & (teeth[:, 1] < right - slack)]
