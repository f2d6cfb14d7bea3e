"""Where the end bearings of parallel shafts go: as near their gears as the neighbors allow."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from gearengine.elements.circlips import clip_room
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import WASHER
from gearengine.elements.shafts.plan import AXIAL_GAP, Obstacle, ShaftPlan, ShaftSize

SNAP = 0.75
"""Shaft diameters. A bearing this near to an end wall of the box is moved into it."""


class SweptCylinder(NamedTuple):
    """The cylinder that a part of one shaft fills as it turns and slides, with its running gap."""

    shaft: int
    start: float
    end: float
    diameter: float


def end_gap(size: ShaftSize) -> float:
    """The distance from a bearing to the nearest thing on its shaft, in mm."""
    return float(max(3 * AXIAL_GAP, math.ceil(0.15 * size.seat.diameter)))


def place_bearings(
    plans: Sequence[ShaftPlan],
    sizes: Sequence[ShaftSize],
    axes: Sequence[complex],
    cylinders: Sequence[SweptCylinder],
) -> tuple[ShaftPlan, ...]:
    """The plans with their `faces`, `obstacles` and `keyed_end` set. Each axis is given as x + iy.

    The first and last shaft each come out through the end wall that is nearer to their gears. A
    middle bearing that has no place yet goes between those gears and that wall. Bearings that
    are too close to stand side by side are staggered.
    """
    shafts, space = range(len(plans)), _OccupiedSpace(axes, cylinders)
    edges = [
        (min(cylinder.start for cylinder in own), max(cylinder.end for cylinder in own))
        for own in ([cylinder for cylinder in cylinders if cylinder.shaft == n] for n in shafts)
    ]
    faces = [
        [space.clear(n, edges[n][s] + (2 * s - 1) * end_gap(size), s, size.bearing) for s in (0, 1)]
        for n, size in enumerate(sizes)
    ]
    walls = min(low for low, _ in faces), max(high for _, high in faces)
    to_wall = [(round(low - walls[0], 6), round(walls[1] - high, 6)) for low, high in faces]
    keyed_ends = {
        0: int(to_wall[0][1] < to_wall[0][0]),
        shafts[-1]: int(to_wall[-1][1] <= to_wall[-1][0]),
    }
    middles = [plan.middle for plan in plans]
    # A keyed end is placed last, so that it is the one to step outward.
    for n, side in sorted(
        product(shafts, (0, 1)), key=lambda end: keyed_ends.get(end[0]) == end[1]
    ):
        size, out, face = sizes[n], 2 * side - 1, faces[n][side]
        if keyed_ends.get(n) == side and size.middle and middles[n] is None:
            held = end_gap(size) + WASHER + clip_room(size.seat.diameter)
            inner = space.place(n, edges[n][side] + out * held, side, size.middle)
            middles[n] = inner + out * size.middle.width / 2
            face = inner + out * (size.middle.width + held)
        if keyed_ends.get(n) == side or to_wall[n][side] <= SNAP * size.seat.diameter:
            face = out * max(out * face, out * walls[side])
        faces[n][side] = space.place(n, face, side, size.bearing)
    return tuple(
        replace(
            plan,
            faces=(faces[n][0], faces[n][1]),
            middle=middles[n],
            keyed_end=keyed_ends.get(n),
            obstacles=tuple(
                o for o in space.obstacles(n) if o.diameter < sizes[n].seat.envelope_diameter
            ),
        )
        for n, plan in enumerate(plans)
    )


class _OccupiedSpace:
    """What stands in a bearing's way: the gears, and the bearings that are already placed."""

    def __init__(self, axes: Sequence[complex], cylinders: Sequence[SweptCylinder]) -> None:
        self.axes, self.cylinders = axes, list(cylinders)

    def obstacles(self, shaft: int) -> list[Obstacle]:
        here = self.axes[shaft]
        return [
            Obstacle(d.start, d.end, 2 * abs(self.axes[d.shaft] - here) - d.diameter)
            for d in self.cylinders
            if d.shaft != shaft
        ]

    def clear(self, shaft: int, face: float, side: int, bearing: Bearing) -> float:
        """The face, moved outward until its bearing and the housing around it meet nothing."""
        near = [o for o in self.obstacles(shaft) if o.diameter < bearing.housing_diameter]
        while met := [
            o
            for o in near
            if o.meets(*_bearing_span(face, side, bearing), bearing.housing_diameter)
        ]:
            ends = [o.end + AXIAL_GAP if side else o.start - AXIAL_GAP for o in met]
            face = max(ends) if side else min(ends)
        return face

    def place(self, shaft: int, face: float, side: int, bearing: Bearing) -> float:
        """The same, and the bearing is then in the way; but not its wall, which neighbors share."""
        face = self.clear(shaft, face, side, bearing)
        self.cylinders.append(
            SweptCylinder(shaft, *_bearing_span(face, side, bearing), bearing.outer_diameter)
        )
        return face


def _bearing_span(face: float, side: int, bearing: Bearing) -> tuple[float, float]:
    """The stretch that a bearing takes, with what holds it on its outer side."""
    length = bearing.width + clip_room(bearing.bore) + WASHER
    return (face, face + length) if side else (face - length, face)
