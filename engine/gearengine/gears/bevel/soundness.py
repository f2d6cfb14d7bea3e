"""Refuse bevel gears that cannot exist, naming the limit and what would fit."""

import math

import numpy as np

from gearengine.advice import Remedy
from gearengine.arrays import Floats
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Finding
from gearengine.gears.bevel.flanks import tooth_sides
from gearengine.gears.bevel.gear import BevelGear
from gearengine.gears.bevel.limits import WIDEST_TO_CONE
from gearengine.gears.bevel.pair import BevelPair, BevelSpec, fitting_root_radius
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.soundness import LEAST_FEATURE, Fault
from gearengine.rounding import round_down

WIDEST_FACE = 0.5
"""Of the cone distance. The teeth are then half as large at the toe as at the heel."""

STEEPEST_SPIRAL = 65.0
"""Degrees, anywhere on the face."""

SMALLEST_ROOT_RADIUS = 0.02
"""Modules."""

SHALLOWER = "use a smaller pressure_angle or addendum"


def require_cones(spec: BevelSpec, names: tuple[str, str] = PAIR_NAMES) -> None:
    """Raise `InputError` unless both gears are external, and their cones have room for the face."""
    for name, angle in zip(names, map(math.degrees, spec.pitch_angles), strict=True):
        if angle > 90 + ROUND_OFF:
            widest = math.degrees(math.acos(-min(spec.teeth) / max(spec.teeth)))
            fact = (
                f"{name}: at shaft_angle = {spec.shaft_angle:g} its pitch angle is {angle:.4g} "
                "degrees, which makes it an internal bevel gear, and no crown gear can cut one"
            )
            advice = (
                f"these teeth allow a shaft_angle of at most {round_down(widest + ROUND_OFF):.8g}"
            )
            raise InputError.of(Finding("internal bevel gear", (name,), fact), advice=advice)
    if spec.face_width > WIDEST_FACE * spec.cone_distance:
        fact = (
            f"face_width = {spec.face_width:g} reaches more than halfway to the apex, which is "
            f"{spec.cone_distance:.4g} mm from the heel"
        )
        usual = math.floor(10 * WIDEST_TO_CONE * spec.cone_distance) / 10
        advice = f"a third of that, {usual:g} mm, is the most that is usual"
        raise InputError.of(Finding("face too wide", names, fact), advice=advice)


def require_sound_pair(pair: BevelPair, names: tuple[str, str] = PAIR_NAMES) -> None:
    """Raise `InputError` unless the cutters exist, and leave whole teeth that reach each other."""
    for gear, name in zip(pair.gears, names, strict=True):
        require_sound_bevel(gear, name)
    if not pair.virtual.contact_ratio > 0:
        raise Fault("the teeth do not reach each other", "use less tooth_clearance").error(names[0])


def require_sound_bevel(gear: BevelGear, name: str) -> None:
    """Raise `InputError` unless the cutter exists, and leaves teeth with a tip and a flank."""
    for find in (_trace_fault, _depth_fault, _cutter_fault, _tooth_fault):
        if fault := find(gear):
            raise fault.error(name)


def _ends(gear: BevelGear) -> Floats:
    return np.array([gear.inner_cone_distance, gear.cone_distance])


def _trace_fault(gear: BevelGear) -> Fault | None:
    if np.abs(gear.spiral_sine(_ends(gear))).max() <= math.sin(math.radians(STEEPEST_SPIRAL)):
        return None
    return Fault(
        f"with cutter_radius = {gear.cutter_radius:g} the spiral angle passes {STEEPEST_SPIRAL:g} "
        "degrees at an end of the face",
        f"use a smaller spiral_angle or face_width, or a cutter_radius near "
        f"{gear.mean_cone_distance:.3g} mm",
    )


def _depth_fault(gear: BevelGear) -> Fault | None:
    least, ends = 10 * LEAST_FEATURE * gear.module, _ends(gear)
    if gear.front_edge[1] < least:
        return Fault(
            "the roots reach the axis at the toe", "use more teeth or a smaller face_width"
        )
    if np.min(gear.dedendum_at(ends)) < least:
        return Fault("the roots rise to the pitch cone", "use a shift nearer to 0")
    if np.min(gear.dedendum_at(ends) + gear.addendum_at(ends)) < 3 * least:
        return Fault("the teeth have no height left", "use more addendum or less tooth_clearance")
    return None


def _cutter_fault(gear: BevelGear) -> Fault | None:
    fits = float(fitting_root_radius(gear))
    if min(fits, float(gear.root_radius)) < SMALLEST_ROOT_RADIUS:
        cause = "the gaps close before they reach the root cone, so no cutter fits into them"
        return Fault(cause, f"{SHALLOWER}, or less shift or thickness_shift")
    if gear.root_radius > fits:
        cause = f"root_radius = {gear.root_radius:g} does not fit into the narrower end of the gaps"
        remedy = Remedy("root_radius", round_down(fits), -0.005, "use a root_radius of at most {}")
        return Fault(cause, remedies=(remedy,))
    return None


def _tooth_fault(gear: BevelGear) -> Fault | None:
    """What is wrong with the exact tooth, at either end or in the middle."""
    first, second = tooth_sides(gear, np.linspace(0.0, 1.0, 5), np.linspace(0.0, 1.0, 33))
    if not all((np.diff(curve.height) > 0).all() for curve in (*first, *second)):
        cause = "undercut leaves no whole flank"
        return Fault(
            cause, "use more teeth, a smaller spiral_angle, or a shift that favors this gear"
        )
    least = LEAST_FEATURE * gear.module
    neck, flank = (
        (two.angle - one.angle) * gear.point_at(one.distance, one.height)[1]
        for one, two in zip(first, second, strict=True)
    )
    if flank[:, -1].min() < least:
        return Fault("the teeth come to a point", f"{SHALLOWER}, less shift, or less backlash")
    if neck.min() < 10 * least:
        return Fault("undercut severs the teeth", 'use more teeth, or system = "gleason"')
    if (
        min(np.min(side.flank.height[:, -1] - side.flank.height[:, 0]) for side in (first, second))
        < 10 * least
    ):
        return Fault(
            "no flank is left between the fillet and the tip", "use more teeth or addendum"
        )
    gap = first.fillet.angle[:, 0] + 2 * math.pi / gear.teeth - second.fillet.angle[:, 0]
    if np.min(gap) * gear.front_edge[1] < least / 10:
        return Fault("the fillets of two teeth run into each other", "use a smaller root_radius")
    return None
