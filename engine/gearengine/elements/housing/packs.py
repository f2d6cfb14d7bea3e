"""From which end each part of the shafts goes into a housing that is not split through it."""

from collections.abc import Mapping
from typing import NamedTuple

from gearengine.elements.housing.interior import SIDES, Interior, Seat, Turning, entry_of
from gearengine.elements.shafts.assembly_order import slides_off
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding
from gearengine.machine.model import Machine


class Packs(NamedTuple):
    """By side, the placements that go in together, and those that go in after the end cover.

    `sides` has the side from which each shaft comes.
    """

    inside: dict[int, list[str]]
    after_cover: dict[int, list[str]]
    sides: list[int]


def packs_of(machine: Machine, interior: Interior, left_off: set[str]) -> Packs:
    """The packs, without the parts that are `left_off`. Raises `InfeasibleError` if there are none.

    A bearing behind a shoulder of a cover goes on after that cover, and so does its circlip. A
    shaft that passes the middle wall comes from one side, and takes its other parts from the other.
    """
    packs = Packs({side: [] for side in SIDES}, {side: [] for side in SIDES}, [])
    for shaft in range(interior.seats[-1].shaft + 1):
        own = [one for one in interior.turning if one.shaft == shaft and one.part not in left_off]
        parts = {one.part: one for one in own if one.role != "shaft"}
        for seat in (seat for seat in interior.seats if seat.shaft == shaft):
            packs.after_cover[seat.side] += [parts.pop(name).part for name in _late(seat, parts)]
        lengths = [one for one in own if one.role == "shaft"]
        side = _entry(machine, interior, lengths, list(parts.values()))
        packs.sides.append(side)
        packs.inside[side].append(lengths[0].part)
        for name, one in parts.items():
            packs.inside[-side if _is_beyond(interior, one, side) else side].append(name)
    return packs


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


def _entry(machine: Machine, interior: Interior, shaft: list[Turning], parts: list[Turning]) -> int:
    """The side from which a shaft can pass the middle wall and the gears on both sides of it."""
    if len(interior.chambers) < 2:
        return 1
    number, axis = shaft[0].shaft, complex(shaft[0].x, shaft[0].y)
    walls = {seat.data.wall for seat in interior.seats if seat.shaft == number}
    if walls != {"lower", "middle", "upper"} and "middle" in walls:
        return -1 if "lower" in walls else 1
    holes = [s.radius for s in interior.seats if s.shaft == number and s.data.wall == "middle"]
    holes += [r for x, y, r in interior.passages if abs(complex(x, y) - axis) < 1e-3]
    others = interior.swept(interior.chambers[0][0], interior.chambers[1][1], number)
    room = min(*holes, *(abs(complex(x, y) - axis) - r for x, y, r in others))
    for side in SIDES:
        passing = (one.radius for one in shaft if _is_beyond(interior, one, side))
        later = (one.part for one in parts if _is_beyond(interior, one, side))
        way = "-z" if side > 0 else "+z"
        if max(passing) < room and all(
            slides_off(machine, shaft[0].part, name, way) for name in later
        ):
            return side
    advice = 'gearbox.arrangement = "plane" gives a housing that is split through the shafts'
    raise _trapped(shaft[0].part, "cannot be put through the middle wall from either side", advice)
