"""The shortest arrangement of one group, or of groups that shared gears hold together."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, pairwise

from gearengine.findings import ROUND_OFF
from gearengine.synthesis.gearbox.box.bodies import (
    Body,
    BoxSkeleton,
    Mark,
    mounted_bodies,
    support_body,
)
from gearengine.synthesis.gearbox.box.groups import Mounting
from gearengine.synthesis.gearbox.box.sweeps import Order, conflicts, hub_sweep


@dataclass(frozen=True, eq=False)
class Block:
    """Bodies that lie between 0 and `length`, and the height of each of their planes, in mm.

    A middle bearing is a block of its own. Its `rise` is 1 if the later stages on its shaft lie
    above it and the earlier ones below, and -1 for the reverse.
    """

    mountings: tuple[Mounting, ...]
    bodies: tuple[Body, ...]
    heights: dict[int, float]
    length: float
    rise: int = 0

    @cached_property
    def stretches(self) -> dict[int, tuple[float, float]]:
        """The lowest and highest point that the block takes on each of its shafts."""
        taken: dict[int, list[float]] = {}
        for body in self.bodies:
            sweep = hub_sweep(body)
            taken.setdefault(body.shaft, []).extend((self.at(sweep.start), self.at(sweep.end)))
        return {shaft: (min(ends), max(ends)) for shaft, ends in taken.items()}

    def at(self, mark: Mark) -> float:
        return self.heights[mark.plane] + mark.offset


def shortest_block(
    frame: BoxSkeleton, mountings: tuple[Mounting, ...], longest: float = math.inf
) -> Block | None:
    """Push the planes apart until nothing meets; None if that takes more than `longest`.

    Each conflict can be solved in two ways, and both are followed (branch and bound). Compact and
    wide triples are not told apart: they are what is left when more or fewer tips can pass.
    """
    bodies = _distinct(body for one in mountings for body in mounted_bodies(frame, one))
    choices = [both for a, b in combinations(bodies, 2) for both in conflicts(frame, a, b)]
    sweeps = [hub_sweep(body) for body in bodies]
    lowest: dict[int, float] = {}
    for ring in (ring for body in bodies for ring in body.rings):
        lowest[ring.start.plane] = 0.0
    for plane, offset in (sweep.start for sweep in sweeps):
        lowest[plane] = max(lowest[plane], -offset)
    grooves = [
        Order(a.end, b.start, body.groove) for body in bodies for a, b in pairwise(body.rings)
    ]

    best = None
    pending = [(lowest, grooves)]
    while pending:
        start, orders = pending.pop()
        heights = _settle(start, orders)
        if heights is None:
            continue
        length = max(heights[sweep.end.plane] + sweep.end.offset for sweep in sweeps)
        if length > longest:
            continue
        for both in choices:
            if all(_shortfall(order, heights) > ROUND_OFF for order in both):
                nearest_last = sorted(both, key=lambda order: -_shortfall(order, heights))
                pending += [(heights, [*orders, order]) for order in nearest_last]
                break
        else:
            best, longest = Block(mountings, bodies, heights, length), length - ROUND_OFF
    return best


def support_blocks(frame: BoxSkeleton, shaft: int) -> list[Block]:
    """A shaft's middle bearing, in both of its senses; nothing if it has none."""
    if (bearing := frame.supports[shaft]) is None:
        return []
    body = support_body(frame, shaft, bearing)
    plane, half = hub_sweep(body).end
    return [Block((), (body,), {plane: half}, 2 * half, rise) for rise in (1, -1)]


def _distinct(bodies: Iterable[Body]) -> tuple[Body, ...]:
    """A shared gear comes up in both its stages, and is kept once."""
    by_gears: dict[tuple[str | None, ...], Body] = {}
    for body in bodies:
        by_gears.setdefault(tuple(ring.gear for ring in body.rings), body)
    return tuple(by_gears.values())


def _shortfall(order: Order, heights: dict[int, float]) -> float:
    return heights[order.earlier.plane] + order.rise - heights[order.later.plane]


def _settle(start: dict[int, float], orders: Sequence[Order]) -> dict[int, float] | None:
    """The lowest heights that keep every order (Bellman-Ford); None if the orders contradict."""
    heights = dict(start)
    for _ in range(len(heights) + 1):
        settled = True
        for order in orders:
            if (shortfall := _shortfall(order, heights)) > ROUND_OFF:
                heights[order.later.plane] += shortfall
                settled = False
        if settled:
            return heights
    return None
