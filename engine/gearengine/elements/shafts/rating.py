"""The rating of a detailed shaft with its bearings and joints, over all its load cases."""

from dataclasses import dataclass

from gearengine.design.shafts import Deflection, JointPressure
from gearengine.elements.shafts.bearing_duty import (
    SLOPE_AT_BEARING,
    BearingDuty,
    bearing_duties,
    bearing_limits,
    load_centers,
)
from gearengine.elements.shafts.detail import ShaftDetail
from gearengine.elements.shafts.joints import groove_limits, key_pressures, spline_pressures
from gearengine.elements.shafts.loads import ShaftLoads
from gearengine.elements.shafts.plan import ShaftPlan, ShaftSize
from gearengine.elements.shafts.response import Response, respond
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.shoulders import shoulders
from gearengine.elements.shafts.steels import WEAKEST_STEEL, steel_of, steels
from gearengine.elements.shafts.strength import Strength, shaft_strength
from gearengine.findings import Limit

STIFFNESS = ("deflection", "slope at a gear", SLOPE_AT_BEARING)
"""The names of the limits that a shorter span helps most."""


@dataclass(frozen=True)
class ShaftRating:
    """What its loads do to a shaft, and its limits. `duties` matches the supports."""

    response: Response
    strength: Strength
    deflections: tuple[Deflection, ...]
    pressures: tuple[JointPressure, ...]
    duties: tuple[BearingDuty, ...]
    limits: tuple[Limit, ...]


def material_of(plan: ShaftPlan, rules: ShaftRules) -> str:
    """The shaft's material: that of any gear that is cut on it, or else the one asked for."""
    return next((mount.material for mount in plan.mounts if mount.material), rules.material)


def rate_shaft(
    plan: ShaftPlan, loads: ShaftLoads, size: ShaftSize, detail: ShaftDetail, rules: ShaftRules
) -> ShaftRating:
    """The rating of a detailed shaft, as a stepped beam on its bearings."""
    name, centers = plan.name, load_centers(detail.supports, back_to_back=plan.overhung)
    response = respond(detail.segments, centers, detail.keyed_end, loads, rules.spectrum)
    grade = steel_of(material_of(plan, rules)) or steels()[WEAKEST_STEEL]
    steps = shoulders(plan, size, detail)
    strength = shaft_strength(response.sections, detail, steps, grade, rules.application_factor)
    duties = bearing_duties(response.supports, plan.outer_end, back_to_back=plan.overhung)
    motion = response.gears
    names = [point.gear for point in loads.points]
    gears = tuple(map(Deflection, names, motion.deflections.tolist(), motion.slopes.tolist()))
    both = zip(gears, loads.points, strict=True)
    sag, sagging = max((gear.deflection / point.module, gear.gear) for gear, point in both)
    tilt, tilting = max((gear.slope, gear.gear) for gear in gears)
    keys, splines = key_pressures(plan, detail, rules), spline_pressures(plan, size)
    thrust = rules.application_factor * float(response.sections.thrusts.max())
    on_clip = 0.0 if size.bearing.opposed else thrust
    if plan.overhung and size.bearing.opposed:
        on_clip = rules.application_factor * float(duties[-1].axial(size.bearing).max())
    notch = strength.weakest.feature
    limits = (
        Limit("fatigue safety", name, strength.fatigue_safety, rules.safety, at=notch),
        Limit("yield safety", name, strength.yield_safety, rules.safety),
        Limit(STIFFNESS[0], name, sag, rules.deflection, "modules", upper=True, at=sagging),
        Limit(STIFFNESS[1], name, tilt, rules.slope, "mrad", upper=True, at=tilting),
        *bearing_limits(name, detail.supports, duties, rules),
        *(
            Limit(limit, name, p.pressure, p.allowable_pressure, "MPa", upper=True, at=p.part)
            for limit, pressures in (("key pressure", keys), ("spline pressure", splines))
            for p in pressures
        ),
        *groove_limits(name, size, detail, (thrust, on_clip), strength.steel, rules),
    )
    return ShaftRating(response, strength, gears, keys + splines, duties, limits)
