"""The axial section of a thread, of a worm or of a hob: forms ZI, ZA and ZN (DIN 3975).

A point of the section is r + iw, in mm: its distance from the axis, and how far along the axis it
lies from the middle of the thread.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats

Form: TypeAlias = Literal["ZI", "ZA", "ZN"]
FORMS = get_args(Form)

LEAST_SLOPE = 1 / 3
"""Of the slope on the reference cylinder. Just outside its base cylinder a ZI flank falls to this,
and from there it runs on along its tangent."""

LEAST_LAND = 0.02
"""Modules of flat that stay between the two roundings of a hob's tip or of a worm's root."""

ROUNDING_SAMPLES = 129


class ProfilePoints(NamedTuple):
    """Points r + iw, and the tangent at each, which points the way from the tip to the root."""

    points: NDArray[Any]
    tangents: NDArray[Any]


class Rounding(NamedTuple):
    """An arc from a cylinder to the flank. The `radius` is positive at a tip, negative at a root.

    It touches the cylinder at an angle of 0, and the flank at `sweep` radians.
    """

    center: complex
    radius: float
    sweep: float

    def at(self, angles: Floats) -> ProfilePoints:
        """The arc at these angles."""
        turn = np.exp(1j * angles)
        return ProfilePoints(self.center + self.radius * turn, 1j * turn)

    @property
    def on_flank(self) -> complex:
        return complex(self.at(np.array(self.sweep)).points)


@dataclass(frozen=True)
class Thread:
    """The flanks of a thread. `module` is axial, and `pressure_angle` is normal, in degrees.

    `allowance` adds to the axial thickness by moving each flank along the axis, so that threads of
    any thickness have the same flanks, and roll on the same wheel.
    """

    form: Form
    starts: int
    module: float
    diameter: float
    pressure_angle: float
    allowance: float = 0.0

    @property
    def axial_pitch(self) -> float:
        return math.pi * self.module

    @property
    def reduced_lead(self) -> float:
        """The advance along the axis in one radian, mm."""
        return self.starts * self.module / 2

    @property
    def gamma(self) -> float:
        """The lead angle on the reference cylinder, in radians."""
        return math.atan(self.starts * self.module / self.diameter)

    @property
    def alpha_n(self) -> float:
        return math.radians(self.pressure_angle)

    @property
    def alpha_x(self) -> float:
        """The nominal axial pressure angle, in radians."""
        return math.atan(math.tan(self.alpha_n) / math.cos(self.gamma))

    @cached_property
    def base_radius(self) -> float:
        """That of form ZI."""
        gamma_b = math.acos(math.cos(self.gamma) * math.cos(self.alpha_n))
        return self.reduced_lead / math.tan(gamma_b)

    @cached_property
    def involute_start(self) -> float:
        """The radius from which a ZI flank is an involute."""
        share = LEAST_SLOPE * math.tan(self.alpha_x) * self.base_radius / self.reduced_lead
        return self.base_radius / math.sqrt(1 - share**2)

    def flank(self, radii: Any) -> ProfilePoints:
        """The flank at these radii."""
        depth, slope = self._depth(radii)
        width = self.axial_pitch / 4 + self.allowance / 2 + self._reference_depth - depth
        return ProfilePoints(radii + 1j * width, 1j * slope - 1)

    def thickness_at(self, radius: float) -> float:
        """The axial thickness at a radius."""
        return 2 * float(self.flank(radius).points.imag)

    def rounding(self, cylinder: float, radius: float) -> Rounding:
        """The arc of a `radius` between the flank and the cylinder of another."""
        touching = cylinder - radius * np.linspace(0.0, 1.0, ROUNDING_SAMPLES)
        radii = np.abs(self._touching_arcs(cylinder, touching)[1])
        at = np.array(np.interp(abs(radius), radii, touching))
        center, exact, sweep = self._touching_arcs(cylinder, at)
        return Rounding(complex(center), float(exact), float(sweep))

    def largest_rounding(self, cylinder: float, reach: float) -> float:
        """The largest radius of an arc that ends within `reach` of a cylinder and leaves a land.

        The reach is positive at a tip and negative at a root. 0 if there is no land to round.
        """
        touching = cylinder - reach * np.linspace(0.0, 1.0, ROUNDING_SAMPLES)
        centers, radii, _ = self._touching_arcs(cylinder, touching)
        half_land = centers.imag if reach > 0 else self.axial_pitch / 2 - centers.imag
        return float(np.abs(radii[2 * half_land >= LEAST_LAND * self.module]).max(initial=0.0))

    def _touching_arcs(self, cylinder: float, touching: Floats) -> tuple[Any, Any, Any]:
        """The center, radius and sweep of the arcs that touch the flank at these radii."""
        points, tangents = self.flank(touching)
        sweeps = np.angle(-1j * tangents)
        radii = (cylinder - touching) / (1 - np.cos(sweeps))
        return points - radii * np.exp(1j * sweeps), radii, sweeps

    @cached_property
    def _reference_depth(self) -> float:
        return float(self._depth(self.diameter / 2)[0])

    def _depth(self, r: Any) -> tuple[Any, Any]:
        """How far the flank has receded along the axis, from any zero, and its rate with r."""
        if self.form == "ZA":
            return r * math.tan(self.alpha_x), np.full_like(r, math.tan(self.alpha_x))
        if self.form == "ZN":
            return self._straight_in_normal_section(r, self._normal_space)
        on_involute = np.maximum(r, self.involute_start)
        roll = np.sqrt((on_involute / self.base_radius) ** 2 - 1)
        slope = self.reduced_lead * roll / on_involute
        return self.reduced_lead * (roll - np.arctan(roll)) + slope * (r - on_involute), slope

    @cached_property
    def _normal_space(self) -> float:
        """The width of the ZN tool at which the axial space is half a pitch."""
        space = 0.0
        for _ in range(8):  # each step gains two digits or more
            half = float(self._straight_in_normal_section(self.diameter / 2, space)[0])
            space += (self.axial_pitch / 2 - 2 * half) * math.cos(self.gamma)
        return space

    def _straight_in_normal_section(self, r: Any, space: float) -> tuple[Any, Any]:
        """Half the axial space that a straight tool cuts, and its rate with r.

        Seen along the axis, the tool's edge is the line y = offset + lean x.
        """
        tangent, sine, lead = math.tan(self.alpha_n), math.sin(self.gamma), self.reduced_lead
        lean, offset = tangent * sine, (space - self.diameter * tangent) / 2 * sine
        root = np.sqrt((1 + lean**2) * r**2 - offset**2)
        x = (root - lean * offset) / (1 + lean**2)
        y = offset + lean * x
        rate = tangent * math.cos(self.gamma) - lead * offset / r**2
        return y / math.tan(self.gamma) + lead * np.arctan2(y, x), rate * r / root
