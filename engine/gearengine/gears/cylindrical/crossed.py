"""Two helical gears on crossed axes, which touch at a point. Angles in radians.

Each gear rolls on the same rack, of the normal pressure angle `alpha_wn`. The point of contact
runs along one straight line, which is normal to that rack's flank.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.cylindrical.contact import lowest_contact
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import involute
from gearengine.gears.teeth import MeshData

FRICTION = 0.08
"""Between oiled steel flanks that slide along each other. It is assumed, not computed."""


@dataclass(frozen=True)
class CrossedPair:
    """A pinion driving a wheel, each with its own signed helix angle. Values in twos are theirs.

    The properties up to `shift_sum` take arrays.
    """

    pinion: Gear
    wheel: Gear
    alpha_wn: Array

    @property
    def gears(self) -> tuple[Gear, Gear]:
        return self.pinion, self.wheel

    @cached_property
    def beta_w(self) -> list[Array]:
        """The helix angles on the working pitch cylinders, signed."""
        return [np.arcsin(np.sin(g.beta_b) / np.cos(self.alpha_wn)) for g in self.gears]

    @cached_property
    def alpha_wt(self) -> list[Array]:
        """The transverse working pressure angles."""
        return [np.arcsin(np.sin(self.alpha_wn) / np.cos(g.beta_b)) for g in self.gears]

    @cached_property
    def working_radii(self) -> list[Array]:
        both = zip(self.gears, self.alpha_wt, strict=True)
        return [gear.base_diameter / (2 * np.cos(alpha)) for gear, alpha in both]

    @property
    def center_distance(self) -> Array:
        return sum(self.working_radii)

    @property
    def crossing(self) -> Array:
        """The shaft angle, signed as the hand of the steeper helix."""
        return sum(self.beta_w)

    @property
    def shift_sum(self) -> Array:
        """The sum of shifts that meshes without play."""
        both = zip(self.gears, self.alpha_wt, strict=True)
        gain = sum(gear.teeth * (involute(alpha) - involute(gear.alpha_t)) for gear, alpha in both)
        return gain / (2 * np.tan(self.pinion.alpha_n))

    @property
    def backlash(self) -> float:
        """Play along the reference cylinders, in the normal section, mm."""
        spare = self.shift_sum - self.pinion.generating_shift - self.wheel.generating_shift
        return round(float(2 * self.pinion.module * np.tan(self.pinion.alpha_n) * spare), 10) + 0.0

    @property
    def tip_clearance(self) -> tuple[float, float]:
        """The gap from each gear's tip cylinder to the mate's root cylinder, mm."""
        first, second = (
            float(self.center_distance - (gear.tip_diameter + mate.root_diameter) / 2)
            for gear, mate in (self.gears, self.gears[::-1])
        )
        return first, second

    def _beyond_pitch_point(self, own: int, roll: Array) -> float:
        """How far along the line of action a roll length of one gear lies, toward its tip."""
        pitch_roll = self.working_radii[own] * np.sin(self.alpha_wt[own])
        return float((roll - pitch_roll) / np.cos(self.gears[own].beta_b))

    def active_root_roll(self, own: int) -> float:
        """The roll length on one gear down to which the mate's tip reaches."""
        tip = self._beyond_pitch_point(1 - own, self.gears[1 - own].tip_roll)
        return -(self._beyond_pitch_point(own, 0.0) + tip) * math.cos(self.gears[own].beta_b)

    @cached_property
    def _path(self) -> list[float]:
        """How far contact runs from the pitch point toward each root, on wide enough faces."""
        rolls = (lowest_contact(g, self.active_root_roll(n)) for n, g in enumerate(self.gears))
        return [-self._beyond_pitch_point(own, roll) for own, roll in enumerate(rolls)]

    def least_face_width(self, own: int) -> float:
        """The face width of one gear that holds the whole path of contact, on both flanks."""
        return 2 * max(self._path) * abs(math.sin(self.gears[own].beta_b))

    @property
    def contact_ratio(self) -> float:
        """The path of contact within both faces, over the normal base pitch."""
        slopes = ((float(g.face_width), abs(math.sin(g.beta_b))) for g in self.gears)
        reach = min(width / (2 * slope) for width, slope in slopes if slope)
        path = max(sum(min(length, reach) for length in self._path), 0.0)
        return path / float(math.pi * self.pinion.module * math.cos(self.pinion.alpha_n))

    def force(self, torque: float, sense: int) -> tuple[float, float, float]:
        """The force on the wheel at the pitch point in N, with friction.

        The pinion's axis is Z, and the wheel lies toward +X. The pinion has the `torque` in N·m,
        and turns counter-clockwise if `sense` is 1.
        """
        unit = self._unit_force(0)
        normal = 1000 * torque / float(self.working_radii[0]) / unit.real
        push = sense * normal * unit
        return normal * math.sin(self.alpha_wn), push.real, -push.imag

    @property
    def efficiency(self) -> float:
        """That of the sliding along the teeth alone, with the pinion driving."""
        driving, driven = (self._unit_force(n).real / math.cos(self.beta_w[n]) for n in (0, 1))
        return driven / driving

    def _unit_force(self, own: int) -> complex:
        """For a normal force of 1: the force around a gear's axis, + i times that along it."""
        friction = math.copysign(FRICTION, self.crossing) * (-1 if own else 1)
        return complex(math.cos(self.alpha_wn), -friction) * complex(np.exp(1j * self.beta_w[own]))

    def sliding_speed(self, speed: float) -> float:
        """In m/s along the teeth at the pitch point, for the pinion's speed in rpm."""
        pitch_line = math.pi * float(self.working_radii[0]) * speed / 30_000
        return pitch_line * abs(math.sin(self.crossing)) / math.cos(self.beta_w[1])

    def data(self, names: tuple[str, str], speed: float | None) -> MeshData:
        """The figures of the mesh, with those of its friction if the pinion has a speed."""
        return MeshData(
            gears=names,
            center_distance=round(float(self.center_distance), 10),
            working_pressure_angle=math.degrees(self.alpha_wn),
            contact_ratio=self.contact_ratio,
            overlap_ratio=0.0,
            backlash=self.backlash,
            tip_clearance=self.tip_clearance,
            specific_sliding=(None, None),
            shaft_angle=round(abs(math.degrees(self.crossing)), 10),
            sliding_speed=None if speed is None else self.sliding_speed(speed),
            efficiency=None if speed is None else self.efficiency,
        )
