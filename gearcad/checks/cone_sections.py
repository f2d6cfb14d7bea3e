"""The teeth of a bevel gear's mesh, where they cross cones that are square to its pitch cone.

A point is placed by its cone distance along the pitch cone, its height above that cone, and its
angle about the axis in radians.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.polyhedron import Contour, Floats, Indices, Polyhedron, area_vectors


class ConeSection(NamedTuple):
    """The heights of the tips and roots at one cone distance, and angles for each tooth.

    `middles` are on the pitch cone, and `lands` is what each tip spans. `winding` is a rough
    figure, from the flanks' normals, for how far the teeth turn about the axis in each mm.
    """

    distance: float
    tip: float
    root: float
    middles: Floats
    tip_middles: Floats
    lands: Floats
    winding: float


def on_cone(xy: Contour, from_apex: Floats, pitch_angle: float) -> Contour:
    """Cone distance + i height, of points that are so far from the apex along Z."""
    return (from_apex + 1j * np.abs(xy)) * np.exp(-1j * math.radians(pitch_angle))


def spiral_slope(
    sections: Sequence[ConeSection], middles: Sequence[Floats], pitch_angle: float
) -> float:
    """The tangent of the spiral angle at the second of three sections; positive for a right hand.

    It is that of the circle through a tooth's `middles`, once the pitch cone is unrolled.
    """
    count, points = len(middles[1]), []
    phases = [np.exp(1j * count * own).sum() for own in middles]
    for section, phase in zip(sections, phases, strict=True):
        rough = (
            (section.distance - sections[1].distance) * (section.winding + sections[1].winding) / 2
        )
        turn = rough + np.angle(phase / phases[1] * np.exp(-1j * count * rough)) / count
        points.append(section.distance * np.exp(1j * turn * math.sin(math.radians(pitch_angle))))
    toe, mean, heel = points
    return math.tan(np.angle((mean - toe) * (heel - mean) / (heel - toe)))


@dataclass(frozen=True)
class ConeSections:
    """A body with a bevel gear `between` two heights along Z, and its apex at a lower one."""

    body: Polyhedron
    apex: float
    pitch_angle: float
    between: tuple[float, float]
    tolerance: float

    @cached_property
    def _vertices(self) -> Contour:
        x, y, z = self.body.vertices.T
        return on_cone(x + 1j * y, z - self.apex, self.pitch_angle)

    def on_tips(self, toe: ConeSection, heel: ConeSection) -> tuple[Floats, Floats]:
        """The cone distance and radius of each vertex on the cone through two sections' tips."""
        (x, y, z), at = self.body.vertices.T, self._vertices
        tips = toe.tip + (heel.tip - toe.tip) * (at.real - toe.distance) / (
            heel.distance - toe.distance
        )
        near = (np.abs(at.imag - tips) < 3 * self.tolerance) & (z < self.between[1])
        near &= z > self.between[0] - self.tolerance
        return at.real[near], np.hypot(x, y)[near]

    def section(self, distance: float, least_depth: float) -> ConeSection | None:
        """The teeth at a cone distance; None if there are none of that depth."""
        faces, xy, z = self._segments(distance)
        heights, sweeps = on_cone(xy, z - self.apex, self.pitch_angle).imag, np.angle(xy[1] / xy[0])
        lands = (sweeps > 0) & (np.ptp(heights, axis=0) < np.abs(xy[1] - xy[0]))
        if not lands.any() or np.ptp(heights[:, lands]) < least_depth:
            return None
        tip, root = float(heights[:, lands].max()), float(heights[:, lands].min())
        level = np.clip(0.0, root + (tip - root) / 10, tip - (tip - root) / 10)
        above, sides, windings = heights > level, [], []
        for crosses in (above[1] & ~above[0], above[0] & ~above[1]):
            share = (level - heights[0, crosses]) / (heights[1] - heights[0])[crosses]
            points = xy[0, crosses] + share * (xy[1] - xy[0])[crosses]
            sides.append(np.sort(np.angle(points)))
            windings.append(self._windings(faces[crosses], points))
        rising, falling = sides
        on_tip = heights.min(axis=0) > tip - allowances.WIDTH * self.tolerance
        if not (on_tip.any() and 0 < len(rising) == len(falling)):
            return None
        falling = falling[np.searchsorted(falling, rising) % len(rising)]
        middles = rising + (falling - rising) % (2 * math.pi) / 2
        beside = np.angle((xy[0] + xy[1])[on_tip, None] * np.exp(-1j * middles))
        tooth = np.abs(beside).argmin(axis=1)
        spans = np.bincount(tooth, sweeps[on_tip], len(middles)).astype(float)
        shift = sweeps[on_tip] @ beside[np.arange(len(tooth)), tooth] / spans.sum()
        winding = float(np.mean(windings))
        return ConeSection(distance, tip, root, middles, middles + shift, spans, winding)

    def _segments(self, distance: float) -> tuple[Indices, Contour, Floats]:
        """The triangles that cross a cone distance; and x + iy and z where they do, shape (2, n).

        On a tip or a root, each segment runs counter-clockwise.
        """
        distances, vertices = self._vertices.real, self.body.vertices
        beyond = (distances > distance)[self.body.faces]
        cut = beyond.any(axis=1) & ~beyond.all(axis=1)
        faces, beyond, ends = self.body.faces[cut], beyond[cut], []
        following = np.roll(beyond, -1, axis=1)
        for crosses in (beyond & ~following, following & ~beyond):
            a, b = faces[crosses], np.roll(faces, -1, axis=1)[crosses]
            share = (distance - distances[a]) / (distances[b] - distances[a])
            ends.append(vertices[a] + share[:, None] * (vertices[b] - vertices[a]))
        x, y, z = np.moveaxis(np.array(ends), -1, 0)
        own = ((self.between[0] < z) & (z < self.between[1] - self.tolerance)).all(axis=0)
        return faces[own], (x + 1j * y)[:, own], z[:, own]

    def _windings(self, faces: Indices, points: Contour) -> Floats:
        """Radians for each mm along the pitch cone, of flanks that cross it at these points."""
        x, y, z = area_vectors(self.body.vertices[faces]).T
        seen, delta = (x + 1j * y) * np.abs(points) / points, math.radians(self.pitch_angle)
        lengthwise = z * math.cos(delta) + seen.real * math.sin(delta)
        return np.asarray(-lengthwise / (seen.imag * np.abs(points)))
