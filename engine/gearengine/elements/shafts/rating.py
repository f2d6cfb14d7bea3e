"""Stresses, deflections and bearing lives of a drawn shaft, over all its load cases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Floats
from gearengine.design.shafts import Deflection, JointPressure
from gearengine.elements.circlips import circlips
from gearengine.elements.keys import KEY_PRESSURE, key_pressure
from gearengine.elements.shafts.beam import Bending, bend
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import ShaftDetail
from gearengine.elements.shafts.loads import SENSES, ShaftLoads
from gearengine.elements.shafts.plan import ShaftPlan, ShaftSize
from gearengine.elements.shafts.profile import Feature, ShaftSegment
from gearengine.elements.shafts.rules import (
    ELASTIC_MODULUS,
    WEAKEST_STEEL,
    ShaftRules,
    Steel,
    steel_of,
    steels,
)
from gearengine.elements.shafts.seats import (
    FIXED_PRESSURE,
    SLIDING_PRESSURE,
    spline_name,
    spline_pressure,
)
from gearengine.findings import Limit

NOTCH_FACTORS: dict[Feature, tuple[float, float]] = {
    "shoulder": (2.0, 1.5),
    "keyseat": (2.0, 1.7),
    "circlip groove": (3.0, 2.3),
    "splines": (1.6, 1.6),
    "groove in the splines": (2.2, 1.8),
    "gear teeth": (1.6, 1.6),
}
"""Fatigue notch factors in bending and torsion: estimates, on each feature's core diameter."""

BEARING_SLOPE = 3.0
"""mrad of tilt that a deep-groove ball bearing takes."""

STATIC_SAFETY = 1.0
"""The least that a bearing's static rating over its largest load may be."""

STIFFNESS = ("deflection", "slope at a gear", "slope at a bearing")
"""The names of the limits that a shorter span helps most."""


@dataclass(frozen=True)
class BearingDuty:
    """A bearing's loads in N and its speed, in each load case, and its largest tilt in mrad."""

    radial: Floats
    axial: Floats
    speeds: Floats
    slope: float

    def life(self, bearing: Bearing) -> float:
        """L10 hours with equal time in every speed (Miner), in the worse sense of rotation."""
        lives = bearing.lives(self.radial, self.axial, self.speeds).reshape(len(SENSES), -1)
        return float(1 / (1 / lives).mean(axis=1).max())

    def least_life(self, bearing: Bearing) -> float:
        """L10 hours in the hardest speed alone."""
        return float(bearing.lives(self.radial, self.axial, self.speeds).min())

    def static_safety(self, bearing: Bearing) -> float:
        """The bearing's static load rating over the largest equivalent load."""
        return bearing.static_safety(self.radial, self.axial)


@dataclass(frozen=True)
class ShaftRating:
    """A shaft's safeties, largest bending moment (N·m) and limits, over all its load cases.

    `weakest` has the least fatigue safety. `duties` matches the supports, and `locating` indexes
    the one that takes the thrust.
    """

    fatigue_safety: float
    yield_safety: float
    weakest: ShaftSegment
    bending_moment: float
    deflections: tuple[Deflection, ...]
    pressures: tuple[JointPressure, ...]
    duties: tuple[BearingDuty, ...]
    locating: int
    limits: tuple[Limit, ...]


def material_of(plan: ShaftPlan, rules: ShaftRules) -> str:
    """The shaft's material: that of any gear that is cut on it, or else the one asked for."""
    return next((mount.material for mount in plan.mounts if mount.material), rules.material)


def _endurance_limit(steel: Steel, diameter: Floats) -> Floats:
    """The limit of a machined bar in rotating bending, MPa (Marin's surface and size factors)."""
    surface = 4.51 * steel.tensile_strength**-0.265
    size = np.where(diameter <= 51, 1.24 * diameter**-0.107, 1.51 * diameter**-0.157)
    return np.asarray(0.5 * steel.tensile_strength * surface * np.minimum(size, 1.0))


def rate_shaft(
    plan: ShaftPlan, loads: ShaftLoads, size: ShaftSize, detail: ShaftDetail, rules: ShaftRules
) -> ShaftRating:
    """The rating of a detailed shaft, as a stepped beam on its bearings."""
    heights = [*(s.z for s in loads.points), *(s.z for s in detail.supports)]
    ends = [segment.end for segment in detail.segments]
    nodes = np.unique(np.round([detail.segments[0].start, *ends, *heights], 6))
    owners = np.searchsorted(ends, (nodes[:-1] + nodes[1:]) / 2)
    segments = [detail.segments[owner] for owner in owners]
    places = np.abs(nodes - np.array(heights)[:, None]).argmin(axis=1)
    at_gears, at_supports = places[: len(loads.points)], places[len(loads.points) :]
    spread = np.eye(len(nodes))[at_gears]
    rigidities = ELASTIC_MODULUS * np.pi / 64 * np.array([p.stiff_diameter for p in segments]) ** 4
    bent = bend(nodes, rigidities, list(at_supports), loads.forces @ spread, loads.couples @ spread)

    steel = steel_of(material_of(plan, rules)) or steels()[WEAKEST_STEEL]
    fatigue, yielding = _usage(nodes, segments, bent, loads, steel)
    factor = rules.application_factor
    sags = (np.abs(bent.deflections[:, at_gears]) * loads.engaged).max(axis=0)
    tilts = 1000 * (np.abs(bent.slopes[:, at_gears]) * loads.engaged).max(axis=0)
    gears = tuple(map(Deflection, (p.gear for p in loads.points), sags.tolist(), tilts.tolist()))
    radial = np.abs(bent.reactions).T
    # The less loaded end takes the thrust. Round-off must not decide between equal ends.
    locating = 0 if radial[0].max() <= radial[-1].max() * (1 + 1e-6) else len(radial) - 1
    slopes = 1000 * np.abs(bent.slopes[:, at_supports]).max(axis=0)
    duties = tuple(
        BearingDuty(own, loads.thrusts * (n == locating), loads.speeds, float(slopes[n]))
        for n, own in enumerate(radial)
    )
    safeties = 1 / (factor * float(fatigue.max())), 1 / (factor * float(yielding.max()))
    keys, splines = _key_pressures(plan, detail), _spline_pressures(plan, size)
    thrust = factor * float(loads.inner_thrusts.max())
    limits = (
        Limit("fatigue safety", plan.name, safeties[0], rules.safety),
        Limit("yield safety", plan.name, safeties[1], rules.safety),
        *_stiffness_limits(plan.name, loads, gears, duties, rules),
        *_bearing_limits(plan.name, detail, duties, rules),
        *(
            Limit(name, plan.name, p.pressure, p.allowable_pressure, "MPa", upper=True, at=p.part)
            for name, pressures in (("key pressure", keys), ("spline pressure", splines))
            for p in pressures
        ),
        *_groove_limits(plan.name, size, detail, thrust, steel, rules),
    )
    moment = float(np.abs(bent.moments).max()) / 1000
    weakest = segments[int(fatigue.argmax())]
    return ShaftRating(*safeties, weakest, moment, gears, keys + splines, duties, locating, limits)


def _usage(
    nodes: Floats, segments: list[ShaftSegment], bent: Bending, loads: ShaftLoads, steel: Steel
) -> tuple[Floats, Floats]:
    """The share of its fatigue and yield strength that each element uses, at its worst.

    Von Mises stresses on Goodman's line. Bending reverses with each turn; torque and thrust
    swell from nothing to their full value, as they do with each start or cut.
    """
    core = np.array([segment.core for segment in segments])
    in_bending, in_torsion = np.array([NOTCH_FACTORS[segment.feature] for segment in segments]).T
    modulus = np.pi * core**3 / 32
    twisted = (nodes[1:] > loads.torque_spans[:, :1]) & (nodes[:-1] < loads.torque_spans[:, 1:])
    bending = in_bending * np.abs(bent.moments).max(axis=2) / modulus
    shear = in_torsion * 1000 * loads.torques[:, None] * twisted / (2 * modulus)
    direct = in_bending * loads.inner_thrusts[:, None] / (np.pi * core**2 / 4)
    amplitude = np.hypot(bending + direct / 2, math.sqrt(3) * shear / 2)
    mean = np.hypot(direct, math.sqrt(3) * shear) / 2
    fatigue = amplitude / _endurance_limit(steel, core) + mean / steel.tensile_strength
    peak = np.hypot(bending + direct, math.sqrt(3) * shear)
    return fatigue.max(axis=0), peak.max(axis=0) / steel.yield_strength


def _key_pressures(plan: ShaftPlan, detail: ShaftDetail) -> tuple[JointPressure, ...]:
    return tuple(
        JointPressure(hub, key.designation, key_pressure(d, key.length, plan.torque), KEY_PRESSURE)
        for hub, key, d, _ in detail.joints
    )


def _spline_pressures(plan: ShaftPlan, size: ShaftSize) -> tuple[JointPressure, ...]:
    allowed = {"fixed": FIXED_PRESSURE, "sliding": SLIDING_PRESSURE}
    return tuple(
        JointPressure(m.name, spline_name(ribs), spline_pressure(ribs, m.length, plan.torque), most)
        for m in plan.mounts
        if (ribs := size.seat.splines) and (most := allowed.get(m.kind))
    )


def _stiffness_limits(
    name: str,
    loads: ShaftLoads,
    gears: Sequence[Deflection],
    duties: Sequence[BearingDuty],
    rules: ShaftRules,
) -> tuple[Limit, ...]:
    both = zip(gears, loads.points, strict=True)
    sag, sagging = max((gear.deflection / point.module, gear.gear) for gear, point in both)
    tilt, tilting = max((gear.slope, gear.gear) for gear in gears)
    return (
        Limit(STIFFNESS[0], name, sag, rules.deflection, "modules", upper=True, at=sagging),
        Limit(STIFFNESS[1], name, tilt, rules.slope, "mrad", upper=True, at=tilting),
        Limit(STIFFNESS[2], name, max(d.slope for d in duties), BEARING_SLOPE, "mrad", upper=True),
    )


def _bearing_limits(
    name: str, detail: ShaftDetail, duties: tuple[BearingDuty, ...], rules: ShaftRules
) -> tuple[Limit, ...]:
    both = list(zip((support.bearing for support in detail.supports), duties, strict=True))
    life, shortest = min((duty.life(bearing), bearing) for bearing, duty in both)
    safety, weakest = min((duty.static_safety(bearing), bearing) for bearing, duty in both)
    return (
        Limit("bearing life", name, life, rules.bearing_life, "hours", at=shortest.name),
        Limit("static bearing safety", name, safety, STATIC_SAFETY, at=weakest.name),
    )


def _groove_limits(
    name: str, size: ShaftSize, detail: ShaftDetail, thrust: float, steel: Steel, rules: ShaftRules
) -> tuple[Limit, ...]:
    """The weakest groove takes all the thrust: a bearing's, or one cut in the splines."""
    if not thrust:
        return ()
    clip = circlips()[size.bearing.bore]
    wall = math.pi / 4 * (clip.shaft_diameter**2 - clip.groove_diameter**2)
    grooved = any(segment.feature == "groove in the splines" for segment in detail.segments)
    if grooved and (ribs := size.seat.splines):
        depth = (ribs.major_diameter - circlips()[size.seat.diameter].groove_diameter) / 2
        wall = min(wall, ribs.count * ribs.width * depth)
    allowed = steel.yield_strength / rules.safety
    return (Limit("circlip groove pressure", name, thrust / wall, allowed, "MPa", upper=True),)
