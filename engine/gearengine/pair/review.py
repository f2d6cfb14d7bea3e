"""Judge one finished pair: refuse what cannot run, and list its limits."""

from dataclasses import replace

import numpy as np

from gearengine.assembly.model import CollisionError
from gearengine.assembly.simple import pair_assembly
from gearengine.errors import InfeasibleError, InputError
from gearengine.geometry.contact import tip_intrusion, working_contact
from gearengine.geometry.pair import Pair, center_distance_for, shift_sum_for
from gearengine.geometry.soundness import require_sound
from gearengine.limits import ROUND_OFF, Limit
from gearengine.pair.limits import CONTACT_RATIO, PAIR_NAMES, PairBounds, pair_limits
from gearengine.pair.spec import PairSpec, blanks, make_pair

SHIFT_ROUNDING = 0.01
"""Modules by which two shifts, each rounded to two decimals, can miss their center distance."""

GRAZE = 1e-4
"""Modules. A tip that enters a fillet by less is finer than any cut, and only draws a warning."""


def given_pair(spec: PairSpec) -> Pair:
    """`make_pair` for one stated pair, refusing values that contradict each other."""
    pinion, wheel = blanks(spec)
    stated = [float(shift) for shift in spec.shift if shift is not None]
    if spec.center_distance is None:
        if np.isnan(center_distance_for(pinion, wheel, sum(stated))):
            closest = (pinion.base_diameter + wheel.base_diameter) / 2 * (1 + 1e-12)
            raise InputError(
                f"shift = {stated} leaves the teeth too thin to mesh at any center distance; the "
                f"shifts must add up to more than {shift_sum_for(pinion, wheel, closest):.4f}"
            )
        return make_pair(spec)
    needed = float(shift_sum_for(pinion, wheel, spec.center_distance))
    if np.isnan(needed):
        raise InputError(
            f"center_distance = {spec.center_distance:g} is too short for these teeth; it must "
            f"exceed {(pinion.base_diameter + wheel.base_diameter) / 2:.6g} mm, and is "
            f"{center_distance_for(pinion, wheel, 0.0):.6g} mm with no shift"
        )
    if len(stated) == 2 and abs(needed - sum(stated)) > SHIFT_ROUNDING:
        raise InputError(
            f"center_distance = {spec.center_distance:g} contradicts shift = {stated}: it needs "
            f'shifts that add up to {needed:.5f}; set one shift to "auto", or leave '
            "center_distance out"
        )
    return make_pair(spec)


def review_pair(
    pair: Pair, bounds: PairBounds, names: tuple[str, str] = PAIR_NAMES
) -> tuple[Limit, ...]:
    """The pair's limits, met or not, with the contact ratio that undercut really leaves.

    Raises `InputError` for teeth that cannot exist, and `InfeasibleError` if the gears collide
    or never touch.
    """
    for gear, name in zip(pair.gears, names, strict=True):
        require_sound(gear, name)
    if collision := _collision(pair, names):
        raise CollisionError(collision, pair_assembly(pair))
    contact_ratio = working_contact(pair).contact_ratio
    if contact_ratio <= 0:
        raise InfeasibleError(
            f"{names[0]} and {names[1]} do not mesh: the contact ratio is 0; use longer addenda, "
            "larger tip diameters or less shift"
        )
    return tuple(
        replace(limit, value=contact_ratio) if limit.name == CONTACT_RATIO else limit
        for limit in pair_limits(pair, bounds, names)
    )


def _collision(pair: Pair, names: tuple[str, str]) -> str | None:
    module = float(pair.pinion.module)
    if pair.backlash < -ROUND_OFF * module:
        return (
            f"{names[0]} and {names[1]} collide: the backlash is {pair.backlash:.4g} mm; thin the "
            "teeth with a negative thickness_allowance"
        )
    for own, other in ((0, 1), (1, 0)):
        gear, mate, clearance = pair.gears[own], pair.gears[other], pair.tip_clearance[other]
        if clearance < -ROUND_OFF * module:
            return (
                f"the tips of {names[other]} collide with the root of {names[own]}: the tip "
                f"clearance is {clearance:.4g} mm; {names[own]} needs a dedendum above "
                f"{gear.dedendum - clearance / module:.4f}, not {gear.dedendum:.6g}"
            )
        depth = tip_intrusion(gear, mate, float(pair.center_distance), float(pair.backlash))
        if depth > GRAZE * module:
            return (
                f"the tips of {names[other]} collide with the root fillet of {names[own]} by "
                f"{depth:.3g} mm; give {names[own]} a larger dedendum than {gear.dedendum:.6g} or "
                f"a smaller root_radius than {gear.root_radius:.4g}, or shorten the tips"
            )
    return None
