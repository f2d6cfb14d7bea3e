"""One gear's tolerances and inspection sizes, as its entry in the result lists them."""

import math
from typing import Any

from gearcad.spec.rating import GearRatingTable
from gearengine.errors import InputError
from gearengine.geometry import inspection
from gearengine.geometry.gear import Gear
from gearengine.rating.tolerances import flank_tolerances, runout_thickness_tolerance
from gearengine.rating.validity import tolerance_warnings


def inspect_gear(
    gear: Gear, table: GearRatingTable, name: str
) -> tuple[dict[str, Any], tuple[str, ...]]:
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
    warnings = list(tolerance_warnings(gear, table.tolerance_edition, name))
    if table.span_teeth and not sizes["span_usable"]:
        warnings.append(
            f"{name}: the span over span_teeth = {table.span_teeth} cannot be measured; the anvils "
            "miss the involutes, or the face is too narrow for them"
        )
    if table.ball_diameter and not sizes["ball_usable"]:
        warnings.append(
            f"{name}: balls of ball_diameter = {table.ball_diameter:g} miss the involutes, touch "
            f"the root or stay below the tips; try {inspection.choose_ball(gear):g} mm"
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
    ball = table.ball_diameter or inspection.choose_ball(limits[1])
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
    if any(math.isnan(value) for value in sizes.values()):
        raise InputError(
            f"balls of {ball:g} mm fall through the gaps of {name}; give a larger "
            "rating.ball_diameter, about 1.75 modules, or a smaller rating.thickness_tolerance"
        )
    return sizes
