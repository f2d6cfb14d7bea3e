"""Find an order in which a shaft's parts can be put on, from the finished parts alone."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from gearengine.design.shafts import AssemblyStep
from gearengine.errors import InfeasibleError
from gearengine.machine.model import Machine, Placement
from gearengine.machine.parts import Bore, Key, Part, Round, Splines

TOUCH = 1e-5
"""Millimeters within which two faces count as one."""


class _Barrier(NamedTuple):
    start: float
    end: float
    diameter: float
    splines: Splines | None = None
    is_key: bool = False


@dataclass(frozen=True)
class _Loose:
    """`bore` is None for a key."""

    name: str
    bore: Bore | None
    barriers: tuple[_Barrier, ...]

    @property
    def start(self) -> float:
        return self.barriers[0].start

    @property
    def end(self) -> float:
        return self.barriers[-1].end


def assembly_order(machine: Machine, shaft: str) -> tuple[AssemblyStep, ...]:
    """Take the shaft apart, and go backward. Raises `InfeasibleError` if parts are trapped.

    Taking a part off never traps another, so no order exists unless this one is found.
    """
    home = machine.placement(shaft)
    outline = _barriers(machine, home)
    left = [
        _Loose(placement.name, _opening(machine, placement, outline), _barriers(machine, placement))
        for placement in machine.placements
        if placement.member == home.member and placement != home
    ]
    left.sort(key=lambda loose: loose.start)
    steps = []
    while left:
        count = len(left)
        for way in ("+z", "-z"):
            for loose in left[:: -1 if way == "+z" else 1]:
                others = [b for other in left if other is not loose for b in other.barriers]
                if _comes_off(loose, way, outline, others):
                    steps.append(AssemblyStep(loose.name, way if loose.bore else "side"))
                    left.remove(loose)
        if len(left) == count:
            raise InfeasibleError(
                f"{', '.join(loose.name for loose in left)} cannot be put on {shaft} in any order"
            )
    return tuple(reversed(steps))


def _barriers(machine: Machine, placement: Placement) -> tuple[_Barrier, ...]:
    part, z = machine.part(placement.part), placement.z
    if isinstance(part, Key):
        reach = math.hypot(part.floor + part.height, part.width / 2)
        return (_Barrier(z, z + part.length, 2 * reach, is_key=True),)
    assert isinstance(part, Part)
    return tuple(
        _Barrier(z + start, z + end, section.diameter, section.splines)
        if isinstance(section, Round)
        else _Barrier(z + start, z + end, float(machine.gears[section.gear].tip_diameter))
        for section, start, end in machine.spans(part)
    )


def _opening(machine: Machine, placement: Placement, outline: tuple[_Barrier, ...]) -> Bore | None:
    """A circlip spreads just enough to pass over the lower wall of its groove."""
    part = machine.part(placement.part)
    if not isinstance(part, Part):
        return None
    if part.role != "circlip":
        return part.bore
    groove = next(n for n, barrier in enumerate(outline) if barrier.end > placement.z + TOUCH)
    return Bore(min(outline[groove - 1].diameter, outline[groove + 1].diameter))


def _comes_off(
    loose: _Loose, way: str, outline: tuple[_Barrier, ...], others: list[_Barrier]
) -> bool:
    if loose.bore is None:
        return all(min(b.end, loose.end) - max(b.start, loose.start) <= TOUCH for b in others)
    return all(
        _passes(loose.bore, barrier)
        for barrier in (*others, *outline)
        if (barrier.end > loose.start + TOUCH if way == "+z" else barrier.start < loose.end - TOUCH)
    )


def _passes(bore: Bore, barrier: _Barrier) -> bool:
    if barrier.is_key and bore.keyway:
        return barrier.diameter / 2 <= math.hypot(
            bore.diameter / 2 + bore.keyway.depth, bore.keyway.width / 2
        )
    if (ribs := barrier.splines) and (grooves := bore.splines) and ribs.count == grooves.count:
        return (
            ribs.minor_diameter <= grooves.minor_diameter
            and ribs.major_diameter <= grooves.major_diameter
            and ribs.width <= grooves.width
        )
    return barrier.diameter <= bore.diameter + TOUCH
