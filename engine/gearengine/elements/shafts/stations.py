"""Where the end bearings of parallel shafts go: as near their gears as the neighbors allow."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gearengine.elements.circlips import clip_room
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import WASHER
from gearengine.elements.shafts.loads import Loads
from gearengine.elements.shafts.plan import AXIAL_GAP, Obstacle, Plan, Size

SNAP = 0.75
"""Shaft diameters. A bearing this near to an end wall of the box is moved into it."""


class Drum(NamedTuple):
    """The cylinder that a part of one shaft fills as it turns and slides, with its running gap."""

    shaft: int
    start: float
    end: float
    diameter: float


def end_gap(size: Size) -> float:
    """From a bearing to the nearest thing on its shaft, mm."""
    return float(max(3 * AXIAL_GAP, math.ceil(0.15 * size.stock.diameter)))


def place_bearings(
    plans: Sequence[Plan], sizes: Sequence[Size], axes: Sequence[complex], drums: Sequence[Drum]
) -> tuple[Plan, ...]:
    """The plans with their `faces`, `obstacles` and `drive` set. Each axis is given as x + iy.

    The first and last shaft each come out through the end wall that is nearer to their gears. A
    middle bearing that has no place yet goes between those gears and that wall. Bearings that
    are too close to stand side by side are staggered.
    """
    shafts, site = range(len(plans)), _Site(axes, drums)
    edges = [
        (min(drum.start for drum in own), max(drum.end for drum in own))
        for own in ([drum for drum in drums if drum.shaft == n] for n in shafts)
    ]
    faces = [
        [site.clear(n, edges[n][s] + (2 * s - 1) * end_gap(size), s, size.bearing) for s in (0, 1)]
        for n, size in enumerate(sizes)
    ]
    walls = min(low for low, _ in faces), max(high for _, high in faces)
    short = [(round(low - walls[0], 6), round(walls[1] - high, 6)) for low, high in faces]
    drives = {0: int(short[0][1] < short[0][0]), shafts[-1]: int(short[-1][1] <= short[-1][0])}
    middles = [plan.middle for plan in plans]
    # A keyed end is placed last, so that it is the one to step outward.
    for n, side in sorted(product(shafts, (0, 1)), key=lambda end: drives.get(end[0]) == end[1]):
        size, out, face = sizes[n], 2 * side - 1, faces[n][side]
        if drives.get(n) == side and size.middle and middles[n] is None:
            held = end_gap(size) + WASHER + clip_room(size.stock.diameter)
            inner = site.place(n, edges[n][side] + out * held, side, size.middle)
            middles[n] = inner + out * size.middle.width / 2
            face = inner + out * (size.middle.width + held)
        if drives.get(n) == side or short[n][side] <= SNAP * size.stock.diameter:
            face = out * max(out * face, out * walls[side])
        faces[n][side] = site.place(n, face, side, size.bearing)
    return tuple(
        replace(
            plan,
            faces=(faces[n][0], faces[n][1]),
            middle=middles[n],
            drive=drives.get(n),
            obstacles=tuple(o for o in site.obstacles(n) if o.diameter < sizes[n].stock.dressed),
        )
        for n, plan in enumerate(plans)
    )


def with_loads(plan: Plan, loads: Loads) -> Plan:
    """The torque of a shaft with a keyed end runs all the way to that end."""
    twisted = loads.twisted.copy()
    if plan.drive is not None:
        twisted[:, plan.drive] = math.inf if plan.drive else -math.inf
    return replace(plan, loads=replace(loads, twisted=twisted))


class _Site:
    """What stands in a bearing's way: the gears, and the bearings that are already placed."""

    def __init__(self, axes: Sequence[complex], drums: Sequence[Drum]) -> None:
        self.axes, self.drums = axes, list(drums)

    def obstacles(self, shaft: int) -> list[Obstacle]:
        here = self.axes[shaft]
        return [
            Obstacle(d.start, d.end, 2 * abs(self.axes[d.shaft] - here) - d.diameter)
            for d in self.drums
            if d.shaft != shaft
        ]

    def clear(self, shaft: int, face: float, side: int, bearing: Bearing) -> float:
        """Move a face outward until its bearing, with the housing around it, meets nothing."""
        near = [o for o in self.obstacles(shaft) if o.diameter < bearing.housing]
        while met := [o for o in near if o.meets(*_reach(face, side, bearing), bearing.housing)]:
            ends = [o.end + AXIAL_GAP if side else o.start - AXIAL_GAP for o in met]
            face = max(ends) if side else min(ends)
        return face

    def place(self, shaft: int, face: float, side: int, bearing: Bearing) -> float:
        """Neighbors share the wall between them, so only the bearing itself stays in the way."""
        face = self.clear(shaft, face, side, bearing)
        self.drums.append(Drum(shaft, *_reach(face, side, bearing), bearing.outer_diameter))
        return face


def _reach(face: float, side: int, bearing: Bearing) -> tuple[float, float]:
    """The stretch that a bearing takes, with what holds it on its outer side."""
    length = bearing.width + clip_room(bearing.bore) + WASHER
    return (face, face + length) if side else (face - length, face)
