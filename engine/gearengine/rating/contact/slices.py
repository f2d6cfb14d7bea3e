"""The load on each slice of each tooth pair, through one pitch. Lengths in mm, forces in N.

A slice is a spring that bears once the gears' approach has closed its gap. Gaps, approaches and
forces are along the transverse line of action. Arrays end in the axes (slices, pairs, positions).
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from gearengine.arrays import Array, Floats, Ints
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.modifications import lead_relief, profile_relief
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.contact.compliance import (
    ToothCompliance,
    flattening,
    plane_strain_modulus,
    tooth_compliance,
)
from gearengine.rating.contact.path import bearing_ends, path_ends, touch
from gearengine.rating.materials import Material

DEEPEST_APPROACH = 0.2
"""Modules. Teeth that yield more are past what small deflections describe."""

SLICE_GROUP = 12
"""A helix is cut into a multiple of so many widths, with a slice at each cut and each end."""

LEAST_RADIUS = 0.01
"""Modules. An involute's curvature has no bound at its base circle, and is held to this radius."""

MOST_STEPS = 60

Spans: TypeAlias = tuple[tuple[float, float], ...]
"""Where along Z each helix of a gear starts and ends, without the chamfers on its teeth's ends."""


@dataclass(frozen=True)
class ElasticPair:
    """A pair with its materials. Without `spans`, the faces are whole and centered."""

    pair: Pair
    materials: tuple[Material, Material]
    spans: tuple[Spans, Spans] | None = None

    @cached_property
    def helices(self) -> Floats:
        """The `spans`, with the shape (gears, helices, 2)."""
        return np.array(self.spans or [_centered(gear) for gear in self.pair.gears])

    @cached_property
    def compliances(self) -> tuple[ToothCompliance, ToothCompliance]:
        first, second = map(tooth_compliance, self.pair.gears, self.materials)
        return first, second

    @cached_property
    def contact_modulus(self) -> float:
        """Hertz's E* of both flanks, MPa."""
        return 1 / sum(1 / plane_strain_modulus(material) for material in self.materials)

    def force(self, torque: Array) -> Array:
        """The force of a torque on the pinion, in N·m."""
        return 2000 * torque / self.pair.pinion.base_diameter

    def rough_approach(self, torque: float) -> float:
        """About how far the teeth would yield if one pair took a torque."""
        bending = sum(np.median(own.bending) for own in self.compliances)
        compliance = bending + 4 / (math.pi * self.contact_modulus)
        return float(self.force(torque) * compliance / self.pair.face_width)


def _centered(gear: Gear) -> Spans:
    middle = float(gear.face_width) / 2
    return tuple((h.start - middle, h.start + h.length - middle) for h in gear.helices)


@dataclass(frozen=True)
class Resolution:
    """The `positions` in a pitch, the `slices` in an axial pitch, and the force's `tolerance`.

    A wide helix has no more than `most_slices` widths.
    """

    positions: int = 64
    slices: int = 48
    tolerance: float = 1e-7
    most_slices: int = 384


class Springs(NamedTuple):
    """Slices at some places of the mesh, with the fields of `Touch`.

    `compliance` holds for a load of 1 N/mm, and `radius` is the relative one in the normal section.
    """

    roll: Floats
    rolls: tuple[Floats, Floats]
    separation: Floats
    compliance: Floats
    radius: Floats


class Loading(NamedTuple):
    """The balance in each position: the gears' `approach`, and the slices' `loads` in N/mm.

    `stiffness` is the rise of the force with the approach, in N/mm.
    """

    approach: Floats
    loads: Floats
    stiffness: Floats


@dataclass(frozen=True)
class Slices:
    """An elastic pair cut into slices. The pinion drives, counter-clockwise if `sense` is 1.

    Tips are followed beyond the path until their gap is `reach` modules wide.
    """

    elastic: ElasticPair
    sense: int = 1
    resolution: Resolution = field(default_factory=Resolution)
    reach: float = DEEPEST_APPROACH

    @property
    def pair(self) -> Pair:
        return self.elastic.pair

    @cached_property
    def heights(self) -> Floats:
        """Where the slices are along Z, from end to end; shape (helices, slices of each)."""
        starts, ends = self.elastic.helices.T
        wanted = self.resolution.slices * max(float(self.pair.overlap_ratio), 0.4)
        count = SLICE_GROUP * math.ceil(min(wanted, self.resolution.most_slices) / SLICE_GROUP) + 1
        return np.linspace(starts.max(axis=1), ends.min(axis=1), count, axis=1)

    @cached_property
    def widths(self) -> Floats:
        """The width of face that each slice stands for."""
        widths = np.gradient(self.heights, axis=1)
        widths[:, [0, -1]] /= 2
        return np.asarray(widths.ravel())

    @cached_property
    def step(self) -> float:
        """The roll from one position to the next."""
        return float(self.pair.pinion.base_pitch) / self.resolution.positions

    @cached_property
    def leads(self) -> Floats:
        """The roll by which each slice is ahead of the last one to enter."""
        along = self.heights
        if self.pair.pinion.herringbone:
            along = -np.abs(along - along.mean())
        leads = self.sense * math.tan(self.pair.pinion.beta_b) * along.ravel()
        return np.asarray(leads - leads.min())

    @cached_property
    def window(self) -> tuple[float, float]:
        """The least and the greatest roll at which teeth can bear."""
        (start, end), pitch = path_ends(self.pair), float(self.pair.pinion.base_pitch)
        rolls = np.arange(start - pitch, end + pitch, pitch / 32)
        near = rolls[touch(self.pair, rolls).separation <= self.reach * self.pair.pinion.module]
        first, last = float(near.min(initial=start)), float(near.max(initial=end))
        return first - pitch / 32, last + pitch / 32

    @cached_property
    def travel(self) -> Ints:
        """The steps that each spring's tooth pair has turned. Its position is the remainder."""
        (start, end), count = self.window, self.resolution.positions
        pairs = math.ceil((end - start) / self.pair.pinion.base_pitch)
        entry = np.ceil(-self.leads / self.step).astype(int)[:, None, None]
        steps = np.arange(pairs * count).reshape(pairs, count)
        return np.asarray(entry + (steps - entry) % steps.size)

    @cached_property
    def springs(self) -> Springs:
        """Every slice of every pair that may bear, in every position."""
        return self._springs(self.window[0] + self.leads[:, None, None] + self.step * self.travel)

    @cached_property
    def tips(self) -> Springs:
        """Every slice as it starts and as it ends to bear, on a tip's corner or on the edge of an
        undercut; shape (slices, 2, 1)."""
        return self._springs(np.tile(bearing_ends(self.pair), (len(self.leads), 1))[..., None])

    def _springs(self, roll: Floats) -> Springs:
        elastic, pinion = self.elastic, self.pair.pinion
        rolls, separation = touch(self.pair, roll)
        least, slant = LEAST_RADIUS * pinion.module, math.cos(pinion.beta_b)
        curvature = 1 / np.maximum(rolls[0], least)
        curvature += np.sign(self.pair.wheel.teeth) / np.maximum(np.abs(rolls[1]), least)
        radius = 1 / (slant * np.maximum(curvature, 1e-6 / pinion.module))
        half_width = np.sqrt(4 * radius / (math.pi * elastic.contact_modulus))
        compliance = sum(
            np.interp(own, tooth.rolls, tooth.bending)
            + flattening(material, np.interp(own, tooth.rolls, tooth.depth), half_width)
            for own, tooth, material in zip(
                rolls, elastic.compliances, elastic.materials, strict=True
            )
        )
        return Springs(roll, rolls, separation, np.asarray(compliance) / slant, radius)

    def gaps(
        self, springs: Springs, gears: tuple[Gear, Gear], tilt: Array, profile_slope: Array = 0.0
    ) -> Floats:
        """The gaps of unloaded flanks that have the modifications of these gears.

        A `tilt`, in mrad, opens them toward +Z; a herringbone floats until its halves share it.
        A `profile_slope` opens them with the roll. Arguments may be arrays of shape (..., 1, 1, 1).
        """
        from_middle = self.heights - self.heights.mean(axis=1, keepdims=True)
        along = tilt / 1000 * from_middle.reshape(-1, 1, 1)
        for gear, (starts, ends) in zip(gears, self.elastic.helices.swapaxes(1, 2), strict=True):
            across = (2 * self.heights.T - starts - ends) / (ends - starts)
            along = along + lead_relief(gear, across.T.reshape(-1, 1, 1))
        first, second = map(profile_relief, gears, springs.rolls)
        sloping = profile_slope * (springs.rolls[0] - np.mean(path_ends(self.pair)))
        return np.asarray(springs.separation + first + second + sloping + along)

    def solve(self, gaps: Floats, force: Array) -> Loading:
        """The loads that balance a force in each position, by Newton's method.

        The force may be an array of shape (..., 1), whose leading axes are those of the `gaps`.
        """
        kind, mean = gaps.dtype, np.asarray(force / self.widths.sum())
        compliance = self.springs.compliance.astype(kind)
        widths = np.repeat(self.widths, gaps.shape[-2]).astype(kind)

        def total(values: Floats) -> Floats:
            return np.asarray(widths @ values.reshape(*values.shape[:-3], len(widths), -1))

        loads = mean.astype(kind)[..., None, None]
        least, force = 1e-6 * loads, np.asarray(force, kind)
        approach = gaps.min(axis=(-3, -2)) + (mean * np.median(compliance)).astype(kind)
        for _ in range(MOST_STEPS):
            secant = compliance - self._softening * np.log(np.maximum(loads, least))
            loads = np.maximum(approach[..., None, None, :] - gaps, 0) / secant
            stiffness = total((loads > 0) / (secant - self._softening))
            missing = force - total(loads)
            approach = approach + missing / stiffness
            if np.all(np.abs(missing) <= self.resolution.tolerance * force):
                break
        return Loading(approach, loads, stiffness)

    def tip_loads(self, gaps: Floats, approach: Floats) -> Floats:
        """The greatest load on a tip's corner, in N/mm, for the `gaps` of the `tips`."""
        steps = (self.tips.roll[..., 0] - self.window[0] - self.leads[:, None]) / self.step
        before, share = np.floor(steps).astype(int), steps % 1
        first, second = (approach[..., n % self.resolution.positions] for n in (before, before + 1))
        overlap = np.maximum(first + share * (second - first) - gaps[..., 0], 1e-12)
        compliance = self.tips.compliance[..., 0]
        loads = overlap / (compliance - self._softening * np.log(overlap / compliance))
        return np.asarray(loads.max(axis=(-2, -1)))

    def pressures(self, loads: Floats) -> Floats:
        """Hertz's peak pressure under each of the springs' loads, MPa."""
        return np.sqrt(loads * self.elastic.contact_modulus / (math.pi * self.springs.radius))

    @cached_property
    def _softening(self) -> float:
        """The fall of the compliance with the logarithm of the load, as Hertz's band widens."""
        return 1 / (math.pi * self.elastic.contact_modulus * math.cos(self.pair.pinion.beta_b))
