"""The bosses, bores and shoulders that hold the bearings, and the middle wall. Lengths in mm."""

import math
from collections.abc import Iterator

from gearengine.elements.housing.draft import Castings, Mounted, no_room
from gearengine.elements.housing.hardware import retaining_ring
from gearengine.elements.housing.interior import FRONT, SIDES, Seat
from gearengine.elements.housing.plan import HousingPlan
from gearengine.elements.housing.walls import EndWall
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Prism, grown

RUNNING_GAP = 1.5
"""Between a shoulder and what turns."""

LEAST_SHOULDER = 1.5

OFF_ROUND = 0.1
"""Added to a boss's radius, since bosses of round sizes often touch in just a line."""

RUN_OUT = 12.0
"""How far a bore runs on past its bearing, through whatever of the next boss stands there."""


def add_bosses(castings: Castings, plan: HousingPlan) -> None:
    """Add the boss and the bore of each bearing that has a cap, and of one behind it in a neck."""
    for wall in plan.outer_walls:
        for seat in wall.seats:
            _add_boss(castings, plan, wall, seat)


def _add_boss(castings: Castings, plan: HousingPlan, wall: EndWall, seat: Seat) -> None:
    """Heights count outward from the bearing's middle. `behind` is a neck's inner bearing."""
    frame, half, face = seat.frame, seat.bearing.width / 2, wall.beyond(seat)
    inner = seat.side * (wall.inner - seat.z)
    diameter = 2 * (plan.sizes.cap(seat).radius + 0.5 + OFF_ROUND)
    castings.outside.append(Prism.cylinder("bearing boss", frame, diameter, inner + 1, face))
    has_shoulder, through = -1 in seat.stops, min(-half, inner) - RUN_OUT
    start = -half - (_shoulder(plan, seat, -1) if has_shoulder else 0.0)
    if start < inner:
        outer = 2 * _ring_radius(plan, seat)
        castings.inside.append(Prism.cylinder("inner boss", frame, outer, start, inner + 1))
    own = (one for one in plan.interior.seats if one.shaft == seat.shaft and not one.has_cap)
    behind = next((one for one in own if one.data.wall == seat.data.wall), None)
    if behind:
        _add_inner_boss(castings, plan, behind, (wall.inner + wall.side,) * 2)
    bottom = -half if has_shoulder else -half - 2 if behind else through
    castings.holes.append(_bore(seat, bottom, face + 1))
    if has_shoulder or behind:
        castings.holes.append(_opening(seat, through, max(0.0, inner + 1)))


def add_middle_wall(castings: Castings, plan: HousingPlan) -> dict[int, list[Mounted]]:
    """Add it, if there is one. Any retaining rings in it come back, by the index of their shaft."""
    if len(plan.interior.chambers) < 2:
        return {}
    (_, start), (end, _) = plan.interior.chambers
    half, middle = min(plan.sizes.wall, end - start) / 2, (start + end) / 2
    outline, web = grown(plan.outline, plan.sizes.wall / 2), (middle - half, middle + half)
    castings.inside.append(Prism.around("middle wall", FRONT, outline, *web))
    rings = {}
    for seat in (seat for seat in plan.interior.seats if not seat.has_cap):
        # A shoulder on each side would keep a bearing out of a wall that is in one piece.
        if len(seat.stops) == 2 and not plan.is_split:
            rings[seat.shaft] = list(_add_boss_with_rings(castings, plan, seat, web))
        else:
            _add_inner_boss(castings, plan, seat, web)
    for passage in plan.interior.passages:
        hole = Prism.around("shaft passage", FRONT, [passage], start - RUN_OUT, end + RUN_OUT)
        castings.holes.append(hole.cut())
    castings.holes.append(_oil_passage(castings, plan, *web))
    return rings


def _add_inner_boss(
    castings: Castings, plan: HousingPlan, seat: Seat, wall: tuple[float, ...]
) -> None:
    """A boss without a cap, joined to a wall between two z, with a shoulder at each stop."""
    half = seat.bearing.width / 2
    beyond = [_shoulder(plan, seat, way) if way in seat.stops else 0.0 for way in SIDES]
    castings.inside.append(_inner_boss(plan, seat, beyond, wall))
    ends = (way * (half if way in seat.stops else half + RUN_OUT) for way in SIDES)
    castings.holes.append(_bore(seat, *ends))
    if seat.stops:
        castings.holes.append(_opening(seat, -half - RUN_OUT, half + RUN_OUT))


def _add_boss_with_rings(
    castings: Castings, plan: HousingPlan, seat: Seat, wall: tuple[float, float]
) -> Iterator[Mounted]:
    """A boss with a straight bore, and the two retaining rings that hold its bearing."""
    ring, half = retaining_ring(2 * seat.radius), seat.bearing.width / 2
    if ring is None:
        raise no_room("a retaining ring of DIN 472", seat.data.name)
    lengths = ring.groove_width + LEAST_SHOULDER, ring.groove_width + ring.edge
    beyond = [_room(plan, seat, way, *lengths) for way in SIDES]
    castings.inside.append(_inner_boss(plan, seat, beyond, wall))
    castings.holes.append(_bore(seat, -half - RUN_OUT, half + RUN_OUT))
    for way in SIDES:
        ends = way * half, way * (half + ring.groove_width)
        groove = Prism.cylinder("ring groove", seat.frame, ring.groove_diameter, *ends)
        castings.holes.append(groove.cut("H13"))
        face = half + ring.thickness if way > 0 else -half
        yield Mounted(ring.part(seat.stop_diameter), seat.frame @ Frame.at(z=face))


def _inner_boss(
    plan: HousingPlan, seat: Seat, beyond: list[float], wall: tuple[float, ...]
) -> Prism:
    """The metal around a bearing, so far `beyond` its two faces, and at least up to the wall."""
    half, faces = seat.bearing.width / 2, [seat.side * (z - seat.z) for z in wall]
    ends = min(-half - beyond[0], *faces), max(half + beyond[1], *faces)
    return Prism.cylinder("inner boss", seat.frame, 2 * _ring_radius(plan, seat), *ends)


def _oil_passage(castings: Castings, plan: HousingPlan, start: float, end: float) -> Prism:
    """A window down to the floor, as near to the drain as the bosses allow."""
    (left, right), floor = plan.floor_x, plan.floor
    for size in (plan.sizes.sump, plan.sizes.sump / 2):
        for inset in range(math.ceil(size), math.floor(right - left - size), 10):
            x = right - inset if plan.deep_end > 0 else left + inset
            corners = [(x + way * size, floor, 0.0) for way in SIDES]
            corners += [(x + way * 0.7 * size, floor + 0.7 * size, 0.3 * size) for way in SIDES]
            window = Prism.around("oil passage", FRONT, corners, start - 1, end + 1).cut()
            if castings.has_room([window], castings.named("inner boss")):
                return window
    raise no_room("an oil passage in the middle wall")


def _ring_radius(plan: HousingPlan, seat: Seat) -> float:
    """That of the metal around a bearing in the cavity. Crossed shafts leave only the least."""
    usual = 0.0 if plan.interior.is_crossed else min(plan.sizes.wall, 0.25 * seat.radius)
    return seat.radius + max(seat.bearing.wall, usual) + OFF_ROUND


def _shoulder(plan: HousingPlan, seat: Seat, way: int) -> float:
    """The thickness of the shoulder toward +Z or -Z of a seat."""
    return _room(plan, seat, way, LEAST_SHOULDER, max(4.0, round(0.1 * seat.radius)))


def _room(plan: HousingPlan, seat: Seat, way: int, least: float, wanted: float) -> float:
    """How far the metal around a bearing reaches past it, toward +Z or -Z of its seat."""
    radii = seat.stop_diameter / 2 - 0.5, _ring_radius(plan, seat) + RUNNING_GAP
    free = plan.interior.free_length(seat, way, *radii)
    length = min(wanted, max(free / 2, free - 2 * RUNNING_GAP), RUN_OUT - 1)
    if length < least:
        raise no_room("a shoulder beside it", seat.data.name)
    return math.floor(2 * length) / 2


def _bore(seat: Seat, start: float, end: float) -> Prism:
    return Prism.cylinder("bearing bore", seat.frame, 2 * seat.radius, start, end).cut("H7")


def _opening(seat: Seat, start: float, end: float) -> Prism:
    return Prism.cylinder("shoulder", seat.frame, seat.stop_diameter, start, end).cut()
