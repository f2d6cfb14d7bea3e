"""Where the end walls, their bosses and the screws beside the bearings are. Lengths in mm."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

from gearengine.elements.housing.hardware import screws
from gearengine.elements.housing.interior import SIDES, Interior, Seat
from gearengine.elements.housing.proportions import Proportions, joint_force
from gearengine.errors import InfeasibleError
from gearengine.findings import Limit

SPIGOT = 4.0
"""The least length by which a cap enters its bore."""

SHIM = 1.0
"""The thickness of a pack of shims."""

BEFORE_THE_SHOULDER = 1.5
"""From a cap to the shoulder that a coupling seats on."""


@dataclass(frozen=True)
class EndWall:
    """The z of a wall's `inner` and `outer` face and of the `face` of its bosses.

    The inspection opening ends at the z of `opening`. `screws` has the x of the joint's screws
    beside the bearings, if the housing is split.
    """

    side: int
    inner: float
    outer: float
    face: float
    opening: float
    screws: tuple[float, ...]

    def beyond(self, seat: Seat) -> float:
        """How far the face of the bosses is from the middle of a bearing."""
        return self.side * (self.face - seat.frame.origin[2])


def end_walls(interior: Interior, sizes: Proportions) -> tuple[Proportions, dict[int, EndWall]]:
    """The end walls by their side, and the proportions that they were made with.

    The joint gets thinner screws, as far as its load allows, where a wide flange would bring a cap
    out over a shaft's end. Raises `InfeasibleError` if that is not enough.
    """
    largest, force = sizes.joint_screw.diameter, joint_force(interior)
    usable = [s for s in screws() if 0.6 * largest <= s.diameter < largest and s.preload >= force]
    for screw in (sizes.joint_screw, *reversed(usable)):
        sizes = replace(sizes, joint_screw=screw)
        walls = {side: _end_wall(interior, sizes, side, 0.0) for side in SIDES}
        if (missing := sizes.plug.diameter + 4 - (walls[1].opening - walls[-1].opening)) > 0:
            retreat = math.ceil(missing / 2)
            walls = {side: _end_wall(interior, sizes, side, retreat) for side in SIDES}
        limits = (_cap_room(s, walls[s.side], sizes) for s in interior.end_seats if s.is_open)
        if not (broken := [limit for limit in limits if not limit.met]):
            return sizes, walls
    advice = 'housing.material = "steel" has thinner walls'
    raise InfeasibleError.of(broken[0].finding, advice=advice)


def _end_wall(interior: Interior, sizes: Proportions, side: int, retreat: float) -> EndWall:
    """The wall stays its own thickness from the gears, and a further `retreat`.

    All lengths here count outward.
    """
    seats, (start, end) = interior.seats_at(side), interior.chambers[-1 if side > 0 else 0]
    gears = max(side * z for gear in interior.gears for z in (gear.start, gear.end + gear.travel))
    inner = max(side * (end if side > 0 else start), math.ceil(gears + sizes.wall)) + retreat
    is_split = interior.is_in_one_plane
    outer = inner + (sizes.wall if is_split else cover_thickness(sizes))
    faces = [outer + (sizes.flange_width + 1.5 if is_split else sizes.wall)]
    for seat in seats:
        cap = sizes.cap(seat)
        faces.append(side * seat.frame.origin[2] + seat.bearing.width / 2 + SPIGOT)
        faces.append(inner + 3 + cap.screw.hole_depth(cap.thickness, sizes.material.engagement))
    beside = _screws_beside(seats, sizes) if is_split else ()
    # The screws of an end cover reach into the body, under the inspection cover's pad too.
    screws_reach = sizes.joint_screw.hole_depth(outer - inner, sizes.material.engagement) + 2
    rim = sizes.cover_rim + 0.5
    opening = outer - rim if is_split else inner - max(rim, screws_reach)
    lengths = inner, outer, math.ceil(max(faces)), opening
    inner, outer, face, opening = (side * length for length in lengths)
    return EndWall(side, inner, outer, face, opening, beside)


def cover_thickness(sizes: Proportions) -> float:
    """That of an end cover, which is its own flange."""
    return float(math.ceil(1.25 * sizes.wall))


def _cap_room(seat: Seat, wall: EndWall, sizes: Proportions) -> Limit:
    shim = SHIM if seat.data.outer_ring == "adjusted" else 0.0
    room = seat.shaft_end - BEFORE_THE_SHOULDER - wall.beyond(seat) - shim
    return Limit("room for a bearing cap", seat.data.name, room, sizes.cap(seat).thickness, "mm")


def _screws_beside(seats: list[Seat], sizes: Proportions) -> tuple[float, ...]:
    """One on each side of each bearing; between near bearings one for both, or none."""
    screw = sizes.joint_screw

    def distance(seat: Seat) -> float:
        cap = sizes.cap(seat)
        past_cap_screws = cap.screw_radius * math.cos(math.pi / cap.screws) + cap.screw.diameter / 2
        return math.ceil(
            max(seat.radius + screw.hole / 2 + 4, past_cap_screws + screw.head / 2 + 3)
        )

    row = sorted(((seat.frame.origin[0], seat) for seat in seats), key=lambda both: both[0])
    found = [row[0][0] - distance(row[0][1]), row[-1][0] + distance(row[-1][1])]
    for (left, first), (right, second) in pairwise(row):
        places = left + distance(first), right - distance(second)
        if places[1] - places[0] > 4 * sizes.lug_radius:
            found += places
        elif right - second.radius - left - first.radius >= screw.head + 4:
            found.append(round((left + first.radius + right - second.radius) / 2, 1))
    return tuple(sorted(found))
