"""The bosses, bores and shoulders that hold the bearings, their ribs, and the middle wall."""

import math
from collections.abc import Iterator

from gearengine.elements.housing.draft import FRONT, Castings, Mounted, no_room
from gearengine.elements.housing.hardware import retaining_ring
from gearengine.elements.housing.interior import SIDES, Seat
from gearengine.elements.housing.plan import HousingPlan
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Prism, are_apart, grown

RUNNING_GAP = 1.5
"""Between a shoulder and what turns."""

LEAST_SHOULDER = 1.5

INTO_THE_CHAMBER = 12.0
"""How far a bore runs on past its bearing, through whatever of the next boss stands there."""


def add_bosses(castings: Castings, plan: HousingPlan) -> None:
    """Add the boss and the bore of each bearing in an end wall, with a shoulder if it is held."""
    for seat in plan.interior.end_seats:
        wall, frame, half = plan.walls[seat.side], seat.frame, seat.bearing.width / 2
        inner, face = seat.side * (wall.inner - frame.origin[2]), wall.beyond(seat)
        diameter = 2 * plan.sizes.cap(seat).radius + 1
        castings.outside.append(Prism.cylinder("bearing boss", frame, diameter, inner + 1, face))
        is_held = seat.data.outer_ring == "held"
        start = -half - (_shoulder(plan, seat, -seat.side) if is_held else 0.0)
        if start < inner:
            outer = 2 * _ring_radius(plan, seat)
            castings.inside.append(Prism.cylinder("inner boss", frame, outer, start, inner + 1))
        through = min(-half, inner) - INTO_THE_CHAMBER
        castings.holes.append(_bore(seat, -half if is_held else through, face + 1))
        if is_held:
            castings.holes.append(_opening(seat, through, max(0.0, inner + 1)))


def add_middle_wall(castings: Castings, plan: HousingPlan) -> dict[int, list[Mounted]]:
    """Add it, if there is one. Any retaining rings in it come back, by the index of their shaft."""
    if len(plan.interior.chambers) < 2:
        return {}
    (_, start), (end, _) = plan.interior.chambers
    half, middle = min(plan.sizes.wall, end - start) / 2, (start + end) / 2
    outline = grown(plan.outline, plan.sizes.wall / 2)
    web = Prism.around("middle wall", FRONT, outline, middle - half, middle + half)
    castings.inside.append(web)
    rings = {
        seat.shaft: list(_middle_boss(castings, plan, seat, (middle - half, middle + half)))
        for seat in plan.interior.seats
        if seat.data.wall == "middle"
    }
    through = start - INTO_THE_CHAMBER, end + INTO_THE_CHAMBER
    for passage in plan.interior.passages:
        castings.holes.append(Prism.around("shaft passage", FRONT, [passage], *through).cut())
    castings.holes.append(_oil_passage(castings, plan, middle - half, middle + half))
    return rings


def _middle_boss(
    castings: Castings, plan: HousingPlan, seat: Seat, web: tuple[float, float]
) -> Iterator[Mounted]:
    """A held ring lies between shoulders if the housing is split, or else between rings."""
    held, half = seat.data.outer_ring == "held", seat.bearing.width / 2
    stops = [way for way in SIDES if held or (way > 0 and seat.data.outer_ring != "free")]
    ring = retaining_ring(2 * seat.radius) if held and not plan.is_split else None
    if held and not (plan.is_split or ring):
        raise no_room("a retaining ring", seat.data.name)
    ends, bore = {}, {}
    for way in SIDES:
        beyond, bore[way] = 0.0, way * (half + INTO_THE_CHAMBER)
        if ring:
            least = ring.groove_width + LEAST_SHOULDER
            beyond = _room(plan, seat, way * seat.side, least, ring.groove_width + ring.edge)
            groove = way * half, way * (half + ring.groove_width)
            cut = Prism.cylinder("ring groove", seat.frame, ring.groove_diameter, *groove).cut()
            castings.holes.append(cut)
            face = half + ring.thickness if way > 0 else -half
            yield Mounted(ring.part(seat.stop_diameter), seat.frame @ Frame.at(z=face))
        elif way in stops:
            beyond, bore[way] = _shoulder(plan, seat, way * seat.side), way * half
        to_web = max(way * seat.side * (z - seat.frame.origin[2]) for z in web)
        ends[way] = way * max(half + beyond, to_web)
    outer = 2 * _ring_radius(plan, seat)
    castings.inside.append(Prism.cylinder("inner boss", seat.frame, outer, ends[-1], ends[1]))
    castings.holes.append(_bore(seat, bore[-1], bore[1]))
    if stops and not ring:
        castings.holes.append(_opening(seat, -half - INTO_THE_CHAMBER, half + INTO_THE_CHAMBER))


def _oil_passage(castings: Castings, plan: HousingPlan, start: float, end: float) -> Prism:
    """A window down to the floor, as near to the drain as the bosses allow."""
    left, right = plan.floor_x
    for size in (plan.sizes.sump, plan.sizes.sump / 2):
        for inset in range(math.ceil(size), math.floor(right - left - size), 10):
            x = right - inset if plan.deep_end > 0 else left + inset
            corners = [(x + way * size, plan.floor, 0.0) for way in SIDES]
            corners += [
                (x + way * 0.7 * size, plan.floor + 0.7 * size, 0.3 * size) for way in SIDES
            ]
            window = Prism.around("oil passage", FRONT, corners, start - 1, end + 1).cut()
            if castings.has_room([window], castings.named("inner boss")):
                return window
    raise no_room("an oil passage in the middle wall")


def _ring_radius(plan: HousingPlan, seat: Seat) -> float:
    """That of the metal around a bearing, within the cavity."""
    return seat.radius + max(seat.bearing.wall, min(plan.sizes.wall, 0.25 * seat.radius))


def _shoulder(plan: HousingPlan, seat: Seat, way: int) -> float:
    return _room(plan, seat, way, LEAST_SHOULDER, max(4.0, round(0.1 * seat.radius)))


def _room(plan: HousingPlan, seat: Seat, way: int, least: float, wanted: float) -> float:
    """How far the metal around a bearing reaches past it, toward +Z or -Z."""
    radii = seat.stop_diameter / 2 - 0.5, _ring_radius(plan, seat) + RUNNING_GAP
    free = plan.interior.free_length(seat, way, *radii)
    length = min(wanted, max(free / 2, free - 2 * RUNNING_GAP), INTO_THE_CHAMBER - 1)
    if length < least:
        raise no_room("a shoulder beside it", seat.data.name)
    return math.floor(2 * length) / 2


def _bore(seat: Seat, start: float, end: float) -> Prism:
    return Prism.cylinder("bearing bore", seat.frame, 2 * seat.radius, start, end).cut("H7")


def _opening(seat: Seat, start: float, end: float) -> Prism:
    return Prism.cylinder("shoulder", seat.frame, seat.stop_diameter, start, end).cut()


def add_ribs(castings: Castings, plan: HousingPlan) -> None:
    """Add a rib above and below each boss, wherever it has room and enough wall to stand on."""
    sizes, feet = plan.sizes, castings.named("foot")
    for seat in plan.interior.end_seats:
        wall, (x, y, _), radius = plan.walls[seat.side], seat.frame.origin, sizes.cap(seat).radius
        across = Frame((x, 0.0, 0.0), x_axis=(0.0, 1.0, 0.0), z_axis=(1.0, 0.0, 0.0))
        within, high = (wall.inner + wall.outer) / 2, wall.face - wall.side * 2.5
        for way in SIDES:
            foot = plan.is_split and way < 0 and plan.floor_x[0] <= x <= plan.floor_x[1]
            edges = (plan.height_at(x + side * sizes.rib / 2, way) for side in SIDES)
            edge = way * (min(way * at for at in edges) - 2)
            end, toe = (feet[0].bounds[1, 1] - 1, high) if foot else (edge, wall.outer + wall.side)
            root = y + way * (radius - 2)
            for shorter in range(0, 200, 10):
                tip = end - way * shorter
                if way * (tip - root) < 2.5 * sizes.wall or (foot and shorter):
                    break
                corners = (
                    (root, within, 0.0),
                    (root, high, 0.0),
                    (tip, toe, 0.0),
                    (tip, within, 0.0),
                )
                rib = Prism.around("rib", across, corners, -sizes.rib / 2, sizes.rib / 2)
                if all(are_apart(rib, other, 0.5) for other in castings.kept_free):
                    castings.outside.append(rib)
                    break
