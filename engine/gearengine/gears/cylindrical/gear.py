"""One spur, helical or herringbone gear, external or internal (ISO 21771)."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.cylindrical.involute import involute
from gearengine.gears.cylindrical.rack_cutter import STANDARD_ROOT_RADIUS

GROOVE_BELOW_ROOT = 0.25
"""Modules by which a herringbone's center groove is deeper than its teeth."""


class Helix(NamedTuple):
    """A length of the face over which the teeth wind one way, by `twist` radians."""

    start: float
    length: float
    twist: float


@dataclass(frozen=True)
class Gear:
    """A gear as its cutter leaves it. Any `Array` field may hold many candidates.

    Lengths are in mm and angles in degrees, in the normal section; `shift`, `addendum`,
    `dedendum`, `root_radius` and `tip_alteration` are in modules. A positive helix is
    right-handed. A negative `thickness_allowance` thins the teeth by feeding the cutter deeper,
    so root and thicknesses are as cut; `nominal` gives them without it.

    An internal gear has ISO's signs: negative teeth, diameters and roll lengths, a positive shift
    thickens its teeth, and it shares the hand of a mate whose `helix_angle` is the opposite of its
    own. It is cut by a shaper cutter with `cutter_teeth`; see `shaper`.

    The details, in mm: `tip_relief` grows evenly over the last `tip_relief_length` of roll, and
    `crowning` as a parabola toward both ends of each helix; both are along the line of action.
    So is `helix_correction`, by which both flanks fall back evenly from the face's start to its
    end; at mid-face the teeth keep their thickness.
    `tip_chamfer` takes as much off the tip's land as off its height; `tip_rounding` is a radius.

    Properties named by their symbols (`alpha_t`, `beta_b`) are angles in radians.
    """

    family: ClassVar[str] = "cylindrical"

    teeth: Array
    module: Array
    face_width: Array
    pressure_angle: Array = 20.0
    helix_angle: Array = 0.0
    shift: Array = 0.0
    addendum: Array = 1.0
    dedendum: Array = 1.25
    root_radius: Array = STANDARD_ROOT_RADIUS
    thickness_allowance: Array = 0.0
    tip_alteration: Array = 0.0
    cutter_teeth: int = 0
    herringbone: bool = False
    groove_width: float = 0.0
    tip_relief: float = 0.0
    tip_relief_length: Array = 0.0
    crowning: float = 0.0
    tip_chamfer: float = 0.0
    tip_rounding: float = 0.0
    helix_correction: float = 0.0

    @cached_property
    def internal(self) -> bool:
        return bool(np.all(np.less(self.teeth, 0)))

    @property
    def tooth_rate(self) -> float:
        return float(self.teeth)

    @property
    def reach(self) -> float:
        return max(abs(float(self.tip_diameter)) / 2, float(self.face_width))

    @property
    def nominal(self) -> "Gear":
        """The same gear with no thickness allowance, as data sheets list it."""
        return replace(self, thickness_allowance=0.0)

    @cached_property
    def alpha_n(self) -> Array:
        """Normal pressure angle."""
        return np.radians(self.pressure_angle)

    @cached_property
    def beta(self) -> Array:
        """Helix angle, signed."""
        return np.radians(self.helix_angle)

    @cached_property
    def alpha_t(self) -> Array:
        """Transverse pressure angle."""
        return np.arctan(np.tan(self.alpha_n) / np.cos(self.beta))

    @cached_property
    def beta_b(self) -> Array:
        """Base helix angle, signed."""
        return np.arcsin(np.sin(self.beta) * np.cos(self.alpha_n))

    @cached_property
    def transverse_module(self) -> Array:
        return self.module / np.cos(self.beta)

    @cached_property
    def virtual_teeth(self) -> Array:
        """Tooth count of the spur gear that matches the normal section."""
        return self.teeth / (np.cos(self.beta_b) ** 2 * np.cos(self.beta))

    @cached_property
    def generating_shift(self) -> Array:
        """Where the cutter really stands: the shift with the thickness allowance (x_E)."""
        return self.shift + self.thickness_allowance / (2 * self.module * np.tan(self.alpha_n))

    @cached_property
    def reference_diameter(self) -> Array:
        return self.teeth * self.transverse_module

    @property
    def toleranced_diameter(self) -> Array:
        """The diameter that sets the flank tolerances, mm."""
        return np.abs(self.reference_diameter)

    @cached_property
    def base_diameter(self) -> Array:
        return self.reference_diameter * np.cos(self.alpha_t)

    @cached_property
    def tip_diameter(self) -> Array:
        height = self.addendum + self.shift + self.tip_alteration
        return self.reference_diameter + 2 * self.module * height

    @cached_property
    def root_diameter(self) -> Array:
        return self.reference_diameter - 2 * self.module * (self.dedendum - self.generating_shift)

    @cached_property
    def base_pitch(self) -> Array:
        """Transverse base pitch, mm."""
        return np.pi * self.base_diameter / self.teeth

    @cached_property
    def twist(self) -> Array:
        """Radians that the first helix turns, counter-clockwise, over the whole face width."""
        return 2 * self.face_width * np.tan(self.beta) / self.reference_diameter

    @property
    def helices(self) -> tuple[Helix, ...]:
        """One gear's toothed lengths: its whole face, or both halves of a herringbone."""
        width = float(self.face_width)
        if not self.herringbone:
            return (Helix(0.0, width, float(self.twist)),)
        half = float(self.helix_width)
        twist = self.turn_at(half)
        return Helix(0.0, half, twist), Helix(width - half, half, -twist)

    @property
    def helix_count(self) -> int:
        """2 for a herringbone, else 1."""
        return 2 if self.herringbone else 1

    @property
    def helix_width(self) -> Array:
        """The toothed width of one helix: the whole face, or one half of a herringbone's."""
        return (self.face_width - self.groove_width) / self.helix_count

    @property
    def groove_diameter(self) -> Array:
        return self.root_diameter - 2 * GROOVE_BELOW_ROOT * self.module

    def turn_at(self, z: float) -> float:
        """Radians that the section at a height is turned from the one at z = 0."""
        width = float(self.face_width)
        return float(self.twist) * (min(z, width - z) if self.herringbone else z) / width

    @cached_property
    def tooth_thickness(self) -> Array:
        """Normal arc thickness on the reference cylinder."""
        return self.module * (np.pi / 2 + 2 * self.generating_shift * np.tan(self.alpha_n))

    @cached_property
    def tip_thickness(self) -> Array:
        """Normal arc thickness at the tip, before any chamfer; negative for pointed teeth."""
        return self.top_thickness(self.tip_diameter)

    def top_thickness(self, diameter: Array) -> Array:
        """Normal arc thickness at mid-face, at or above the end of the involute and its relief."""
        beta_y = np.arctan(np.tan(self.beta) * diameter / self.reference_diameter)
        half_angle = self.half_angle(diameter) - 2 * self.tip_relief / self.base_diameter
        return diameter * half_angle * np.cos(beta_y)

    @cached_property
    def undercut_shift(self) -> Array:
        """The least generating shift at which the cutter leaves the involute whole."""
        straight_depth = self.dedendum - self.root_radius * (1 - np.sin(self.alpha_n))
        return straight_depth - self.teeth * np.sin(self.alpha_t) ** 2 / (2 * np.cos(self.beta))

    @cached_property
    def least_shift(self) -> Array:
        """The least `shift` that avoids undercut at this thickness allowance."""
        return self.undercut_shift + (self.shift - self.generating_shift)

    @cached_property
    def tip_roll(self) -> Array:
        """Roll length at which the flank ends: at the tip, or at its chamfer or rounding."""
        inset = self.tip_chamfer + self.tip_rounding
        return self.roll_at(self.tip_diameter - 2 * inset) + self.tip_rounding

    @cached_property
    def form_roll(self) -> Array:
        """Roll length at which a rack cutter's straight flank ends; negative means undercut.

        Without undercut the involute starts here; `outline.junction` covers every case.
        """
        return self.module * (self.generating_shift - self.undercut_shift) / np.sin(self.alpha_t)

    def with_tip_diameter(self, diameter: Array) -> "Gear":
        """The same gear, its blank turned to another diameter."""
        change = (diameter - self.tip_diameter) / (2 * self.module)
        return replace(self, tip_alteration=self.tip_alteration + change)

    def roll_at(self, diameter: Array) -> Array:
        """Roll length: the involute's radius of curvature at a diameter; 0 inside the base."""
        length = np.sqrt(np.maximum(diameter**2 - self.base_diameter**2, 0.0)) / 2
        return -length if self.internal else length

    def diameter_at(self, roll: Array) -> Array:
        """The diameter at a roll length."""
        return np.copysign(np.hypot(2 * roll, self.base_diameter), self.teeth)

    def half_angle(self, diameter: Array) -> Array:
        """Radians from a tooth's center line to its involute at a diameter."""
        alpha_y = np.arctan(2 * self.roll_at(diameter) / self.base_diameter)
        at_reference = self.tooth_thickness / (self.teeth * self.module)
        return at_reference + involute(self.alpha_t) - involute(alpha_y)
