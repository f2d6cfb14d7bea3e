"""Sized shafts as plain JSON data, and a pair on its shafts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gearcad.kinds.rating import conditions_for
from gearcad.kinds.solution import Solution
from gearcad.spec.pair import PairFile
from gearcad.spec.rating import RatingTable
from gearengine.elements.shafts.choice import Shaft, steel_warnings
from gearengine.elements.shafts.mounting import lowest_end
from gearengine.elements.shafts.order import Step
from gearengine.elements.shafts.stock import spline_name
from gearengine.errors import InfeasibleError
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.model import Assembly
from gearengine.rating.conditions import Load
from gearengine.synthesis.pair.shafts import pair_on_shafts

UNLOADED = "no load is given, so the shafts, keys and bearings are not checked for strength"


def on_shafts(
    solution: Solution, pair: Pair, load: Load | None, file: PairFile, rating: RatingTable
) -> Solution:
    """A pair's solution, put on shafts if its file has a [shafts] table."""
    if file.shafts is None:
        return solution
    file.shafts.require_plain_bodies(file.pair)
    if load is None:
        file.shafts.refuse_without_load()
    rules = file.shafts.rules(conditions_for(rating), webs=False)
    mounted = pair_on_shafts(pair, load, rules, file.pair.bore)
    if file.optimize and (broken := [limit for limit in mounted.limits if not limit.met]):
        raise InfeasibleError(
            f'the gears that goal = "{file.goal}" chose leave no room for sound shafts: '
            f"{broken[0].describe()}; ask less in [shafts], or fix a larger pair.center_distance"
            + (", or choose a larger design with optimize.pick" if file.goal == "size" else "")
        )
    judged = {(limit.name, limit.subject) for limit in mounted.limits}
    limits = [limit for limit in solution.limits if (limit.name, limit.subject) not in judged]
    entries = shaft_entries(mounted.assembly, mounted.shafts, mounted.orders)
    return replace(
        solution,
        assembly=mounted.assembly,
        limits=(*limits, *mounted.limits),
        warnings=(*solution.warnings, *(steel_warnings(mounted.shafts) if load else [UNLOADED])),
        sections={**solution.sections, "shafts": entries},
    )


def shaft_entries(
    assembly: Assembly, shafts: Sequence[Shaft], orders: Sequence[Sequence[Step]]
) -> list[dict[str, Any]]:
    """The result's `shafts`. Heights are those of the assembly."""
    origin = lowest_end(shafts)
    return [
        _geometry(shaft)
        | _strength(shaft, origin)
        | {
            "bearings": [_bearing(assembly, axis, shaft, n, origin) for n in _supports(shaft)],
            "assembly_order": [{"part": step.name, "from": step.way} for step in order],
        }
        for axis, (shaft, order) in enumerate(zip(shafts, orders, strict=True))
    ]


def _supports(shaft: Shaft) -> range:
    return range(len(shaft.detail.supports))


def _geometry(shaft: Shaft) -> dict[str, Any]:
    pieces, drive = shaft.detail.pieces, shaft.plan.drive
    splines = next((piece.splines for piece in pieces if piece.feature == "splines"), None)
    return {
        "name": shaft.plan.name,
        "material": shaft.material,
        "diameter": shaft.size.stock.diameter,
        "length": round(pieces[-1].end - pieces[0].start, 6),
        "splines": spline_name(splines) if splines else None,
        "keyed_end": None if drive is None else ("-z", "+z")[drive],
    }


def _strength(shaft: Shaft, origin: float) -> dict[str, Any]:
    rating, loads = shaft.rating, shaft.plan.loads
    if rating is None or loads is None:
        return {}
    weakest = rating.weakest
    keys = {joint.hub: joint.key.designation for joint in shaft.detail.joints}
    splines = shaft.size.stock.splines
    return {
        "torque": float(loads.torques.max()),
        "bending_moment": rating.bending_moment,
        "thrust": float(loads.thrusts.max()),
        "fatigue_safety": rating.fatigue_safety,
        "yield_safety": rating.yield_safety,
        "weakest_section": {
            "feature": weakest.feature,
            "diameter": weakest.core,
            "z": round((weakest.start + weakest.end) / 2 - origin, 6),
        },
        "deflections": [
            {"gear": gear.gear, "deflection": gear.deflection, "slope": gear.slope}
            for gear in rating.gears
        ],
        "pressures": [
            {
                "part": pressure.hub,
                "designation": keys.get(pressure.hub) or (splines and spline_name(splines)),
                "pressure": pressure.value,
                "allowable_pressure": pressure.allowed,
            }
            for pressure in rating.pressures
        ],
    }


def _bearing(
    assembly: Assembly, axis: int, shaft: Shaft, number: int, origin: float
) -> dict[str, Any]:
    bearing, z = shaft.detail.supports[number]
    placed = [
        p for p in assembly.placements if p.axis == axis and assembly.part(p.part).role == "bearing"
    ]
    locating = shaft.rating.locating if shaft.rating else 0
    entry: dict[str, Any] = {
        "name": placed[number].name,
        "designation": bearing.designation,
        "z": round(z - origin, 6),
        "locating": number == locating and not shaft.plan.floating,
    }
    if shaft.rating:
        duty = shaft.rating.duties[number]
        entry |= {
            "radial_load": float(duty.radial.max()),
            "axial_load": float(duty.axial.max()),
            "life": duty.life(bearing),
            "least_life": duty.least_life(bearing),
            "static_safety": duty.static_safety(bearing),
            "slope": duty.slope,
        }
    return entry
