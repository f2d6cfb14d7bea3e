"""The boundary of a sector's transverse section, as named curves in counter-clockwise order."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.fea.case import AnalysisCase
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction

SAMPLES = 25

SHORTEST_CURVE = 0.004
"""Modules. A shorter curve would give sliver elements, and joins its neighbor."""

SOLID_DEPTH = 8
"""Modules below the root circle at which a gear without a bore is held; at most 70 % of the way."""


@dataclass(frozen=True)
class BoundaryCurve:
    """A line of two points, an arc of three, or a spline; points are x + iy. `sets` names the
    surfaces that it is part of."""

    points: NDArray[Any]
    sets: tuple[str, ...]


def held_radius(case: AnalysisCase) -> float:
    """The radius at which the sector is held, in mm: the bore, or a depth in a solid gear."""
    root = float(case.gear.root_diameter) / 2
    return case.bore / 2 or max(root - SOLID_DEPTH * float(case.gear.module), 0.3 * root)


def sector_boundary(case: AnalysisCase, teeth: int) -> tuple[list[BoundaryCurve], complex]:
    """The curves, and the point on the loaded flank where two of them meet to take the load.

    The loaded tooth is the middle one, on +X; its loaded flank faces +Y.
    """
    side, load_point = _tooth_side(case.gear, case.load_roll)
    pitch, tip = math.tau / float(case.gear.teeth), side[-1].points[-1]
    numbers = range(-(teeth // 2), teeth - teeth // 2)
    curves = []
    for number in numbers:
        turn = np.exp(1j * pitch * number)
        for curve in side:
            extra = ("COMPRESSION_FILLET",) if number == 0 and "FILLETS" in curve.sets else ()
            curves.append(BoundaryCurve(turn * np.conj(curve.points), curve.sets + extra))
        curves.append(BoundaryCurve(turn * np.array([np.conj(tip), abs(tip), tip]), ("TIPS",)))
        for curve in reversed(side):
            extra = ("TENSION_FILLET",) if "FILLETS" in curve.sets else ("LOADED_FLANK",)
            sets = curve.sets + extra if number == 0 else curve.sets
            curves.append(BoundaryCurve(turn * curve.points[::-1], sets))

    first, last = curves[0].points[0], curves[-1].points[-1]
    half_pitches = np.arange(2 * teeth, -1, -1) / 2 + numbers[0] - 0.5
    inner = held_radius(case) * np.exp(1j * pitch * half_pitches)
    curves.append(BoundaryCurve(np.array([last, inner[0]]), ("CUT_FACES", "CUT_POSITIVE")))
    curves += [BoundaryCurve(inner[2 * n : 2 * n + 3], ("BORE",)) for n in range(teeth)]
    curves.append(BoundaryCurve(np.array([inner[-1], first]), ("CUT_FACES", "CUT_NEGATIVE")))
    return curves, load_point


def least_fillet_radius(gear: Gear) -> float:
    """The fillet's radius of curvature where it leaves the root circle, mm."""
    depth = float(gear.dedendum - gear.generating_shift - gear.root_radius)
    return float(gear.module * (gear.root_radius + depth**2 / (gear.virtual_teeth / 2 + depth)))


def _tooth_side(gear: Gear, load_roll: float) -> tuple[list[BoundaryCurve], complex]:
    """From the middle of the gap to the tip."""
    meeting, shortest = junction(gear), SHORTEST_CURVE * float(gear.module)
    dense = fillet_points(gear, np.linspace(0, meeting.slope, 400))
    lengths = np.r_[0, np.cumsum(np.abs(np.diff(dense)))]
    evenly = np.linspace(0, lengths[-1], SAMPLES)
    fillet = fillet_points(gear, np.interp(evenly, lengths, np.linspace(0, meeting.slope, 400)))
    curves = [BoundaryCurve(fillet, ("FILLETS",))] if lengths[-1] > shortest else []

    # The square of the roll length goes with arc length.
    tip_roll = float(gear.tip_roll)
    if (tip_roll**2 - load_roll**2) / gear.base_diameter < shortest:
        load_roll = tip_roll
    for low, high in ((meeting.roll, load_roll), (load_roll, tip_roll)):
        if high > low:
            rolls = np.sqrt(np.linspace(low**2, high**2, SAMPLES))
            curves.append(BoundaryCurve(flank_points(gear, rolls), ("FLANKS",)))

    foot, half_pitch = curves[0].points[0], math.pi / float(gear.teeth)
    land = abs(foot) * np.exp(1j * np.linspace(half_pitch, np.angle(foot), 3))
    if abs(land[0] - foot) > shortest:
        curves.insert(0, BoundaryCurve(land, ("FILLETS",)))
    else:
        curves[0].points[0] = land[0]
    return curves, complex(flank_points(gear, load_roll))
