"""Refuse teeth that cannot exist, naming the limit and what would fit."""

import math
from dataclasses import replace

import numpy as np

from gearengine.arrays import Array
from gearengine.errors import InputError
from gearengine.geometry.gear import Gear
from gearengine.geometry.outline import fillet_points, junction
from gearengine.geometry.rack import largest_dedendum, largest_root_radius
from gearengine.geometry.shaper import Shaper
from gearengine.geometry.side import tip_half_angle
from gearengine.geometry.toothed_rack import Rack
from gearengine.limits import ROUND_OFF

LEAST_FEATURE = 0.01
"""Modules. A tip land, a flank or a tooth's neck smaller than this counts as absent."""

LARGEST_EDGE = 0.5
"""Modules, of a tip's chamfer or rounding."""

FILLET_SAMPLES = 400


def require_sound(gear: Gear, name: str) -> None:
    """Raise `InputError` unless the cutter exists and leaves whole teeth with a tip and a flank."""
    external = (cutter_fault, _body_fault, _tip_fault, _root_fault, _detail_fault)
    for fault in (_ring_fault, _tip_fault, _detail_fault) if gear.internal else external:
        if message := fault(gear):
            raise InputError(f"{name}: {message}")


def round_down(value: Array) -> float:
    """So that a value quoted as allowed really is."""
    return math.floor(value * 1e4) / 1e4


def cutter_fault(gear: Gear | Rack) -> str | None:
    deepest = float(largest_dedendum(gear.pressure_angle))
    if gear.dedendum > deepest + ROUND_OFF:
        steepest = math.degrees(math.atan(math.pi / 4 / float(gear.dedendum)))
        return (
            f"dedendum = {gear.dedendum:.6g} cannot be cut at pressure_angle = "
            f"{gear.pressure_angle:g}, as the cutter's tooth comes to a point; use a dedendum of "
            f"at most {round_down(deepest):g}, or a pressure_angle of at most "
            f"{round_down(steepest):g}"
        )
    roundest = float(largest_root_radius(gear.dedendum, gear.pressure_angle))
    if gear.root_radius > roundest + ROUND_OFF:
        return (
            f"root_radius = {gear.root_radius:g} does not fit on the cutter's tip; at dedendum "
            f"{gear.dedendum:.6g} and pressure_angle {gear.pressure_angle:g} it can be at most "
            f"{round_down(roundest):g}"
        )
    return None


def _ring_fault(gear: Gear) -> str | None:
    overshoot = (gear.tip_diameter - gear.base_diameter) / (2 * gear.module) + LEAST_FEATURE
    if overshoot > 0:
        return (
            f"the tips reach inside the base circle of {-gear.base_diameter:.5g} mm, which has "
            f"no involute; use an addendum of at most {round_down(gear.addendum - overshoot):g}, "
            f"less shift than {gear.shift:.4g}, or more teeth than {-gear.teeth:g}"
        )
    shaper = Shaper(gear)
    cutter = f"a shaper cutter with cutter_teeth = {gear.cutter_teeth}"
    if gear.cutter_teeth >= -gear.teeth or math.isnan(shaper.center_distance):
        return (
            f"{cutter} cannot roll in a ring of {-gear.teeth:g} teeth at shift = "
            f"{gear.shift:.4g}; use a smaller cutter or less shift"
        )
    if shaper.tip_land(0.0) < 0:
        return (
            f"dedendum = {gear.dedendum:.6g} cannot be cut at pressure_angle = "
            f"{gear.pressure_angle:g}, as {cutter} comes to a point; use a dedendum of at most "
            f"{round_down(shaper.largest_dedendum):g}"
        )
    if gear.root_radius > shaper.largest_root_radius + ROUND_OFF:
        return (
            f"root_radius = {gear.root_radius:g} does not fit on the tip of {cutter}; it can be at "
            f"most {round_down(shaper.largest_root_radius):g}"
        )
    return None


def _detail_fault(gear: Gear) -> str | None:
    least = LEAST_FEATURE * gear.module
    if gear.groove_width > gear.face_width - 2 * least:
        return (
            f"groove_width = {gear.groove_width:g} must be below face_width = {gear.face_width:g}"
        )
    for key in ("tip_chamfer", "tip_rounding"):
        size, largest = getattr(gear, key), LARGEST_EDGE * gear.module
        if size and not least <= size <= largest:
            return f"{key} = {size:g} must be from {least:.4g} to {largest:.4g} mm at this module"
    flank = gear.tip_roll - junction(gear).roll
    if gear.tip_relief_length > flank - least or flank < least:
        key = "tip_relief_length" if gear.tip_relief else "tip_chamfer or tip_rounding"
        return f"the flank has only {max(flank, 0):.4g} mm of roll length; use a smaller {key}"
    at_ends = tip_half_angle(gear) - 2 * gear.crowning / np.abs(gear.base_diameter)
    land = at_ends * np.abs(gear.tip_diameter)
    if land < least / 2:
        keys = ("tip_chamfer", "tip_rounding", "crowning")
        stated = " and ".join(
            f"{key} = {getattr(gear, key):g}" for key in keys if getattr(gear, key)
        )
        return (
            f"with {stated} the teeth come to a point; they take {gear.tip_thickness - land:.3g} "
            f"mm off a tip that is {gear.tip_thickness:.3g} mm thick"
        )
    return None


def _body_fault(gear: Gear) -> str | None:
    if gear.root_diameter > LEAST_FEATURE * gear.module:
        return None
    return (
        f"the root diameter is {gear.root_diameter:.4g} mm, so the gaps reach the axis; use more "
        f"teeth than {gear.teeth:g}, a shift above {gear.shift:.4g} or a dedendum below "
        f"{gear.dedendum:.4g}"
    )


def _tip_fault(gear: Gear) -> str | None:
    least = LEAST_FEATURE * float(gear.module)
    form = float(gear.diameter_at(junction(gear).roll))
    if gear.tip_diameter < form + 2 * least:
        return (
            f"no involute flank is left: the tip diameter of {abs(gear.tip_diameter):.5g} mm does "
            f"not reach past the form diameter of {abs(form):.5g} mm; change shift = "
            f"{gear.shift:.4g} or addendum = {gear.addendum:.4g}, or use more teeth"
        )
    if gear.tip_thickness >= least:
        return None
    diameters = np.linspace(form, gear.tip_diameter, 2001)
    lower = (diameters - gear.tip_diameter) / (2 * gear.module)
    shortened = replace(gear, tip_alteration=gear.tip_alteration + lower)
    fitting = lower[np.asarray(shortened.tip_thickness) >= least]
    if fitting.size and gear.addendum + fitting[-1] > 0:
        remedy = (
            f"an addendum of at most {round_down(float(gear.addendum + fitting[-1])):g} (tip "
            f"diameter {abs(gear.tip_diameter + 2 * gear.module * fitting[-1]):.5g} mm) would fit"
        )
    else:
        remedy = "use more teeth, a shift nearer 0 or less thinning"
    relief = f", tip_relief = {gear.tip_relief:g} mm" if gear.tip_relief else ""
    return (
        f"the teeth come to a point: tip thickness is {gear.tip_thickness:.3g} mm at addendum = "
        f"{gear.addendum:.4g}{relief} and shift = {gear.shift:.4g}; {remedy}"
    )


def _root_fault(gear: Gear) -> str | None:
    fillet = fillet_points(gear, np.linspace(0.0, junction(gear).slope, FILLET_SAMPLES))
    if np.min(np.abs(fillet) * np.angle(fillet)) < LEAST_FEATURE * gear.module / 2:
        return (
            f"undercut cuts through the teeth at shift = {gear.shift:.4g}; use more teeth than "
            f"{gear.teeth:g} or more shift (undercut ends at {gear.undercut_shift:.4g})"
        )
    if np.min(np.diff(np.abs(fillet))) < -ROUND_OFF * gear.module:
        return (
            f"the root fillet folds over at shift = {gear.shift:.4g}; use a shift of at most "
            f"{round_down(float(gear.dedendum - gear.root_radius)):g} or a smaller root_radius"
        )
    return None
