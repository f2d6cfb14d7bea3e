"""Straight and spiral bevel gears: as claimed, and as measured."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from gearcad.checks import allowances
from gearcad.checks.cone_sections import ConeSection, ConeSections, on_cone, spiral_slope
from gearcad.checks.features import Offsets
from gearcad.checks.polyhedron import Contour, Floats, Polyhedron
from gearcad.checks.record import Check, Gauge, Subject, compare, verdict
from gearcad.checks.teeth import ClaimedTeeth, Measurements

SECTIONS = (0.9, 0.5, 0.1)
"""The shares of the face, from the heel, at which the teeth are cut and measured."""

ALIKE = 0.004
"""Modules. Points of any teeth that are so near to each other are sought on a face only once."""


class _Face:
    """A face of a tooth, as the flat cells of a fine grid of points whose normals point outward."""

    def __init__(self, grid: Floats) -> None:
        a, b, c, d = grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]
        across, self.along = (b + c - a - d).reshape(-1, 3), (c + d - a - b).reshape(-1, 3)
        normals = np.cross(across, self.along)
        areas = np.linalg.norm(normals, axis=1, keepdims=True)
        self.normals = normals / areas
        self.from_row = np.cross(self.normals, across) / areas
        self.cells = KDTree((a + b + c + d).reshape(-1, 3) / 4, balanced_tree=False)

    def offsets(self, points: Floats, alike: float) -> Floats:
        """How far points lie outside their cells.

        Spiral teeth cross the rows aslant, so each point first slides along them into a row.
        """
        keys = np.rint(points / alike).astype(np.int64) @ np.array([1, 2**21, 2**42])
        _, first, same = np.unique(keys, return_index=True, return_inverse=True)
        near = self.cells.query(points[first])[1]
        slide = np.vecdot(points[first] - self.cells.data[near], self.from_row[near])
        cell = self.cells.query(points[first] - slide[:, None] * self.along[near])[1][same]
        return np.asarray(np.vecdot(points - self.cells.data[cell], self.normals[cell]))


@dataclass(frozen=True)
class ClaimedBevel(ClaimedTeeth):
    """A bevel gear whose `apex` and `front` face are at these z; the apex is the lower.

    The figures are those of the result, but `addendum` and `dedendum` are in mm. `sides` has grids
    of points on the fillet, flank, flank and fillet of one tooth: from toe to heel, and
    counter-clockwise.
    """

    apex: float
    front: float
    back_diameter: float
    cone_distance: float
    face_width: float
    pitch_angle: float
    tip_angle: float
    root_angle: float
    addendum: float
    dedendum: float
    tip_diameter: float
    spiral_angle: float
    tip_thickness: float
    sides: tuple[Floats, Floats, Floats, Floats]

    def offsets(self, xy: Contour, z: Floats) -> Offsets:
        at, name = on_cone(xy, z - self.apex, self.pitch_angle), self.name
        above_tip, above_root = (
            (
                (at - self.cone_distance - 1j * height)
                * np.exp(-1j * math.radians(angle - self.pitch_angle))
            ).imag
            for height, angle in (
                (self.addendum, self.tip_angle),
                (-self.dedendum, self.root_angle),
            )
        )
        teeth = self._from_sides(xy, z, at, above_root > -self.module / 10)
        teeth &= Offsets(above_tip, f"tip of {name}")
        front = Offsets(self.cone_distance - self.face_width - at.real, f"front cone of {name}")
        back = Offsets(at.real - self.cone_distance, f"back cone of {name}")
        return (
            (teeth | Offsets(above_root, f"root of {name}"))
            & (front | Offsets(self.front - z, f"front face of {name}"))
            & (back | Offsets(np.abs(xy) - self.back_diameter / 2, f"back of {name}"))
        )

    @cached_property
    def _faces(self) -> list[_Face]:
        return list(map(_Face, self.sides))

    def _from_sides(self, xy: Contour, z: Floats, at: Contour, near: Any) -> Offsets:
        """From the fillet or flank at each point's height, on the nearest side of a tooth.

        Points that are not `near`, or that lie over a root land, are infinitely far outside.
        """

        def along(edge: Floats) -> tuple[Floats, Floats]:
            """The height and the angle of an edge of the tooth, at each point's cone distance."""
            x, y, z = edge.T
            own = on_cone(x + 1j * y, z - self.apex, self.pitch_angle)
            angles = np.unwrap(np.arctan2(y, x))
            angles -= math.tau * np.rint(angles[len(angles) // 2] / math.tau)
            return np.interp(at.real, own.real, own.imag), np.interp(at.real, own.real, angles)

        (_, start), (_, end) = along(self.sides[0][:, 0]), along(self.sides[3][:, -1])
        (first, rising), (last, falling) = along(self.sides[1][:, 0]), along(self.sides[2][:, -1])
        pitch, middle = math.tau / self.teeth, (rising + falling) / 2
        angle = middle + (np.angle(xy) - middle + pitch / 2) % pitch - pitch / 2
        points = np.column_stack([np.abs(xy) * np.cos(angle), np.abs(xy) * np.sin(angle), z])
        own = np.where(angle < middle, at.imag > first, 3 - (at.imag > last))
        near = near & ((start < angle) & (angle < end) | (own == 1) | (own == 2))
        distance = np.full(len(z), np.inf)
        for index, face in enumerate(self._faces):
            if len(on := np.flatnonzero(near & (own == index))):
                distance[on] = face.offsets(points[on], ALIKE * self.module)
        names = [f"{curve} of {self.name}" for curve in ("fillet", "flank", "flank", "fillet")]
        return Offsets(distance, np.array(names, object)[own])

    def measure(self, body: Polyhedron, part: str, tolerance: float) -> Measurements:
        subject = Subject(self.name, (part,))
        cones = ConeSections(body, self.apex, self.pitch_angle, (self.start, self.end), tolerance)
        distances = self.cone_distance - self.face_width * np.array(SECTIONS)
        found = [cones.section(distance, least_depth=self.module / 10) for distance in distances]
        counts = [len(section.middles) if section else 0 for section in found]
        count = compare("tooth count", subject, self.teeth, counts, 0, unit="")
        toe, mean, heel = found
        if not (toe and mean and heel and count.passed):
            return [], [count]
        gauge, sections = Gauge(subject, tolerance), (toe, mean, heel)
        return [], [count, *self._cones(gauge, cones, toe, heel), *self._teeth(gauge, sections)]

    def _cones(
        self, gauge: Gauge, cones: ConeSections, toe: ConeSection, heel: ConeSection
    ) -> Iterator[Check]:
        span = heel.distance - toe.distance
        allowed = math.degrees(allowances.WIDTH * gauge.tolerance / span)
        for kind, claimed, rise in (
            ("face angle", self.tip_angle, heel.tip - toe.tip),
            ("root angle", self.root_angle, heel.root - toe.root),
        ):
            angle = self.pitch_angle + math.degrees(math.atan2(rise, span))
            yield compare(kind, gauge.subject, claimed, angle, allowed, "degrees")
        distances, radii = cones.on_tips(toe, heel)
        yield gauge.length("tip diameter", self.tip_diameter, 2 * radii.max(), allowances.DIAMETER)
        yield gauge.length("face width", self.face_width, np.ptp(distances), allowances.WIDTH)

    def _teeth(self, gauge: Gauge, sections: Sequence[ConeSection]) -> Iterator[Check]:
        toe, mean, heel = sections
        span, delta = heel.distance - toe.distance, math.radians(self.pitch_angle)
        spiral = spiral_slope(sections, [one.middles for one in sections], self.pitch_angle)
        yield gauge.angle("spiral angle", abs(self.spiral_angle), abs(spiral), over=span / 2)
        if abs(math.radians(self.spiral_angle)) > allowances.FLANK * gauge.tolerance / (span / 2):
            claimed, found = ("right" if way > 0 else "left" for way in (self.spiral_angle, spiral))
            yield verdict("hand", gauge.subject, claimed, found, claimed == found)
        pitch_radius = mean.distance * math.sin(delta)
        radius = pitch_radius + mean.tip * math.cos(delta)
        lean = spiral_slope(sections, [one.tip_middles for one in sections], self.pitch_angle)
        lean *= radius / pitch_radius * span / math.hypot(span, heel.tip - toe.tip)
        thicknesses = mean.lands * radius / math.hypot(1, lean)
        yield gauge.length("tip thickness", self.tip_thickness, thicknesses, allowances.THICKNESS)
