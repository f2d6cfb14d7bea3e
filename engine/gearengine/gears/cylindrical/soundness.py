"""Refuse teeth that cannot exist, naming the limit and what would fit."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearengine.advice import Remedy
from gearengine.arrays import Array
from gearengine.errors import InputError
from gearengine.findings import ROUND_OFF, Finding
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import (
    form_diameter,
    junction,
    sampled_fillet,
    tip_half_angle,
)
from gearengine.gears.cylindrical.rack_cutter import largest_dedendum, largest_root_radius
from gearengine.gears.cylindrical.shaper import Shaper
from gearengine.rounding import round_down, round_up

LEAST_FEATURE = 0.01
"""Modules. A tip land, a flank or a tooth's neck smaller than this counts as absent."""

LARGEST_EDGE = 0.5
"""Modules, of a tip's chamfer or rounding."""


class Fault(NamedTuple):
    """Why teeth cannot exist or run, with advice in words and values to try."""

    cause: str
    advice: str = ""
    remedies: tuple[Remedy, ...] = ()

    def error(self, name: str) -> InputError:
        """The refusal of the gear of that name."""
        remedies = tuple(replace(remedy, subject=name) for remedy in self.remedies)
        finding = Finding("unsound teeth", (name,), f"{name}: {self.cause}")
        return InputError.of(finding, advice=self.advice, remedies=remedies)


def require_sound(gear: Gear, name: str) -> None:
    """Raise `InputError` unless the cutter exists and leaves whole teeth with a tip and a flank."""
    external = (cutter_fault, _body_fault, _tip_fault, _root_fault, _detail_fault)
    for find in (_ring_fault, _tip_fault, _detail_fault) if gear.internal else external:
        if fault := find(gear):
            raise fault.error(name)


def at_most(key: str, value: Array, step: float = 0.05) -> Remedy:
    """The remedy of lowering a key to a value, or further."""
    article = "an" if key[0] in "aeiou" else "a"
    return Remedy(key, round_down(value), -step, f"use {article} {key} of at most {{}}")


def cutter_fault(gear: Gear) -> Fault | None:
    """Why no rack cutter has this dedendum and root radius; None if one does."""
    deepest = float(largest_dedendum(gear.pressure_angle))
    if gear.dedendum > deepest + ROUND_OFF:
        steepest = math.degrees(math.atan(math.pi / 4 / float(gear.dedendum)))
        return Fault(
            f"dedendum = {gear.dedendum:.6g} cannot be cut at pressure_angle = "
            f"{gear.pressure_angle:g}, as the cutter's tooth comes to a point at a depth of "
            f"{round_down(deepest):g}",
            remedies=_shallower(gear, deepest, steepest),
        )
    roundest = float(largest_root_radius(gear.dedendum, gear.pressure_angle))
    if gear.root_radius > roundest + ROUND_OFF:
        return Fault(
            f"root_radius = {gear.root_radius:g} does not fit on the cutter's tip at dedendum "
            f"{gear.dedendum:.6g} and pressure_angle {gear.pressure_angle:g}",
            remedies=(at_most("root_radius", roundest),),
        )
    return None


def _shallower(gear: Gear, deepest: float, steepest: Array) -> tuple[Remedy, ...]:
    """The remedies for a pointed cutter. Less addendum helps where it sets the dedendum."""
    return (
        at_most("pressure_angle", steepest, 0.5),
        at_most("addendum", gear.addendum + deepest - gear.dedendum),
        at_most("dedendum", deepest),
    )


def _ring_fault(gear: Gear) -> Fault | None:
    overshoot = (gear.tip_diameter - gear.base_diameter) / (2 * gear.module) + LEAST_FEATURE
    if overshoot > 0:
        return Fault(
            f"the tips reach inside the base circle of {-gear.base_diameter:.5g} mm, which has "
            "no involute",
            f"use less shift than {gear.shift:.4g}, or more teeth than {-gear.teeth:g}",
            (at_most("addendum", gear.addendum - overshoot),),
        )
    shaper = Shaper(gear)
    cutter = f"a shaper cutter with cutter_teeth = {gear.cutter_teeth}"
    if gear.cutter_teeth >= -gear.teeth or math.isnan(shaper.center_distance):
        return Fault(
            f"{cutter} cannot roll in a ring of {-gear.teeth:g} teeth at shift = {gear.shift:.4g}",
            "use a smaller cutter or less shift",
        )
    if shaper.tip_land(0.0) < 0:
        return Fault(
            f"dedendum = {gear.dedendum:.6g} cannot be cut at pressure_angle = "
            f"{gear.pressure_angle:g}, as {cutter} comes to a point",
            remedies=_shallower(gear, shaper.largest_dedendum, gear.pressure_angle - 0.5),
        )
    if gear.root_radius > shaper.largest_root_radius + ROUND_OFF:
        return Fault(
            f"root_radius = {gear.root_radius:g} does not fit on the tip of {cutter}",
            remedies=(at_most("root_radius", shaper.largest_root_radius),),
        )
    return None


def _detail_fault(gear: Gear) -> Fault | None:
    least = LEAST_FEATURE * gear.module
    if gear.face_width < 2 * least:
        return Fault(
            f"face_width = {gear.face_width:g} is too narrow for module {gear.module:.6g}",
            f"it must be at least {2 * LEAST_FEATURE:g} modules, {round_up(2 * least):g} mm",
        )
    if gear.groove_width > gear.face_width - 2 * least:
        return Fault(
            f"groove_width = {gear.groove_width:g} must be below face_width = {gear.face_width:g}"
        )
    edges = [key for key in ("tip_chamfer", "tip_rounding") if getattr(gear, key)]
    for key in edges:
        size, largest = getattr(gear, key), LARGEST_EDGE * gear.module
        if not least <= size <= largest:
            sizes = f"from {round_up(least):g} to {round_down(largest):g} mm"
            return Fault(f"{key} = {size:g} must be {sizes} at this module")
    flank = gear.tip_roll - junction(gear).roll
    if gear.tip_relief_length > flank - least or flank < least:
        key = "tip_relief_length" if gear.tip_relief else "tip_chamfer or tip_rounding"
        return Fault(
            f"the flank has only {max(flank, 0):.4g} mm of roll length", f"use a smaller {key}"
        )
    if gear.herringbone and gear.helix_correction:
        return Fault(
            "a herringbone takes no helix_correction, as its halves share the load by floating",
            "use crowning",
        )
    thinning = gear.crowning + abs(gear.helix_correction) / 2
    at_ends = tip_half_angle(gear) - 2 * thinning / np.abs(gear.base_diameter)
    land = at_ends * np.abs(gear.tip_diameter)
    if land < least / 2:
        keys = edges + [key for key in ("crowning", "helix_correction") if getattr(gear, key)]
        stated = " and ".join(f"{key} = {getattr(gear, key):g}" for key in keys)
        return Fault(
            f"with {stated} the teeth come to a point; they take {gear.tip_thickness - land:.3g} "
            f"mm off a tip that is {gear.tip_thickness:.3g} mm thick"
        )
    return None


def _body_fault(gear: Gear) -> Fault | None:
    if gear.root_diameter > LEAST_FEATURE * gear.module:
        return None
    return Fault(
        f"the root diameter is {gear.root_diameter:.4g} mm, so the gaps reach the axis",
        f"use more teeth than {gear.teeth:g}, more shift than {gear.shift:.4g} or less dedendum "
        f"than {gear.dedendum:.4g}",
    )


def _tip_fault(gear: Gear) -> Fault | None:
    least = LEAST_FEATURE * float(gear.module)
    form = form_diameter(gear)
    if gear.tip_diameter < form + 2 * least:
        return Fault(
            f"no involute flank is left: the tip diameter of {abs(gear.tip_diameter):.5g} mm does "
            f"not reach past the form diameter of {abs(form):.5g} mm",
            f"change shift = {gear.shift:.4g} or addendum = {gear.addendum:.4g}, or use more teeth",
        )
    if gear.tip_thickness >= least:
        return None
    diameters = np.linspace(form, gear.tip_diameter, 2001)
    lower = (diameters - gear.tip_diameter) / (2 * gear.module)
    shortened = replace(gear, tip_alteration=gear.tip_alteration + lower)
    fitting = np.flatnonzero(np.asarray(shortened.tip_thickness) >= least)
    remedies = []
    if fitting.size:
        remedies.append(at_most("addendum", gear.addendum + lower[fitting[-1]]))
    if fitting.size and not gear.internal:
        remedies.append(at_most("tip_diameter", diameters[fitting[-1]], 5 * least))
    relief = f", tip_relief = {gear.tip_relief:g} mm" if gear.tip_relief else ""
    return Fault(
        f"the teeth come to a point: tip thickness is {gear.tip_thickness:.3g} mm at addendum = "
        f"{gear.addendum:.4g}{relief} and shift = {gear.shift:.4g}",
        "use more teeth, a shift nearer 0 or less thinning",
        tuple(remedies),
    )


def _root_fault(gear: Gear) -> Fault | None:
    fillet = sampled_fillet(gear)
    if np.min(np.abs(fillet) * np.angle(fillet)) < LEAST_FEATURE * gear.module / 2:
        return Fault(
            f"undercut cuts through the teeth at shift = {gear.shift:.4g}",
            f"use more teeth than {gear.teeth:g} or more shift",
            (Remedy("shift", round_up(gear.shift + 0.05), 0.05, "use a shift of at least {}"),),
        )
    if np.min(np.diff(np.abs(fillet))) < -ROUND_OFF * gear.module:
        return Fault(
            f"the root fillet folds over at shift = {gear.shift:.4g}",
            "use a smaller root_radius",
            (at_most("shift", gear.dedendum - gear.root_radius),),
        )
    return None
