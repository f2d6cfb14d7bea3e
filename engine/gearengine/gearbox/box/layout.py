"""The axial layout: mount every group, and nest the stages into a short box. Lengths in mm."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import NamedTuple

from gearengine.errors import InfeasibleError
from gearengine.gearbox.box.blocks import Block, shortest_block
from gearengine.gearbox.box.bodies import Body, Frame, Mark
from gearengine.gearbox.box.groups import Mounting
from gearengine.gearbox.box.sweeps import conflicts
from gearengine.limits import ROUND_OFF

SLACK = 1.1
"""A block up to this many times as long as the shortest is still tried: it may nest better."""

KEPT = 60
"""Partial layouts carried from one block to the next."""


@dataclass(frozen=True)
class Layout:
    """All bodies, which stay between 0 and `length` over their whole travel."""

    mountings: tuple[Mounting, ...]
    bodies: tuple[Body, ...]
    heights: dict[int, float]
    length: float

    def at(self, mark: Mark) -> float:
        return self.heights[mark.plane] + mark.offset


class _Partial(NamedTuple):
    low: float
    high: float
    placed: tuple[tuple[Block, float], ...]


def lay_out(frame: Frame, options: Sequence[Sequence[Mounting]]) -> Layout:
    """A short layout, from the mountings that are allowed for each group (a beam search)."""
    barred = cache(partial(_barred, frame))
    partials = [_Partial(math.inf, -math.inf, ())]
    for tied in _tied(frame, options):
        grown = []
        for (low, high, placed), block in product(partials, _short_blocks(frame, tied)):
            spans = [(a + z, b + z) for other, z in placed for a, b in barred(other, block)]
            flush = (low, high - block.length) if placed else (0.0,)
            for z in _free(spans, flush):
                grown.append(
                    _Partial(min(low, z), max(high, z + block.length), (*placed, (block, z)))
                )
        partials = sorted(grown, key=lambda one: round(one.high - one.low, 6))[:KEPT]
    low, high, placed = partials[0]
    return Layout(
        tuple(mounting for block, _ in placed for mounting in block.mountings),
        tuple(body for block, _ in placed for body in block.bodies),
        {plane: z - low + own for block, z in placed for plane, own in block.heights.items()},
        high - low,
    )


def _tied(frame: Frame, options: Sequence[Sequence[Mounting]]) -> list[list[Sequence[Mounting]]]:
    """The groups' options, gathered where groups have a plane in common."""
    sets: list[tuple[set[int], list[Sequence[Mounting]]]] = []
    for own in options:
        planes = {frame.planes[own[0].stage, pair] for pair in own[0].order}
        joined = [entry for entry in sets if entry[0] & planes]
        sets = [entry for entry in sets if not entry[0] & planes]
        members = [member for _, others in joined for member in others]
        sets.append((planes.union(*(theirs for theirs, _ in joined)), [*members, own]))
    return [members for _, members in sets]


def _short_blocks(frame: Frame, tied: list[Sequence[Mounting]]) -> list[Block]:
    blocks, longest = [], math.inf
    for mountings in product(*tied):
        if block := shortest_block(frame, mountings, longest):
            blocks.append(block)
            longest = min(longest, SLACK * block.length)
    if not blocks:
        stages = sorted({own[0].stage + 1 for own in tied})
        raise InfeasibleError(
            f"the clusters of stages {stages[0]} to {stages[-1]} cannot slide past the gears that "
            "these stages share, in any order; share fewer gears"
        )
    short = [block for block in blocks if block.length <= longest]
    return sorted(short, key=lambda block: block.length)[:KEPT]


def _barred(frame: Frame, placed: Block, block: Block) -> list[tuple[float, float]]:
    """The heights of `block` over `placed` at which something meets, as open intervals."""
    return _merged(
        [
            (
                placed.at(below.later) - below.space - block.at(below.earlier),
                placed.at(above.earlier) + above.space - block.at(above.later),
            )
            for first, second in product(placed.bodies, block.bodies)
            for above, below in conflicts(frame, first, second)
        ]
    )


def _merged(spans: list[tuple[float, float]]) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if merged and start < merged[-1][1] - ROUND_OFF:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def _free(spans: list[tuple[float, float]], flush: Sequence[float]) -> Iterator[float]:
    """Heights worth trying: flush with an end of the box, or right against another block."""
    merged = _merged(spans)
    for z in sorted({*flush, *(end for span in merged for end in span)}):
        if not any(start + ROUND_OFF < z < end - ROUND_OFF for start, end in merged):
            yield z
