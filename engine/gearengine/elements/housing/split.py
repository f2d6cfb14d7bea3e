"""A housing in two halves, split through the shafts: its flange, screws and dowels. In mm."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from gearengine.elements.housing.draft import (
    FAR,
    PLAN,
    Castings,
    Fastening,
    Mounted,
    fastening,
    no_room,
    nudges,
    upright,
)
from gearengine.elements.housing.hardware import dowel
from gearengine.elements.housing.interior import SIDES
from gearengine.elements.housing.plan import HousingPlan
from gearengine.machine.prisms import Prism, PrismaticPart, rectangle

Place = tuple[float, float]
"""The z and x of a point on the joint."""


def add_screws_at_bearings(castings: Castings, plan: HousingPlan) -> list[Mounted]:
    """Add the joint's flange, and the raised lugs and the holes of the screws beside the bosses."""
    sizes, (low, high) = plan.sizes, plan.shell.bounds
    width, screws = sizes.flange_width, []
    outline = rectangle((low[2] - width, high[2] + width), (low[0] - width, high[0] + width), width)
    castings.outside.append(Prism.around("flange", PLAN, outline, -sizes.flange, sizes.flange))
    smallest = min(sizes.cap(seat).radius for seat in plan.interior.end_seats)
    height = max(sizes.flange + 3, round(smallest / 2))
    for wall in plan.walls.values():
        for x in wall.screws:
            place = wall.outer + wall.side * sizes.screw_offset, x
            fastened, lug = _screw_on_a_lug(plan, place, (-wall.side, 0), height)
            # The spot face need only cut through the bosses.
            top = max(sizes.cap(seat).radius for seat in plan.interior.seats_at(wall.side)) + 2
            face = Prism.cylinder(
                "spot face", upright(x, 0, place[0]), sizes.joint_screw.head + 2, height, top
            )
            castings.outside.append(lug)
            castings.holes += fastened.clearance, fastened.tapped, face.cut()
            castings.kept_free.append(fastened.access)
            screws.append(fastened.screw)
    return screws


def add_flange_screws(castings: Castings, plan: HousingPlan) -> tuple[list[Mounted], list[Mounted]]:
    """Add the holes for the dowels and for the other screws of the joint, and return both."""
    sizes, (low, high) = plan.sizes, plan.shell.bounds
    bosses, screws, dowels = castings.named("bearing boss", "lifting lug", "lug"), [], []
    pin, offset = (
        dowel(0.8 * sizes.joint_screw.diameter, 2 * sizes.flange),
        0.4 * sizes.flange_width,
    )
    for side, corner in zip(SIDES, (low, high), strict=True):
        frame = upright(round(corner[0] + side * offset), 0, round(corner[2] + side * offset))
        hole = Prism.cylinder(
            "dowel hole",
            frame,
            2 * pin.prisms[0].circles[0][2],
            -sizes.flange - 1,
            sizes.flange + 1,
        )
        castings.holes.append(hole.cut("H7"))
        dowels.append(Mounted(pin, frame))
    for places, inward in _flange_places(plan):
        for place in places:
            fastened, lug = _screw_on_a_lug(plan, place, inward, sizes.flange)
            if castings.has_room([*fastened.prisms, lug], bosses):
                castings.outside.append(lug)
                castings.holes += fastened.clearance, fastened.tapped
                castings.kept_free.append(fastened.access)
                screws.append(fastened.screw)
                break
    if (
        not all(
            any(side * s.frame.origin[0] > side * x for s in screws)
            for side, x in zip(SIDES, (low[0], high[0]), strict=True)
        )
        and high[2] - low[2] > sizes.screw_spacing
    ):
        raise no_room("the screws of the joint")
    return screws, dowels


def _screw_on_a_lug(
    plan: HousingPlan, place: Place, inward: Place, height: float
) -> tuple[Fastening, Prism]:
    """A screw whose head is so high above the joint, and the lug that joins it to the wall."""
    sizes, (z, x) = plan.sizes, place
    fastened = fastening(sizes.joint_screw, upright(x, 0, z), height, sizes.material.engagement)
    reach = sizes.screw_offset + 1
    ends = [(z, x, sizes.lug_radius)]
    ends += [
        (
            z + inward[0] * reach + way * inward[1] * sizes.lug_radius,
            x + inward[1] * reach + way * inward[0] * sizes.lug_radius,
            0.0,
        )
        for way in SIDES
    ]
    top = height if height > sizes.flange else 0.0
    return fastened, Prism.around("lug", PLAN, ends, -fastened.tapped.length - 3, top)


def _flange_places(plan: HousingPlan) -> Iterator[tuple[list[Place], Place]]:
    """For each further screw, where it may go, and the way from there to the wall."""
    sizes, (low, high) = plan.sizes, plan.shell.bounds
    inset, moves = sizes.lug_radius + 2, nudges(4, 8)
    for wall in plan.walls.values():
        z, ends = wall.outer + wall.side * sizes.screw_offset, (low[0] + inset, high[0] - inset)
        corners = [
            x for x in ends if min(abs(x - own) for own in wall.screws) > 0.4 * sizes.screw_spacing
        ]
        between = _filled(sorted([*corners, *wall.screws]), sizes.screw_spacing)
        for x in (*corners, *between):
            yield (
                [(z, round(x + move)) for move in moves if ends[0] <= x + move <= ends[1]],
                (-wall.side, 0),
            )
    count = math.ceil((high[2] - low[2]) / sizes.screw_spacing)
    for side, corner in zip(SIDES, (low, high), strict=True):
        x = float(corner[0] + side * sizes.screw_offset)
        for z in low[2] + (np.arange(count) + 0.5) * (high[2] - low[2]) / count:
            zs = (
                round(z + move) for move in moves if low[2] + inset <= z + move <= high[2] - inset
            )
            yield [(own, x) for own in zs], (0, -side)


def _filled(places: Sequence[float], spacing: float) -> Iterator[float]:
    """The places that part the gaps between some others evenly, to within a spacing."""
    for first, second in pairwise(places):
        yield from np.linspace(first, second, math.ceil((second - first) / spacing) + 1)[1:-1]


def halves(castings: Castings, material: str) -> tuple[PrismaticPart, PrismaticPart]:
    """The base and the top."""
    parts = []
    for way, name in zip(SIDES, ("housing-base", "housing-top"), strict=True):
        own = [prism for prism in castings.prisms if (way * prism.bounds[:, 1]).max() > 1e-6]
        other = Prism.around("joint face", PLAN, rectangle((-FAR, FAR), (-FAR, FAR)), 0, -way * FAR)
        parts.append(PrismaticPart(name, "housing", (*own, other.cut()), material))
    return parts[0], parts[1]
