"""A pair of bevel gears: its proportions in each system, and the forces in its mesh."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.bevel.gear import BevelGear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.cylindrical.rack_cutter import largest_root_radius

STANDARD, GLEASON, ISO = "standard", "gleason", "iso"
UNIFORM, DUPLEX = "uniform", "duplex"
TAPERS = (STANDARD, UNIFORM, DUPLEX)

USUAL_BACKLASH = 0.04
"""Modules."""

USUAL_ROOT_RADIUS = 0.3
"""Mean normal modules."""

BELOW_FULL_ROUND = 0.02
"""Modules that a root radius stays below that of a full-round cutter, to leave a root land."""


class ToothDepths(NamedTuple):
    """Half the working depth, the tip clearance, and the pinion's shift against a crown gear."""

    addendum: float
    clearance: float
    shift: float


SYSTEMS = {
    STANDARD: (ToothDepths(1.0, 0.25, 0.0), ToothDepths(1.0, 0.25, 0.0)),
    GLEASON: (ToothDepths(1.0, 0.188, 0.46), ToothDepths(0.85, 0.188, 0.39)),
    ISO: (ToothDepths(1.0, 0.25, 0.58), ToothDepths(1.0, 0.25, 0.58)),
}
"""Those of straight and of spiral teeth. ISO's are in mean normal modules in the middle of the
face, and the others in outer transverse modules at the heel."""


@dataclass(frozen=True)
class BevelSpec:
    """A pair as stated, in mm and degrees; None leaves a value to the system. Takes arrays.

    `module` is the outer transverse one, and `root_radius` is in such modules. `addendum` and
    `clearance` replace the system's `ToothDepths`. `spiral_angle`, `shift` and `thickness_shift`
    (x_hm and x_smn, in mean normal modules) are the pinion's, and the wheel has their opposites.
    `backlash` is circular, at the heel. Only ISO's system has a choice of `taper`.
    """

    teeth: Two
    module: Array
    face_width: Array
    shaft_angle: float = 90.0
    pressure_angle: float = 20.0
    spiral_angle: float = 0.0
    system: str = STANDARD
    taper: str = STANDARD
    cutter_radius: float | None = None
    addendum: float | None = None
    clearance: float | None = None
    shift: float | None = None
    thickness_shift: float = 0.0
    root_radius: tuple[float, float] | None = None
    backlash: float | None = None
    tooth_clearance: tuple[float, float] = (0.0, 0.0)

    @property
    def pitch_angles(self) -> Two:
        """Radians. The wheel is a crown gear at a right angle, and an internal one beyond."""
        sigma = np.radians(self.shaft_angle)
        first = np.arctan2(np.sin(sigma), self.teeth[1] / self.teeth[0] + np.cos(sigma))
        return first, sigma - first

    @property
    def cone_distance(self) -> Array:
        """From the apex to the heel."""
        return self.teeth[0] * self.module / (2 * np.sin(self.pitch_angles[0]))


class ToothForces(NamedTuple):
    """The forces on one gear in the middle of its face, N.

    `axial` is positive away from the apex, and `radial` toward the gear's own axis.
    """

    tangential: Array
    axial: Array
    radial: Array


@dataclass(frozen=True)
class BevelPair:
    """A pinion driving a wheel. Either may be the larger; two-valued results are in this order."""

    pinion: BevelGear
    wheel: BevelGear

    @property
    def gears(self) -> tuple[BevelGear, BevelGear]:
        return self.pinion, self.wheel

    @property
    def ratio(self) -> Array:
        return self.wheel.teeth / self.pinion.teeth

    @property
    def shaft_angle(self) -> Array:
        return self.pinion.pitch_angle + self.wheel.pitch_angle

    @property
    def backlash(self) -> Array:
        """Circular, at the heel."""
        return -self.pinion.thickness_allowance - self.wheel.thickness_allowance

    def virtual_at(self, distance: Array) -> Pair:
        """The cylindrical pair whose teeth are those at a cone distance."""
        first, second = (gear.virtual_at(distance) for gear in self.gears)
        return Pair(first, second, (first.reference_diameter + second.reference_diameter) / 2)

    @cached_property
    def virtual(self) -> Pair:
        """The cylindrical pair of the middle of the face, which is rated."""
        return self.virtual_at(self.pinion.mean_cone_distance)

    @cached_property
    def virtual_ends(self) -> tuple[Pair, Pair]:
        """The cylindrical pairs of the toe and of the heel."""
        gear = self.pinion
        return self.virtual_at(gear.inner_cone_distance), self.virtual_at(gear.cone_distance)

    def forces(self, torque: Array, *, concave: bool = True) -> tuple[ToothForces, ToothForces]:
        """The forces on both gears at the pinion's torque in N·m, without friction.

        The pinion drives with its `concave` flank, which pushes it out of mesh, or with the other.
        """
        force, beta = 2000 * torque / self.pinion.mean_diameter, np.abs(self.pinion.beta_m)
        apart = force * np.tan(self.pinion.alpha_n) / np.cos(beta)
        to_heel = force * np.tan(beta) * (1 if concave else -1)
        first, second = (
            ToothForces(
                force,
                apart * np.sin(gear.delta) + along * np.cos(gear.delta),
                apart * np.cos(gear.delta) - along * np.sin(gear.delta),
            )
            for gear, along in zip(self.gears, (to_heel, -to_heel), strict=True)
        )
        return first, second


@np.errstate(invalid="ignore")
def make_bevel_pair(spec: BevelSpec) -> BevelPair:
    """The pair as stated, without its bodies. Nothing is refused here: see `soundness`."""
    shift, heights = _heights(spec)
    cutter = spec.cutter_radius or _usual_cutter(spec)
    backlash = USUAL_BACKLASH * spec.module if spec.backlash is None else spec.backlash
    thicker = (
        2 * spec.module * (spec.thickness_shift + shift * np.tan(np.radians(spec.pressure_angle)))
    )
    gears = []
    for own, sign in enumerate((1, -1)):
        addendum, dedendum, addendum_angle, dedendum_angle = heights[own]
        gear = BevelGear(
            teeth=spec.teeth[own],
            module=spec.module,
            face_width=spec.face_width,
            pitch_angle=np.degrees(spec.pitch_angles[own]),
            pressure_angle=spec.pressure_angle,
            spiral_angle=sign * spec.spiral_angle + 0.0,
            cutter_radius=cutter,
            addendum=(addendum - spec.tooth_clearance[own]) / spec.module,
            dedendum=dedendum / spec.module,
            addendum_angle=np.degrees(addendum_angle),
            dedendum_angle=np.degrees(dedendum_angle),
            root_radius=0.0,
            tooth_thickness=0.0,
        )
        slant = np.cos(gear.alpha_n) * np.sqrt(1 - gear.spiral_sine(gear.cone_distance) ** 2)
        allowance = -backlash / 2 - 2 * spec.tooth_clearance[own] / slant
        thickness = np.pi * spec.module / 2 + sign * thicker + allowance
        gears.append(replace(gear, tooth_thickness=thickness, thickness_allowance=allowance))
    radii = spec.root_radius or (_usual_root_radius(*gears), _usual_root_radius(*gears[::-1]))
    return BevelPair(*(replace(g, root_radius=r) for g, r in zip(gears, radii, strict=True)))


def fitting_root_radius(gear: BevelGear) -> Array:
    """The largest root radius that fits into the narrower end of the gaps, in modules."""
    ends = map(gear.virtual_at, (gear.inner_cone_distance, gear.cone_distance))
    toe, heel = (end.module * largest_root_radius(end.dedendum, end.pressure_angle) for end in ends)
    return np.minimum(toe, heel) / gear.module - BELOW_FULL_ROUND


def _usual_root_radius(gear: BevelGear, mate: BevelGear) -> Array:
    """The usual one, or the largest that suits the cutter and stays below the mate's tips."""
    toe, mean = gear.inner_cone_distance, gear.mean_cone_distance
    usual = USUAL_ROOT_RADIUS * np.cos(gear.beta_m) * mean / gear.cone_distance
    below = (gear.dedendum_at(toe) - mate.addendum_at(toe)) / (1 - np.sin(gear.alpha_n))
    fits = np.minimum(fitting_root_radius(gear), below / gear.module)
    return np.floor(1000 * np.minimum(usual, fits)) / 1000


def _usual_cutter(spec: BevelSpec) -> Array:
    """The mean cone distance in whole mm, for spiral teeth."""
    return np.ceil(spec.cone_distance - spec.face_width / 2) if spec.spiral_angle else 0.0


def _heights(spec: BevelSpec) -> tuple[Array, list[tuple[Array, Array, Array, Array]]]:
    """x_hm; and each gear's outer addendum and dedendum in mm, and their angles in radians."""
    usual, cos_beta = (
        SYSTEMS[spec.system][bool(spec.spiral_angle)],
        np.cos(np.radians(spec.spiral_angle)),
    )
    heel, in_the_middle = spec.cone_distance, spec.system == ISO
    distance = heel - spec.face_width / 2 if in_the_middle else heel
    module = spec.module * distance / heel * cos_beta if in_the_middle else spec.module
    per_shift = 1.0 if in_the_middle else cos_beta
    first, second = (
        z * np.cos(d) for z, d in zip(spec.teeth, spec.pitch_angles[::-1], strict=True)
    )
    system_shift = usual.shift * (second - first) / np.maximum(first, second) / per_shift
    shift = system_shift if spec.shift is None else spec.shift
    half_depth, clearance = spec.addendum or usual.addendum, spec.clearance or usual.clearance
    addenda = [module * (half_depth + sign * shift * per_shift) for sign in (1, -1)]
    dedenda = [addendum + module * clearance for addendum in addenda[::-1]]
    root_angles: list[Array] = [np.arctan(dedendum / distance) for dedendum in dedenda]
    if spec.taper != STANDARD:
        both = _duplex_angle(spec) if spec.taper == DUPLEX else 0.0
        root_angles = [both * addendum / sum(addenda) for addendum in addenda[::-1]]
    tip_angles = root_angles[::-1]  # the clearance is then the same all along the face
    if spec.system == STANDARD:
        tip_angles = [np.arctan(addendum / distance) for addendum in addenda]
    to_heel = heel - distance
    return shift, [
        (addendum + to_heel * np.tan(tip), dedendum + to_heel * np.tan(root), tip, root)
        for addendum, dedendum, tip, root in zip(
            addenda, dedenda, tip_angles, root_angles, strict=True
        )
    ]


def _duplex_angle(spec: BevelSpec) -> Array:
    """The sum of both dedendum angles, in radians, that gives slots of constant width."""
    alpha, beta = np.radians(spec.pressure_angle), np.radians(abs(spec.spiral_angle))
    mean, cutter = (
        spec.cone_distance - spec.face_width / 2,
        spec.cutter_radius or _usual_cutter(spec),
    )
    widening = np.pi / 2 * spec.module * (1 - mean * np.sin(beta) / cutter)
    return widening / (spec.cone_distance * np.tan(alpha) * np.cos(beta))
