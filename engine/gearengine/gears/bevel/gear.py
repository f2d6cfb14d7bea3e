"""One bevel gear: its cones, its tooth thickness and its blank (ISO 23509, method 0)."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.teeth import Blank

FRONT_DEPTH = 0.2
"""Modules by which the front cone runs on below the roots, at most, to the front face."""

FLATTEST_CONE = 1e-5
"""The cosine of the pitch angle at which a crown gear's virtual gear is taken: all but a rack."""


@dataclass(frozen=True)
class BevelGear:
    """A bevel gear as it is cut. Any `Array` field may hold many candidates.

    Lengths are in mm and angles in degrees. `module` is the outer transverse one; `addendum` and
    `dedendum`, which are those at the heel, and `root_radius` are in such modules. The pressure
    angle is the normal one. `spiral_angle` is the mean one, positive for a right hand, and
    `cutter_radius` is 0 for straight teeth. `tooth_thickness` is the circular one at the heel.

    A point in a plane through the axis has a cone distance along the pitch cone from its apex, and
    a height above that cone. The back cone ends at `back_diameter`, and a cylinder leads on from
    there to the back face, which is `back_distance` from the apex. The front face is
    `front_distance` from it; if that is 0, `FRONT_DEPTH` places it.

    In the gear's own frame, the front face is at z = 0 and the apex is on -Z. One tooth is centered
    on +X in the middle of the face. Properties named by their symbols are angles in radians.
    """

    family: ClassVar[str] = "bevel"

    teeth: Array
    module: Array
    face_width: Array
    pitch_angle: Array
    pressure_angle: Array
    spiral_angle: Array
    cutter_radius: Array
    addendum: Array
    dedendum: Array
    addendum_angle: Array
    dedendum_angle: Array
    root_radius: Array
    tooth_thickness: Array
    thickness_allowance: Array = 0.0
    back_distance: float = 0.0
    back_diameter: float = 0.0
    front_distance: float = 0.0

    @cached_property
    def delta(self) -> Array:
        """Pitch angle."""
        return np.radians(self.pitch_angle)

    @cached_property
    def alpha_n(self) -> Array:
        """Normal pressure angle."""
        return np.radians(self.pressure_angle)

    @cached_property
    def beta_m(self) -> Array:
        """Mean spiral angle, signed."""
        return np.radians(self.spiral_angle)

    @property
    def helix_angle(self) -> Array:
        return self.spiral_angle

    @property
    def tip_angle(self) -> Array:
        """Between the axis and the face cone."""
        return self.pitch_angle + self.addendum_angle

    @property
    def root_angle(self) -> Array:
        return self.pitch_angle - self.dedendum_angle

    @cached_property
    def cone_distance(self) -> Array:
        """From the apex to the heel (R_e)."""
        return self.reference_diameter / (2 * np.sin(self.delta))

    @cached_property
    def mean_cone_distance(self) -> Array:
        return self.cone_distance - self.face_width / 2

    @cached_property
    def inner_cone_distance(self) -> Array:
        return self.cone_distance - self.face_width

    @property
    def reference_diameter(self) -> Array:
        """At the heel, as are the tip and root diameters."""
        return self.teeth * self.module

    @property
    def mean_diameter(self) -> Array:
        return 2 * self.mean_cone_distance * np.sin(self.delta)

    @property
    def tip_diameter(self) -> Array:
        return 2 * self.tip_at(self.cone_distance)[1]

    @property
    def root_diameter(self) -> Array:
        return 2 * self.root_at(self.cone_distance)[1]

    @cached_property
    def curvature(self) -> Array:
        """Of the crown gear's tooth trace in 1/mm, with the sign of the hand; 0 if straight."""
        return np.sign(self.spiral_angle) / np.where(self.spiral_angle, self.cutter_radius, 1.0)

    def spiral_sine(self, distance: Array) -> Array:
        """The sine of the spiral angle at a cone distance; beyond 1 the cutter does not reach."""
        mean = self.mean_cone_distance
        return (
            mean * np.sin(self.beta_m) + self.curvature * (distance**2 - mean**2) / 2
        ) / distance

    def addendum_at(self, distance: Array) -> Array:
        """The height of the face cone at a cone distance, mm."""
        slope = np.tan(np.radians(self.addendum_angle))
        return self.addendum * self.module - (self.cone_distance - distance) * slope

    def dedendum_at(self, distance: Array) -> Array:
        """The depth of the root cone at a cone distance, mm."""
        slope = np.tan(np.radians(self.dedendum_angle))
        return self.dedendum * self.module - (self.cone_distance - distance) * slope

    def point_at(self, distance: Array, height: Array) -> Two:
        """A point's distance from the apex along the axis, and its radius."""
        sine, cosine = np.sin(self.delta), np.cos(self.delta)
        return distance * cosine - height * sine, distance * sine + height * cosine

    def tip_at(self, distance: Array) -> Two:
        """The `point_at` a cone distance on the face cone."""
        return self.point_at(distance, self.addendum_at(distance))

    def root_at(self, distance: Array, below: Array = 0.0) -> Two:
        """The `point_at` a cone distance on the root cone, or so many mm `below` it."""
        return self.point_at(distance, -self.dedendum_at(distance) - below)

    def virtual_at(self, distance: Array) -> Gear:
        """The cylindrical gear whose teeth are those at a cone distance (Tredgold).

        Its shift is the one that gives their thickness.
        """
        beta, scale = np.arcsin(self.spiral_sine(distance)), distance / self.cone_distance
        module = self.module * scale * np.cos(beta)
        shift = (self.tooth_thickness / self.module - np.pi / 2) / (2 * np.tan(self.alpha_n))
        return Gear(
            teeth=self.teeth / np.maximum(np.cos(self.delta), FLATTEST_CONE),
            module=module,
            face_width=self.face_width,
            pressure_angle=self.pressure_angle,
            helix_angle=np.degrees(beta),
            shift=shift,
            addendum=self.addendum_at(distance) / module - shift,
            dedendum=self.dedendum_at(distance) / module + shift,
            root_radius=self.root_radius * self.module / module,
        )

    @cached_property
    def front_edge(self) -> Two:
        """The front face's distance from the apex, and its radius."""
        toe = self.inner_cone_distance
        if not self.front_distance:
            return self.root_at(toe, FRONT_DEPTH * self.module)
        below = (self.front_distance - self.root_at(toe)[0]) / np.sin(self.delta)
        return self.front_distance, self.root_at(toe, below)[1]

    @property
    def tooth_rate(self) -> float:
        return float(self.teeth)

    @property
    def reach(self) -> float:
        return max(self.blank.diameter / 2, self.blank.length)

    @cached_property
    def blank(self) -> Blank:
        """One gear's blank, in its own frame."""
        ends, radius = (self.inner_cone_distance, self.cone_distance), self.back_diameter / 2
        back: list[Two] = [(self.back_distance, radius)]
        sine, cosine = np.sin(self.delta), np.cos(self.delta)
        if self.back_distance * cosine + radius * sine > (1 + 1e-9) * self.cone_distance:
            back.insert(0, ((self.cone_distance - radius * sine) / cosine, radius))
        outline, core, pitch = (
            tuple((float(along - self.front_edge[0]), float(r)) for along, r in line)
            for line in (
                (self.front_edge, *map(self.tip_at, ends), *back),
                (self.front_edge, *map(self.root_at, ends), *back),
                [self.point_at(distance, 0.0) for distance in ends],
            )
        )
        return Blank(outline[-1][0], outline, core, pitch, 2 * core[1][1])
