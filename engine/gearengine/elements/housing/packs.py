"""From which end each part of the shafts goes into a housing that is not split through it."""

import math
from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

from gearengine.elements.housing.interior import SIDES, Interior, Seat, Turning, entry_of
from gearengine.elements.shafts.assembly_order import slides_off
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding
from gearengine.machine.model import Machine

SPLIT_INSTEAD = 'gearbox.arrangement = "plane" gives a housing that is split through the shafts'


class Packs(NamedTuple):
    """By side, the placements that go in together, and those that go in after the end cover.

    The pack that comes first in `inside` goes in first. Its shafts then get the `keys` for the
    hubs of the second, after any rings that lie `behind_keys`. `sides` has the side that each shaft
    comes from.
    """

    inside: dict[int, list[str]]
    after_cover: dict[int, list[str]]
    sides: list[int]
    behind_keys: list[str]
    keys: list[str]


def packs_of(machine: Machine, interior: Interior, left_off: set[str]) -> Packs:
    """The packs, without the parts that are `left_off`. Raises `InfeasibleError` if there are none.

    A bearing behind a shoulder of a cover goes on after that cover, and so does its circlip. The
    shafts that pass a middle wall all come from one side, and get their other parts afterward.
    """
    shafts = [
        [one for one in interior.turning if one.shaft == number and one.part not in left_off]
        for number in range(interior.seats[-1].shaft + 1)
    ]
    first = _first_side(machine, interior, shafts)
    packs = Packs({first: [], -first: []}, {side: [] for side in SIDES}, [], [], [])
    for own in shafts:
        parts = {one.part: one for one in own}
        for seat in (seat for seat in interior.seats if seat.shaft == own[0].shaft):
            packs.after_cover[seat.side] += [parts.pop(name).part for name in _late(seat, parts)]
        packs.sides.append(side := _only_side(interior, own[0].shaft) or first)
        beyond = [p for p in parts.values() if p.role != "shaft" and _is_beyond(interior, p, side)]
        keys = [one for one in beyond if one.role == "key"]
        for name, one in parts.items():
            is_behind_a_key = any(side * (one.start - key.start) > 0 for key in keys)
            if one not in beyond:
                packs.inside[side].append(name)
            elif one in keys:
                packs.keys.append(name)
            elif is_behind_a_key and one.role in ("circlip", "spacer"):
                packs.behind_keys.append(name)
            else:
                packs.inside[-side].append(name)
    _require_a_free_way(interior, packs, -first)
    return packs


def _require_a_free_way(interior: Interior, packs: Packs, side: int) -> None:
    """Raise if a ring or a key that goes on before the pack from a side is in that pack's way."""
    before = [one for one in interior.turning if one.part in (*packs.behind_keys, *packs.keys)]
    for one, fixed in product(interior.turning, before):
        distance = math.hypot(one.x - fixed.x, one.y - fixed.y)
        meets = distance < one.radius + fixed.radius if distance else fixed.role != "key"
        passes = one.start < fixed.start if side > 0 else one.end > fixed.end
        if meets and passes and one.part in packs.inside[side]:
            raise _trapped(one.part, f"cannot pass {fixed.part}", SPLIT_INSTEAD)


def threaded_in(interior: Interior, left_off: set[str]) -> tuple[Seat, list[str], list[str]] | None:
    """For a shaft below the joint: the seat that it enters by, what goes in with it, and what goes
    on from the other end afterward. None if there is no such shaft.
    """
    if not (seats := [seat for seat in interior.seats if not seat.is_level]):
        return None
    entry = entry_of(seats)
    if -1 in entry.stops:
        raise _trapped(
            entry.data.name, "cannot pass its shoulder", 'set shafts.bearings = "tapered"'
        )
    own = (one for one in interior.turning if one.shaft == entry.shaft and one.part not in left_off)
    parts = {one.part: one for one in own}
    late = [name for seat in seats for name in _late(seat, parts)]
    return entry, [name for name in parts if name not in late], late


def _late(seat: Seat, parts: Mapping[str, Turning]) -> list[str]:
    """The bearing of a seat that has a cap and a shoulder, and the parts beyond that bearing."""
    if not (seat.has_cap and -1 in seat.stops):
        return []
    middles = {
        name: (one.start + one.end) / 2 for name, one in parts.items() if one.role != "shaft"
    }
    return [name for name, z in middles.items() if seat.side * (z - seat.z) > -1e-6]


def _trapped(part: str, reason: str, advice: str) -> InfeasibleError:
    return InfeasibleError.of(Finding("trapped parts", (part,), f"{part} {reason}"), advice=advice)


def _is_beyond(interior: Interior, part: Turning, side: int) -> bool:
    """Whether a part is past the middle wall and its bearing, as seen from a side."""
    if len(interior.chambers) < 2:
        return False
    (_, start), (end, _) = interior.chambers
    return part.start > end - 1e-6 if side < 0 else part.end < start + 1e-6


def _only_side(interior: Interior, shaft: int) -> int:
    """The side of a shaft that ends in the middle wall; 0 for one that runs the whole length."""
    walls = {seat.data.wall for seat in interior.seats if seat.shaft == shaft}
    return ("upper" in walls) - ("lower" in walls)


def _first_side(machine: Machine, interior: Interior, shafts: list[list[Turning]]) -> int:
    """The side from which all shafts of the whole length can pass the middle wall."""
    if len(interior.chambers) < 2:
        return -1
    passing = [own for own in shafts if not _only_side(interior, own[0].shaft)]
    stuck = []
    for side in SIDES:
        if not (stuck := [own for own in passing if not _passes(machine, interior, own, side)]):
            return side
    raise _trapped(stuck[0][0].part, "cannot be put through the middle wall", SPLIT_INSTEAD)


def _passes(machine: Machine, interior: Interior, own: list[Turning], side: int) -> bool:
    """Whether a shaft can pass the wall and all gears from a side, and then get its other parts."""
    shaft, way = own[0], "-z" if side > 0 else "+z"
    others = interior.swept(interior.chambers[0][0], interior.chambers[1][1], shaft.shaft)
    room = [s.radius for s in interior.seats if s.shaft == shaft.shaft and not s.has_cap]
    room += [r for x, y, r in interior.passages if math.hypot(x - shaft.x, y - shaft.y) < 1e-3]
    room += [math.hypot(x - shaft.x, y - shaft.y) - r for x, y, r in others]
    beyond = [one for one in own if _is_beyond(interior, one, side)]
    return all(
        one.radius < min(room)
        if one.role == "shaft"
        else slides_off(machine, shaft.part, one.part, way)
        for one in beyond
    )
