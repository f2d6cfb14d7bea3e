"""One gear's tolerances and inspection sizes, as its entry in the result lists them."""

import math
from typing import Any

from gearcad.spec.rating import GearRatingTable
from gearengine.errors import InputError
from gearengine.gears.cylindrical import inspection
from gearengine.gears.cylindrical.gear import Gear
from gearengine.rating.tolerances import flank_tolerances, runout_thickness_tolerance
from gearengine.rating.validity import Caveat, tolerance_warnings


def inspect_gear(
    gear: Gear, table: GearRatingTable, name: str
) -> tuple[dict[str, Any], tuple[str | Caveat, ...]]:
    """The gear's `tolerances` and `inspection`, and warnings. Its thickness is the upper limit."""
    flanks = flank_tolerances(gear, table.tolerance_class, table.tolerance_edition)
    tolerance = table.thickness_tolerance
    if tolerance is None:
        tolerance = float(runout_thickness_tolerance(gear, flanks["F_rT"]))
    elif tolerance >= gear.tip_thickness:
        raise InputError(
            f"rating.thickness_tolerance = {tolerance:g} leaves {name} no tip; it must be below "
            f"{gear.tip_thickness:.4g} mm"
        )
    sizes = _sizes(gear, table, tolerance, name)
    warnings: list[str | Caveat] = list(tolerance_warnings(gear, table.tolerance_edition, name))
    if table.span_teeth and not sizes["span_usable"]:
        warnings.append(
            f"{name}: the span over span_teeth = {table.span_teeth} cannot be measured; the anvils "
            "miss the involutes, or the face is too narrow for them"
        )
    if table.ball_diameter and not sizes["ball_usable"]:
        warnings.append(
            f"{name}: balls of ball_diameter = {table.ball_diameter:g} miss the involutes, touch "
            f"the root or stay below the tips; {_better_ball(gear, tolerance)}"
        )
    tolerances = {
        "tolerance_class": table.tolerance_class,
        "tolerance_edition": table.tolerance_edition,
        **{symbol: float(value) for symbol, value in flanks.items()},
    }
    return {"tolerances": tolerances, "inspection": sizes}, tuple(warnings)


def _sizes(gear: Gear, table: GearRatingTable, tolerance: float, name: str) -> dict[str, Any]:
    teeth = table.span_teeth or inspection.choose_span_teeth(gear)
    if teeth >= abs(int(gear.teeth)):
        raise InputError(
            f"rating.span_teeth = {teeth} must be below the {abs(int(gear.teeth))} teeth of "
            f"{name}; {inspection.choose_span_teeth(gear)} suits it"
        )
    limits = gear, inspection.thinned(gear, tolerance)
    ball = table.ball_diameter or inspection.choose_ball(*limits)
    sizes: dict[str, Any] = {
        "thickness_tolerance": tolerance,
        "span_teeth": teeth,
        "span_usable": all(inspection.span_usable(limit, teeth) for limit in limits),
        "ball_diameter": ball,
        "ball_usable": all(inspection.ball_usable(limit, ball) for limit in limits),
        "chord_usable": inspection.chord_usable(gear),
        "h_chord": float(inspection.chordal_height(gear.nominal)),
    }
    for suffix, state in zip(("", "_upper", "_lower"), (gear.nominal, *limits), strict=True):
        sizes[f"s_n{suffix}"] = float(state.tooth_thickness)
        sizes[f"W_k{suffix}"] = float(inspection.span(state, teeth))
        sizes[f"M_dK{suffix}"] = float(inspection.over_balls(state, ball))
        sizes[f"s_chord{suffix}"] = float(inspection.chordal_thickness(state))
    if table.ball_diameter and math.isnan(sizes["M_dK_upper"] + sizes["M_dK_lower"]):
        fault = "are too large for" if gear.internal else "fall through"
        raise InputError(
            f"balls of rating.ball_diameter = {ball:g} {fault} the gaps of {name}",
            advice=_better_ball(gear, tolerance),
        )
    return sizes


def _better_ball(gear: Gear, tolerance: float) -> str:
    limits = gear, inspection.thinned(gear, tolerance)
    ball = inspection.choose_ball(*limits)
    is_usable = all(inspection.ball_usable(limit, ball) for limit in limits)
    return f"try {ball:g} mm" if is_usable else "no ball suits these teeth, so leave it out"
