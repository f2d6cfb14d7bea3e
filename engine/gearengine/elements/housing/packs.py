"""From which end each part of the shafts goes into a body with end covers."""

from typing import NamedTuple

from gearengine.elements.housing.interior import SIDES, Interior, Turning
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
        for seat in interior.end_seats:
            if seat.shaft == shaft and seat.data.outer_ring == "held":
                beyond = [
                    name
                    for name, one in parts.items()
                    if seat.side * ((one.start + one.end) / 2 - seat.data.z) > -1e-6
                ]
                packs.after_cover[seat.side] += [parts.pop(name).part for name in beyond]
        lengths = [one for one in own if one.role == "shaft"]
        side = _entry(machine, interior, lengths, list(parts.values()))
        packs.sides.append(side)
        packs.inside[side].append(lengths[0].part)
        for name, one in parts.items():
            packs.inside[-side if _is_beyond(interior, one, side) else side].append(name)
    return packs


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
    text = f"{shaft[0].part} cannot be put through the middle wall from either side"
    advice = 'gearbox.arrangement = "plane" gives a housing that is split through the shafts'
    raise InfeasibleError.of(Finding("trapped parts", (shaft[0].part,), text), advice=advice)
