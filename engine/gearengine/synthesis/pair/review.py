"""Judge one finished pair: refuse what cannot run, and list its limits."""

from dataclasses import replace

import numpy as np

from gearengine.advice import Remedy
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Finding, Limit
from gearengine.gears.cylindrical.contact import tip_intrusion, working_contact
from gearengine.gears.cylindrical.limits import (
    CONTACT_RATIO,
    PAIR_NAMES,
    PairBounds,
    pair_limits,
    tip_gap,
)
from gearengine.gears.cylindrical.pair import Pair, center_distance_for, shift_sum_for
from gearengine.gears.cylindrical.soundness import Fault, require_sound
from gearengine.machine.model import CollisionError
from gearengine.rounding import round_up
from gearengine.synthesis.pair.assemble import pair_machine
from gearengine.synthesis.pair.ring import finish_ring
from gearengine.synthesis.pair.spec import SHIFT_ROUNDING, PairSpec, blanks, make_pair

WIDEST_OPENING = 1.0
"""Modules of shift that opened centers may leave unused: about half the teeth's working depth."""

NOTABLE_LOSS = 0.05
"""The share of the contact ratio that opened centers may cost without a warning."""

SEVERE_SLIDING = -20
"""Several times the -3 that careful designs keep to."""

GRAZE = 0.005
"""Modules. A tip that enters a fillet by less is within what any cut misses its form by, and only
draws a warning; the mesh checks still judge it."""

FARTHEST_SHIFT = 5
"""Modules. A center distance that needs more on one gear was not meant for these teeth."""


def given_pair(spec: PairSpec) -> Pair:
    """One stated pair. Raises `InputError` for values that contradict each other."""
    _require_mesh(spec)
    pair = make_pair(spec)
    return finish_ring(pair, spec) if pair.wheel.internal else pair


def _require_mesh(spec: PairSpec) -> None:
    pinion, wheel = blanks(spec)
    if wheel.internal and -wheel.teeth <= pinion.teeth:
        raise InputError(
            f"teeth = [{pinion.teeth:g}, {-wheel.teeth:g}]: the internal wheel needs more teeth "
            "than the pinion inside it"
        )
    stated = [float(shift) for shift in spec.shift if shift is not None]
    closest = (pinion.base_diameter + wheel.base_diameter) / 2
    if spec.center_distance is None:
        if np.isnan(center_distance_for(pinion, wheel, sum(stated))):
            raise InputError(
                f"shift = {stated} gives teeth that mesh at no center distance; the shifts must "
                f"add up to {'less' if wheel.internal else 'more'} than "
                f"{shift_sum_for(pinion, wheel, closest * (1 + 1e-12)):.4f}"
            )
        return
    needed = float(shift_sum_for(pinion, wheel, spec.center_distance))
    distance = f"center_distance = {abs(spec.center_distance):g}"
    unshifted = abs(float(center_distance_for(pinion, wheel, 0.0)))
    natural = Remedy(
        "center_distance",
        round(unshifted, 4),
        0.1 * float(spec.module),
        "use a center_distance of {}",
    )
    if np.isnan(needed):
        raise InputError(
            f"{distance} is too short for these teeth, whose base circles touch at "
            f"{abs(closest):.6g} mm",
            remedies=(natural,),
        )
    if len(stated) < 2 and abs(needed - sum(stated)) > FARTHEST_SHIFT * (2 - len(stated)):
        raise InputError(
            f"{distance} needs shifts that add up to {needed:.3g}, which no teeth allow; with no "
            f"shift these are {unshifted:.6g} mm apart"
        )
    if len(stated) == 2 and not -SHIFT_ROUNDING <= needed - sum(stated) <= WIDEST_OPENING:
        raise InputError(
            f"{distance} contradicts shift = {stated}: it needs shifts that add up to {needed:.5f}",
            advice='set one shift to "auto", or leave center_distance out',
        )


def review_pair(
    pair: Pair, bounds: PairBounds, names: tuple[str, str] = PAIR_NAMES
) -> tuple[Limit, ...]:
    """The pair's limits, met or not, with the contact ratio that undercut really leaves.

    Raises `InputError` for teeth that cannot exist, and `InfeasibleError` if the gears collide
    or never touch.
    """
    for gear, name in zip(pair.gears, names, strict=True):
        require_sound(gear, name)
    if fault := _collision(pair, names):
        finding = Finding(CollisionError.code, names, fault.cause)
        collision = CollisionError.of(finding, advice=fault.advice, remedies=fault.remedies)
        raise collision.within(pair_machine(pair))
    contact_ratio = working_contact(pair).contact_ratio
    if contact_ratio <= ROUND_OFF:
        text = f"{names[0]} and {names[1]} do not mesh: the contact ratio is 0"
        raise InfeasibleError.of(
            Finding("no contact", names, text),
            advice="use longer addenda, larger tip diameters or less shift",
        )
    return tuple(
        replace(limit, value=contact_ratio) if limit.name == CONTACT_RATIO else limit
        for limit in pair_limits(pair, bounds, names)
    )


def sliding_warnings(pair: Pair, names: tuple[str, str] = PAIR_NAMES) -> tuple[Finding, ...]:
    """A warning for each gear whose contact starts almost on its base circle."""
    return tuple(
        Finding(
            "severe sliding",
            (name,),
            f"{name}: contact starts very near the base circle, where the specific sliding is "
            f"beyond {SEVERE_SLIDING:g}; expect wear there, or give {name} more shift",
        )
        for name, sliding in zip(names, working_contact(pair).specific_sliding, strict=True)
        if sliding < SEVERE_SLIDING
    )


def opening_warnings(
    pair: Pair, names: tuple[str, str] = PAIR_NAMES, *, always: bool = False
) -> tuple[Finding, ...]:
    """A warning on centers that are opened beyond the shifts, if the contact ratio suffers."""
    shifts = pair.pinion.shift + pair.wheel.shift
    if shift_sum_for(*pair.gears, pair.center_distance) - shifts <= SHIFT_ROUNDING:
        return ()
    tight = replace(pair, center_distance=center_distance_for(*pair.gears, shifts))
    before, now = (working_contact(mesh).contact_ratio for mesh in (tight, pair))
    if now > (1 - NOTABLE_LOSS) * before and not always:
        return ()
    text = (
        f"{'/'.join(names)}: the centers are opened by "
        f"{pair.center_distance - tight.center_distance:.3g} mm from those that the shifts give, "
        f"so the backlash grows from {tight.backlash:.3g} to {pair.backlash:.3g} mm and the "
        f"contact ratio falls from {before:.3f} to {now:.3f}"
    )
    return (Finding("opened centers", names, text),)


def _collision(pair: Pair, names: tuple[str, str]) -> Fault | None:
    module = float(pair.pinion.module)
    backlash = pair.backlash
    if pair.pinion.helix_correction or pair.wheel.helix_correction:
        backlash += min(working_contact(pair).added_backlash, 0.0)
    if backlash < -ROUND_OFF * module:
        return Fault(
            f"{names[0]} and {names[1]} collide: the backlash is {backlash:.4g} mm",
            "thin the teeth with a negative thickness_allowance",
        )
    if pair.wheel.internal and (gap := tip_gap(pair)) < -ROUND_OFF * module:
        return Fault(
            f"the tips of {names[0]} and {names[1]} collide by {-gap:.3g} mm as they leave mesh "
            "(tip interference)",
            f"use a difference of more than {-pair.wheel.teeth - pair.pinion.teeth:g} teeth, "
            f"shorter addenda, or a more negative shift on {names[1]}",
        )
    for own, other in ((0, 1), (1, 0)):
        gear, mate, clearance = pair.gears[own], pair.gears[other], pair.tip_clearance[other]
        enough = round_up(gear.dedendum - min(clearance, 0.0) / module)
        deeper = Remedy(
            "dedendum", enough, 0.02, f"give {names[own]} a dedendum of {{}}", names[own]
        )
        if clearance < -ROUND_OFF * module:
            return Fault(
                f"the tips of {names[other]} collide with the root of {names[own]}: the tip "
                f"clearance is {clearance:.4g} mm at dedendum = {gear.dedendum:.6g}",
                f"give {names[other]} less addendum",
                (deeper,),
            )
        depth = tip_intrusion(gear, mate, float(pair.center_distance), float(pair.backlash))
        if depth > GRAZE * module:
            return Fault(
                f"the tips of {names[other]} collide with the root fillet of {names[own]} by "
                f"{depth:.3g} mm",
                f"give {names[own]} a smaller root_radius than {gear.root_radius:.4g}, or give "
                f"{names[other]} less addendum",
                (deeper,),
            )
    return None
