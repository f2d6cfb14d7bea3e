"""The cylinders that bodies fill as they turn and slide, and which of them must keep apart."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from gearengine.elements.shafts.plan import AXIAL_GAP
from gearengine.findings import ROUND_OFF
from gearengine.synthesis.gearbox.box.bodies import Body, BoxSkeleton, Mark


class Sweep(NamedTuple):
    start: Mark
    end: Mark
    diameter: float
    gear: str | None = None


class Order(NamedTuple):
    """`later` is at least `space` mm above `earlier`."""

    earlier: Mark
    later: Mark
    space: float = AXIAL_GAP

    @property
    def rise(self) -> float:
        """The least height of the later mark's plane over the earlier one's."""
        return self.earlier.offset + self.space - self.later.offset


def hub_sweep(body: Body) -> Sweep:
    """The whole stretch of shaft that a body takes, with what holds it."""
    start, end = body.start.plus(-body.margin), body.end.plus(body.travel + body.margin)
    return Sweep(start, end, max(body.hub_diameter, body.retainer))


def conflicts(frame: BoxSkeleton, first: Body, second: Body) -> Iterator[tuple[Order, Order]]:
    """For each two cylinders that would meet, the two ways to part them along the shafts."""
    if first.shaft == second.shaft:
        yield _either_way(all_sweeps(first)[0], all_sweeps(second)[0])
        return
    here, there = frame.axes[first.shaft], frame.axes[second.shaft]
    room = abs(here - there) - max(first.gap, second.gap)
    mates = frame.stages[min(first.shaft, second.shaft)].names
    others = all_sweeps(second)
    for a in all_sweeps(first):
        for b in others:
            meet = (a.diameter + b.diameter) / 2 > room + ROUND_OFF
            if meet and (a.gear, b.gear) not in mates and (b.gear, a.gear) not in mates:
                yield _either_way(a, b)


@lru_cache(maxsize=1024)
def all_sweeps(body: Body) -> tuple[Sweep, ...]:
    travel = body.travel
    rings = (Sweep(r.start, r.end.plus(travel), r.diameter, r.gear) for r in body.rings)
    return (hub_sweep(body), *rings)


def _either_way(a: Sweep, b: Sweep) -> tuple[Order, Order]:
    return Order(a.end, b.start), Order(b.end, a.start)
