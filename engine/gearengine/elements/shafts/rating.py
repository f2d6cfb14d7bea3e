"""Stresses, deflections and bearing lives of a drawn shaft, over all its load cases."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearengine.elements.circlips import circlips
from gearengine.elements.keys import KEY_PRESSURE, key_pressure
from gearengine.elements.shafts.beam import Bending, Floats, bend
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import Detail
from gearengine.elements.shafts.loads import SENSES, Loads
from gearengine.elements.shafts.plan import Plan, Size
from gearengine.elements.shafts.profile import Feature, Piece
from gearengine.elements.shafts.rules import (
    ELASTIC_MODULUS,
    WEAKEST_STEEL,
    ShaftRules,
    Steel,
    steel_of,
    steels,
)
from gearengine.elements.shafts.stock import FIXED_PRESSURE, SLIDING_PRESSURE, spline_pressure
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
"""Of a bearing: its static rating over its largest load."""

STIFFNESS = ("deflection", "slope at a gear", "slope at a bearing")
"""The names of the limits that a shorter span helps most."""


class GearMotion(NamedTuple):
    """The largest deflection (mm) and slope (mrad) of the shaft under a gear in mesh."""

    gear: str
    module: float
    deflection: float
    slope: float


class Pressure(NamedTuple):
    """On the key or splines that drive a hub, MPa."""

    hub: str
    kind: str
    value: float
    allowed: float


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
        return bearing.static_safety(self.radial, self.axial)


@dataclass(frozen=True)
class Rating:
    """`weakest` is the piece with the least fatigue safety; `duties` matches the supports."""

    fatigue_safety: float
    yield_safety: float
    weakest: Piece
    bending_moment: float
    gears: tuple[GearMotion, ...]
    pressures: tuple[Pressure, ...]
    duties: tuple[BearingDuty, ...]
    locating: int
    limits: tuple[Limit, ...]


def material_of(plan: Plan, rules: ShaftRules) -> str:
    return next((mount.material for mount in plan.mounts if mount.material), rules.material)


def endurance_limit(steel: Steel, diameter: Floats) -> Floats:
    """MPa in rotating bending, for a machined bar (Marin's factors for surface and size)."""
    surface = 4.51 * steel.tensile_strength**-0.265
    size = np.where(diameter <= 51, 1.24 * diameter**-0.107, 1.51 * diameter**-0.157)
    return np.asarray(0.5 * steel.tensile_strength * surface * np.minimum(size, 1.0))


def rate(plan: Plan, loads: Loads, size: Size, detail: Detail, rules: ShaftRules) -> Rating:
    heights = [*(s.z for s in loads.stations), *(s.z for s in detail.supports)]
    ends = [piece.end for piece in detail.pieces]
    nodes = np.unique(np.round([detail.pieces[0].start, *ends, *heights], 6))
    owners = np.searchsorted(ends, (nodes[:-1] + nodes[1:]) / 2)
    pieces = [detail.pieces[owner] for owner in owners]
    places = np.abs(nodes - np.array(heights)[:, None]).argmin(axis=1)
    at_gears, at_supports = places[: len(loads.stations)], places[len(loads.stations) :]
    spread = np.eye(len(nodes))[at_gears]
    rigidities = ELASTIC_MODULUS * np.pi / 64 * np.array([p.stiff_diameter for p in pieces]) ** 4
    bent = bend(nodes, rigidities, list(at_supports), loads.forces @ spread, loads.couples @ spread)

    steel = steel_of(material_of(plan, rules)) or steels()[WEAKEST_STEEL]
    fatigue, yielding = _usage(nodes, pieces, bent, loads, steel)
    factor = rules.application_factor
    sags = (np.abs(bent.deflections[:, at_gears]) * loads.engaged).max(axis=0)
    tilts = 1000 * (np.abs(bent.slopes[:, at_gears]) * loads.engaged).max(axis=0)
    gears = tuple(
        GearMotion(station.gear, station.module, float(sag), float(tilt))
        for station, sag, tilt in zip(loads.stations, sags, tilts, strict=True)
    )
    radial = np.abs(bent.reactions).T
    # The less loaded end takes the thrust. Round-off must not decide between equal ends.
    locating = 0 if radial[0].max() <= radial[-1].max() * (1 + 1e-6) else len(radial) - 1
    slopes = 1000 * np.abs(bent.slopes[:, at_supports]).max(axis=0)
    duties = tuple(
        BearingDuty(own, loads.thrusts * (n == locating), loads.speeds, float(slopes[n]))
        for n, own in enumerate(radial)
    )
    safeties = 1 / (factor * float(fatigue.max())), 1 / (factor * float(yielding.max()))
    pressures = _pressures(plan, size, detail)
    limits = (
        Limit("fatigue safety", plan.name, safeties[0], rules.safety),
        Limit("yield safety", plan.name, safeties[1], rules.safety),
        *_stiffness_limits(plan.name, gears, duties, rules),
        *_bearing_limits(plan.name, detail, duties, rules),
        *(
            Limit(f"{p.kind} pressure", plan.name, p.value, p.allowed, "MPa", True, at=p.hub)
            for p in pressures
        ),
        *_groove_limits(
            plan.name, size, detail, factor * float(loads.inner_thrusts.max()), steel, rules
        ),
    )
    moment = float(np.abs(bent.moments).max()) / 1000
    weakest = pieces[int(fatigue.argmax())]
    return Rating(*safeties, weakest, moment, gears, pressures, duties, locating, limits)


def _usage(
    nodes: Floats, pieces: list[Piece], bent: Bending, loads: Loads, steel: Steel
) -> tuple[Floats, Floats]:
    """The share of its fatigue and yield strength that each element uses, at its worst.

    Von Mises stresses on Goodman's line. Bending reverses with each turn; torque and thrust
    swell from nothing to their full value, as they do with each start or cut.
    """
    core = np.array([piece.core for piece in pieces])
    in_bending, in_torsion = np.array([NOTCH_FACTORS[piece.feature] for piece in pieces]).T
    modulus = np.pi * core**3 / 32
    twisted = (nodes[1:] > loads.twisted[:, :1]) & (nodes[:-1] < loads.twisted[:, 1:])
    bending = in_bending * np.abs(bent.moments).max(axis=2) / modulus
    shear = in_torsion * 1000 * loads.torques[:, None] * twisted / (2 * modulus)
    direct = in_bending * loads.inner_thrusts[:, None] / (np.pi * core**2 / 4)
    amplitude = np.hypot(bending + direct / 2, math.sqrt(3) * shear / 2)
    mean = np.hypot(direct, math.sqrt(3) * shear) / 2
    fatigue = amplitude / endurance_limit(steel, core) + mean / steel.tensile_strength
    peak = np.hypot(bending + direct, math.sqrt(3) * shear)
    return fatigue.max(axis=0), peak.max(axis=0) / steel.yield_strength


def _pressures(plan: Plan, size: Size, detail: Detail) -> tuple[Pressure, ...]:
    pressures = [
        Pressure(hub, "key", key_pressure(diameter, key.length, plan.torque), KEY_PRESSURE)
        for hub, key, diameter, _ in detail.joints
    ]
    if splines := size.stock.splines:
        allowed = {"fixed": FIXED_PRESSURE, "sliding": SLIDING_PRESSURE}
        pressures += [
            Pressure(m.name, "spline", spline_pressure(splines, m.length, plan.torque), most)
            for m in plan.mounts
            if (most := allowed.get(m.kind))
        ]
    return tuple(pressures)


def _stiffness_limits(
    name: str, gears: tuple[GearMotion, ...], duties: tuple[BearingDuty, ...], rules: ShaftRules
) -> tuple[Limit, ...]:
    sag, sagging = max((gear.deflection / gear.module, gear.gear) for gear in gears)
    tilt, tilting = max((gear.slope, gear.gear) for gear in gears)
    return (
        Limit(STIFFNESS[0], name, sag, rules.deflection, "modules", upper=True, at=sagging),
        Limit(STIFFNESS[1], name, tilt, rules.slope, "mrad", upper=True, at=tilting),
        Limit(STIFFNESS[2], name, max(d.slope for d in duties), BEARING_SLOPE, "mrad", upper=True),
    )


def _bearing_limits(
    name: str, detail: Detail, duties: tuple[BearingDuty, ...], rules: ShaftRules
) -> tuple[Limit, ...]:
    both = list(zip((support.bearing for support in detail.supports), duties, strict=True))
    life, shortest = min((duty.life(bearing), bearing) for bearing, duty in both)
    safety, weakest = min((duty.static_safety(bearing), bearing) for bearing, duty in both)
    return (
        Limit("bearing life", name, life, rules.bearing_life, "hours", at=shortest.part.name),
        Limit("static bearing safety", name, safety, STATIC_SAFETY, at=weakest.part.name),
    )


def _groove_limits(
    name: str, size: Size, detail: Detail, thrust: float, steel: Steel, rules: ShaftRules
) -> tuple[Limit, ...]:
    """The weakest groove takes all the thrust: a bearing's, or one cut in the splines."""
    if not thrust:
        return ()
    clip = circlips()[size.bearing.bore]
    wall = math.pi / 4 * (clip.shaft_diameter**2 - clip.groove_diameter**2)
    grooved = any(piece.feature == "groove in the splines" for piece in detail.pieces)
    if grooved and (ribs := size.stock.splines):
        depth = (ribs.major_diameter - circlips()[size.stock.diameter].groove_diameter) / 2
        wall = min(wall, ribs.count * ribs.width * depth)
    allowed = steel.yield_strength / rules.safety
    return (Limit("circlip groove pressure", name, thrust / wall, allowed, "MPa", upper=True),)
