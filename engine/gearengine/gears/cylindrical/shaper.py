"""The shaper cutter of an internal gear: a pinion with no shift and rounded tips.

It is fed until the ring's teeth have their thickness, and is as large as it must be to reach the
ring's root circle. Its tip rounding, the ring's `root_radius`, is a circle in the transverse
section.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Array
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair, center_distance_for


@dataclass(frozen=True)
class Shaper:
    """The shaper cutter of one ring. Its own lengths are positive, in mm."""

    ring: Gear

    @cached_property
    def _blank(self) -> Gear:
        ring = self.ring
        return Gear(
            ring.cutter_teeth, ring.module, ring.face_width, ring.pressure_angle, -ring.helix_angle
        )

    @cached_property
    def center_distance(self) -> float:
        """The center distance of cutter and ring; NaN if the cutter cannot roll in it."""
        return -float(center_distance_for(self._blank, self.ring, self.ring.generating_shift))

    @cached_property
    def tip_radius(self) -> float:
        return -float(self.ring.root_diameter) / 2 - self.center_distance

    @cached_property
    def pair(self) -> Pair:
        """The cutter, with its rounded tips, in mesh with the ring at full depth."""
        cutter = replace(self._blank, tip_rounding=self._rounding)
        return Pair(cutter.with_tip_diameter(2 * self.tip_radius), self.ring, -self.center_distance)

    @property
    def _rounding(self) -> float:
        return float(self.ring.root_radius * self.ring.module)

    def tip_land(self, root_radius: float) -> float:
        """Radians from the middle of a cutter tooth to the center of a rounding, in modules."""
        rounding = root_radius * self.ring.module
        offset = 2 * rounding / self._blank.base_diameter
        return float(self._blank.half_angle(2 * (self.tip_radius - rounding)) - offset)

    @cached_property
    def largest_root_radius(self) -> float:
        """The tip radius of a full-round cutter, in modules; 0 if the cutter is pointed."""
        from scipy.optimize import brentq

        if not self.tip_land(0.0) > 0:
            return 0.0
        return float(brentq(self.tip_land, 0.0, self.tip_radius / self.ring.module))

    @cached_property
    def largest_dedendum(self) -> float:
        """The ring's dedendum at which the cutter comes to a point."""
        from scipy.optimize import brentq

        base = float(self._blank.base_diameter)
        pointed = brentq(self._blank.half_angle, base, 10 * base) / 2
        return float(self.ring.dedendum + (pointed - self.tip_radius) / self.ring.module)

    @property
    def form_roll(self) -> float:
        """The ring's roll length at which its involute starts; negative, as all of them are."""
        return float(self.pair.active_root_rolls[1])

    @property
    def last_slope(self) -> float:
        """Where the rounding joins the cutter's flank, in radians from its tip."""
        return math.asin(
            min(self._blank.base_diameter / (2 * (self.tip_radius - self._rounding)), 1)
        )

    def fillet_points(self, slope: Array) -> NDArray[Any]:
        """Points of the ring's root fillet, in the frame of `outline`.

        The point of the rounding at `slope` cuts when its normal passes through the pitch point.
        """
        center, teeth = self.tip_radius - self._rounding, -self.ring.teeth
        pitch_radius = self.pair.working_diameters[0] / 2
        normal = np.exp(-1j * np.asarray(slope))
        along = np.sqrt(pitch_radius**2 - (center * np.sin(slope)) ** 2) - center * np.cos(slope)
        rolled = -np.angle(center + along * normal)
        cutting = self.center_distance + (center + self._rounding * normal) * np.exp(1j * rolled)
        gap = (
            (self.tip_land(float(self.ring.root_radius)) + rolled) * self.ring.cutter_teeth / teeth
        )
        return np.asarray(cutting * np.exp(1j * (np.pi / teeth - gap)))
