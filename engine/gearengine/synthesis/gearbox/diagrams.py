"""Speed diagrams: the ways in which stages of 1 to 4 pairs can share out a series of speeds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

MOST_PAIRS = 4
MOST_STAGES = 6


@dataclass(frozen=True, order=True)
class Diagram:
    """Pairs per stage, and the steps of the series between a stage's neighboring ratios.

    A gap is the thesis's E(i), and 0 for a single pair. `below` counts the surplus speeds under
    the lowest target. The stages of an uneven list of speeds may interleave in a way that no gaps
    describe: `ranks` then holds each shift position's target, the last stage counting fastest.
    """

    sizes: tuple[int, ...]
    gaps: tuple[int, ...]
    below: int = 0
    ranks: tuple[int, ...] = ()

    @property
    def formula(self) -> str:
        """The structure formula, as "3(1) x 3(3) x 2(9)"."""
        return " x ".join(
            f"{size}({gap})" if gap else str(size)
            for size, gap in zip(self.sizes, self.gaps, strict=True)
        )

    @property
    def span(self) -> int:
        """How many different speeds it gives."""
        widths = (gap * (size - 1) for size, gap in zip(self.sizes, self.gaps, strict=True))
        return len(self.ranks) or 1 + sum(widths)

    @property
    def places(self) -> NDArray[np.intp]:
        """Each shift position's index in the targets; one axis per stage, slowest pair first."""
        if self.ranks:
            return np.reshape(self.ranks, self.sizes)
        return (self.gaps @ _positions(self.sizes)).reshape(self.sizes) - self.below


def fewest_stages(count: int) -> int:
    """The least number of stages that can give `count` speeds."""
    return next(stages for stages in range(1, count + 1) if MOST_PAIRS**stages >= count)


def stage_sizes(count: int, sizes: Sequence[int | None]) -> list[tuple[int, ...]]:
    """Every choice of the open `sizes` that has the fewest shift positions for `count` speeds."""
    choices = (range(MOST_PAIRS, 0, -1) if size is None else (size,) for size in sizes)
    enough = [choice for choice in product(*choices) if math.prod(choice) >= count]
    fewest = min(map(math.prod, enough), default=0)
    return [choice for choice in enough if math.prod(choice) == fewest]


def speed_diagrams(count: int, sizes: Sequence[int | None]) -> list[Diagram]:
    """All diagrams for `count` speeds. `sizes` has each stage's pairs, or None where open.

    Spare shift positions either all repeat speeds, or all continue the series at its ends.
    """
    return [
        diagram
        for choice in stage_sizes(count, sizes)
        for span in sorted({count, math.prod(choice)})
        for gaps in _gaps(choice, span)
        for diagram in surplus_variants(choice, gaps, count)
    ]


def surplus_variants(sizes: tuple[int, ...], gaps: tuple[int, ...], count: int) -> list[Diagram]:
    """The diagrams of one structure: its surplus speeds split in every way between both ends."""
    return [Diagram(sizes, gaps, below) for below in range(Diagram(sizes, gaps).span - count + 1)]


def _gaps(sizes: tuple[int, ...], span: int) -> list[tuple[int, ...]]:
    """All gaps that give `span` speeds with no hole between them."""
    found = set()
    for order in permutations(stage for stage, size in enumerate(sizes) if size > 1):
        for chain in _chains(tuple(sizes[stage] for stage in order), 1, span):
            gaps = dict(zip(order, chain, strict=True))
            found.add(tuple(gaps.get(stage, 0) for stage in range(len(sizes))))
    return sorted(found)


@cache
def _chains(sizes: tuple[int, ...], have: int, span: int) -> list[tuple[int, ...]]:
    """Gaps by which stages, taken in this order, widen `have` adjoining speeds to `span`."""
    if not sizes or not have <= span <= have * math.prod(sizes):
        return [()] if not sizes and have == span else []
    return [
        (gap, *rest)
        for gap in range(1, have + 1)
        for rest in _chains(sizes[1:], have + gap * (sizes[0] - 1), span)
    ]


@cache
def _positions(sizes: tuple[int, ...]) -> NDArray[np.intp]:
    return np.indices(sizes).reshape(len(sizes), -1)
