"""A measured gear or rack where the assembly has it, and how it moves."""

import cmath
import math
from dataclasses import dataclass
from typing import Any

import shapely

from gearcad.checks.contours import polygon
from gearcad.checks.gears import MeasuredGear
from gearcad.checks.racks import MeasuredRack
from gearengine.assembly.model import Pose

CIRCLE_STEPS = 64
"""Per quarter of a circle that only bounds a search."""


@dataclass(frozen=True)
class Placed:
    """Radii are signed as in ISO 21771, so that one formula serves external and internal gears."""

    gear: MeasuredGear
    pose: Pose

    @property
    def center(self) -> complex:
        return complex(self.pose.x, self.pose.y)

    @property
    def sign(self) -> int:
        return -1 if self.gear.internal else 1

    @property
    def tip(self) -> float:
        return self.sign * self.gear.tip_radius

    @property
    def root(self) -> float:
        return self.sign * self.gear.root_radius

    @property
    def pitch(self) -> float:
        """Along the tip circle."""
        return 2 * math.pi * self.gear.tip_radius / self.gear.count

    def distance_to(self, point: Any) -> Any:
        """Signed like the radii, so that points nearer than `tip` are within the teeth's reach."""
        return self.sign * abs(point - self.center)

    def shape_at(self, z: float) -> Any:
        section = self.gear.body.section(z - self.pose.z)
        turn = cmath.exp(1j * math.radians(self.pose.angle))
        outer, *holes = (polygon(self.center + turn * c) for c in (section.outer, *section.holes))
        return outer - shapely.union_all(holes) if self.gear.internal else outer

    def near(self, shape: Any, margin: float) -> Any:
        """The part of a shape that comes within a margin of these teeth."""
        radius = max(self.sign * (self.tip + margin), 0.0)
        disc = shapely.Point(self.pose.x, self.pose.y).buffer(radius, quad_segs=CIRCLE_STEPS)
        return shape - disc if self.gear.internal else shape & disc

    def moved(self, shape: Any, pitches: float) -> Any:
        """Counter-clockwise for an external gear; a ring turns the other way."""
        angle = self.sign * pitches * 360 / self.gear.count
        return shapely.affinity.rotate(shape, angle, (self.pose.x, self.pose.y))


@dataclass(frozen=True)
class PlacedRack:
    """As `Placed`, for a gear of endless radius: heights count from the reference line."""

    gear: MeasuredRack
    pose: Pose

    @property
    def tip(self) -> float:
        return float(self.gear.tip_heights.max())

    @property
    def root(self) -> float:
        return -self.gear.root_depth

    @property
    def pitch(self) -> float:
        return self.gear.pitch

    def distance_to(self, point: Any) -> Any:
        return point.imag - self.pose.y

    def shape_at(self, z: float) -> Any:
        contour = self.gear.body.section(z - self.pose.z).outer
        return polygon(complex(self.pose.x, self.pose.y) + contour)

    def near(self, shape: Any, margin: float) -> Any:
        left, bottom, right, _ = shape.bounds
        return shape & shapely.box(left, bottom, right, self.pose.y + self.tip + margin)

    def moved(self, shape: Any, pitches: float) -> Any:
        return shapely.affinity.translate(shape, -pitches * self.pitch)
