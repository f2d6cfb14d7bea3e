"""From what is stated about a pair to its two gears."""

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.gears.cylindrical.details import Details, with_details
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import (
    Pair,
    center_distance_for,
    reference_center_distance,
    shift_sum_for,
)
from gearengine.gears.cylindrical.rack_cutter import default_root_radius

DEFAULT_BACKLASH = 0.04
"""Modules: the middle of the 0.03 to 0.05 that is usual for cut gears."""

SHIFT_ROUNDING = 0.01
"""Modules by which two shifts, each rounded to two decimals, can miss their center distance."""

TwoOrOpen: TypeAlias = tuple[Array | None, Array | None]


@dataclass(frozen=True)
class PairSpec:
    """A pair as stated; None leaves a value to `make_pair`. Units are those of `Gear`.

    `helix_angle` is the pinion's. `clearance`, in modules, sets each open dedendum. An
    internal wheel has negative teeth and center distance, and needs `review.given_pair`.
    """

    teeth: Two
    module: Array
    face_width: Two
    pressure_angle: Array = 20.0
    helix_angle: Array = 0.0
    center_distance: Array | None = None
    shift: TwoOrOpen = (None, None)
    addendum: Two = (1.0, 1.0)
    dedendum: TwoOrOpen = (None, None)
    root_radius: TwoOrOpen = (None, None)
    tip_diameter: TwoOrOpen = (None, None)
    tip_shortening: bool = True
    clearance: Array = 0.25
    backlash: Array | None = None
    thickness_allowance: Two | None = None
    details: tuple[Details, Details] = (Details(), Details())


def blanks(spec: PairSpec) -> tuple[Gear, Gear]:
    """Both gears with no shift, and standard roots."""
    first, second = (
        Gear(
            teeth=spec.teeth[i],
            module=spec.module,
            face_width=spec.face_width[i],
            pressure_angle=spec.pressure_angle,
            helix_angle=hand * spec.helix_angle + 0.0,  # adding 0.0 turns -0.0 into 0.0
            addendum=spec.addendum[i],
        )
        for i, hand in enumerate((1, -1))
    )
    return first, second


def make_pair(spec: PairSpec) -> Pair:
    """The pair with all that is open filled in. Takes arrays; what cannot mesh gives NaN.

    On centers that are opened beyond their stated shifts, the gears stay as they would be without.
    """
    pinion, wheel = blanks(spec)
    distance, shifts, unused_shift = _close_mesh(spec, pinion, wheel)
    cut_for = distance
    if np.any(is_opened := np.greater(unused_shift, SHIFT_ROUNDING)):
        tight = center_distance_for(pinion, wheel, shifts[0] + shifts[1])
        cut_for = np.where(is_opened, tight, distance)[()]
        unused_shift = np.where(is_opened, 0.0, unused_shift)[()]
    spread = (cut_for - reference_center_distance(pinion, wheel)) / spec.module
    return Pair(*cut_gears(spec, (pinion, wheel), shifts, spread, unused_shift), distance)


def cut_gears(
    spec: PairSpec, gears: tuple[Gear, Gear], shifts: Two, spread: Array, unused_shift: Array
) -> tuple[Gear, Gear]:
    """Both `blanks` with their shifts, tips, roots, backlash and details.

    Their centers are `spread` by so many modules more than their reference circles are.
    """
    pinion, wheel = gears
    shortening: Array = 0.0
    if spec.tip_shortening:
        shortening = np.minimum(spread - shifts[0] - shifts[1], 0.0)
    allowances = spec.thickness_allowance
    if allowances is None:
        wanted = DEFAULT_BACKLASH * spec.module if spec.backlash is None else spec.backlash
        present = 2 * spec.module * np.tan(pinion.alpha_n) * unused_shift
        allowances = ((present - wanted) / 2,) * 2

    pinion, wheel = (
        _with_tip(replace(gear, shift=shift, thickness_allowance=allowance), tip, shortening)
        for gear, shift, allowance, tip in zip(
            (pinion, wheel), shifts, allowances, spec.tip_diameter, strict=True
        )
    )
    return (
        with_details(_with_root(spec, 0, pinion, wheel), spec.details[0]),
        with_details(_with_root(spec, 1, wheel, pinion), spec.details[1]),
    )


def _close_mesh(spec: PairSpec, pinion: Gear, wheel: Gear) -> tuple[Array, Two, Array]:
    """Center distance, both shifts, and the shift that stated values leave unused."""
    first, second = spec.shift
    if spec.center_distance is None:
        shifts = (0.0 if first is None else first, 0.0 if second is None else second)
        return center_distance_for(pinion, wheel, shifts[0] + shifts[1]), shifts, 0.0
    total = shift_sum_for(pinion, wheel, spec.center_distance)
    if first is None:
        first = total / 2 if second is None else total - second
    if second is None:
        second = total - first
    unused = 0.0 if any(shift is None for shift in spec.shift) else total - first - second
    return spec.center_distance, (first, second), unused


def _with_tip(gear: Gear, tip_diameter: Array | None, shortening: Array) -> Gear:
    if tip_diameter is None:
        return replace(gear, tip_alteration=shortening)
    return gear.with_tip_diameter(tip_diameter)


def _with_root(spec: PairSpec, index: int, gear: Gear, mate: Gear) -> Gear:
    dedendum, root_radius = spec.dedendum[index], spec.root_radius[index]
    if dedendum is None:
        dedendum = mate.addendum + np.maximum(mate.tip_alteration, 0.0) + spec.clearance
    if root_radius is None:
        root_radius = default_root_radius(dedendum, spec.pressure_angle)
    return replace(gear, dedendum=dedendum, root_radius=root_radius)
