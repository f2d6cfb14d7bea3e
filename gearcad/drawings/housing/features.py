"""The holes, pins and flat faces of a prismatic part, as far as they are left in its solid."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.drawings.housing.projection import Skin, moved
from gearcad.solids.prism_triangles import combined, prism_manifold
from gearengine.arrays import Floats
from gearengine.machine.prisms import Prism, PrismaticPart

NEAR = 1e-3
"""Lengths in mm, and unit vectors, that differ by less are equal."""

COARSE, FINE = 0.2, 0.05
"""mm from an arc to its chords: in a large part, and in one that may be drawn enlarged."""

LEAST_SIDES = 12


@dataclass(frozen=True, eq=False)
class Cylinder:
    """A hole or a pin. It runs `length` inward from its `mouth`, against the unit vector `outward`.

    A hole has a floor or a shoulder at none, one or both of its ends.
    """

    prism: Prism
    mouth: Floats
    outward: Floats
    length: float
    floors: int = 0

    @property
    def name(self) -> str:
        return self.prism.name

    @property
    def diameter(self) -> float:
        return 2 * self.prism.circles[0][2]

    @property
    def middle(self) -> Floats:
        return self.mouth - self.length / 2 * self.outward

    @property
    def thread(self) -> str:
        return self.prism.callout if self.prism.callout.startswith("M") else ""

    @property
    def major_diameter(self) -> float:
        """That of its thread, or else its own."""
        return float(self.thread[1:].partition("x")[0]) if self.thread else self.diameter

    def is_on_axis(self, point: Floats, direction: Floats) -> bool:
        """Whether its axis is the line through a point."""
        own = np.array([self.mouth - point, self.outward])
        offsets = own - np.outer(own @ direction, direction)
        return bool(np.abs(offsets).max() < NEAR)


@dataclass(frozen=True, eq=False)
class Face:
    """All that lies in one plane and faces one way, with the features that it is on.

    The largest of these comes first in `names`. `span` is the face's greatest extent.
    """

    names: tuple[str, ...]
    normal: Floats
    level: float
    span: float

    @property
    def axis(self) -> int:
        """The index of the coordinate that its normal is nearest to."""
        return int(np.abs(self.normal).argmax())

    def holds(self, point: Floats, normal: Floats) -> bool:
        """Whether it faces that way, in a plane through the point."""
        return bool(self.normal @ normal > 1 - NEAR and abs(point @ normal - self.level) < NEAR)


class Features:
    """A part's solid and its skin, with the index of the prism that made each triangle.

    Its chords lie within `tolerance` mm of the arcs.
    """

    def __init__(self, part: PrismaticPart, tolerance: float = COARSE) -> None:
        solids = [prism_manifold(prism, tolerance, LEAST_SIDES) for prism in part.prisms]
        self.part, self.solid = part, combined(part.prisms, solids)
        self.skin, mesh = Skin.of(self.solid), self.solid.to_mesh64()
        index = {solid.original_id(): number for number, solid in enumerate(solids)}
        runs = np.diff(np.array(mesh.run_index, int)) // 3
        self.makers = np.repeat([index[own] for own in mesh.run_original_id], runs)
        self.bounds: Floats = np.reshape(self.solid.bounding_box(), (2, 3))

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        """In the order of their prisms."""
        return list(self._cylinders())

    def _cylinders(self) -> Iterator[Cylinder]:
        for number, prism in enumerate(self.part.prisms):
            if len(prism.circles) > 1:
                continue
            own, axis = self.makers == number, np.array(prism.frame.z_axis)
            heights = (self.skin.triangles[own] - prism.frame.origin) @ axis
            slopes, is_wall = self.skin.normals[own] @ axis, np.ptp(heights, axis=1) > NEAR
            if not is_wall.any():
                continue
            ends = heights[is_wall].min(), heights[is_wall].max()
            low, high = moved(np.array([(*prism.circles[0][:2], z) for z in ends]), prism.frame)
            floors = {slope > 0 for slope in slopes[~is_wall] if abs(slope) > 0.5 and prism.is_cut}
            if floors or not prism.is_cut:
                is_reversed = floors == {False}
            else:
                is_reversed = not self.skin.is_open(high, axis) and self.skin.is_open(low, -axis)
            mouth, outward = (low, -axis) if is_reversed else (high, axis)
            yield Cylinder(prism, mouth, outward, float(ends[1] - ends[0]), len(floors))

    @cached_property
    def faces(self) -> list[Face]:
        """Those that are square to a coordinate axis, or at an end of their prism."""
        triangles, normals = self.skin.triangles, self.skin.normals
        areas = np.linalg.norm(
            np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]), axis=1
        )
        axes = np.array([prism.frame.z_axis for prism in self.part.prisms])[self.makers]
        is_end = np.abs((axes * normals).sum(axis=1)) > 1 - 1e-9
        chosen = np.flatnonzero(
            (is_end | (np.abs(normals).max(axis=1) > 1 - 1e-9)) & (areas > NEAR)
        )
        planes = np.column_stack([normals, (normals * triangles[:, 0]).sum(axis=1)])
        groups = defaultdict(list)
        for index, plane in zip(chosen.tolist(), planes[chosen].round(3).tolist(), strict=True):
            groups[tuple(plane)].append(index)
        faces = []
        for own in groups.values():
            shares = np.bincount(self.makers[own], areas[own])
            names = (self.part.prisms[n].name for n in np.argsort(-shares) if shares[n])
            span = math.ceil(np.ptp(triangles[own], axis=(0, 1)).max() - NEAR)
            faces.append(
                Face(tuple(dict.fromkeys(names)), normals[own[0]], planes[own[0], 3], span)
            )
        return faces

    def named(self, *names: str) -> list[Cylinder]:
        """The cylinders that are these features, in the order of the names."""
        return [own for name in names for own in self.cylinders if own.name == name]

    def face_at(self, point: Floats, normal: Floats) -> Face | None:
        """The face through a point that faces a way, if there is one."""
        return next((face for face in self.faces if face.holds(point, normal)), None)
