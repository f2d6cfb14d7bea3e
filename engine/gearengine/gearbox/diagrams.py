"""Speed diagrams: the ways in which stages of 1 to 4 pairs can share out a series of speeds."""

import math
from collections.abc import Iterator, Sequence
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
    describe: `ranks` then holds the target of every shift position, the last stage counting fastest.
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
        return int(np.ptp(self.places)) + 1

    @property
    def places(self) -> NDArray[np.intp]:
        """Each shift position's index in the targets; one axis per stage, slowest pair first."""
        if self.ranks:
            return np.reshape(self.ranks, self.sizes)
        return np.tensordot(self.gaps, np.indices(self.sizes), axes=1) - self.below


def fewest_stages(count: int) -> int:
    return next(stages for stages in range(1, count + 1) if MOST_PAIRS**stages >= count)


def arrangements(count: int, sizes: Sequence[int | None]) -> list[tuple[int, ...]]:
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
        for choice in arrangements(count, sizes)
        for gaps, span in _gaps(choice)
        if span in (count, math.prod(choice))
        for diagram in placements(choice, gaps, count)
    ]


def placements(sizes: tuple[int, ...], gaps: tuple[int, ...], count: int) -> list[Diagram]:
    """One structure, with its surplus speeds split in every way between both ends."""
    return [Diagram(sizes, gaps, below) for below in range(Diagram(sizes, gaps).span - count + 1)]


@cache
def _gaps(sizes: tuple[int, ...]) -> list[tuple[tuple[int, ...], int]]:
    """All gaps that leave no hole in the series, each with the number of speeds."""

    def grow(order: tuple[int, ...], span: int) -> Iterator[tuple[dict[int, int], int]]:
        if not order:
            yield {}, span
            return
        for gap in range(1, span + 1):
            for rest, total in grow(order[1:], span + gap * (sizes[order[0]] - 1)):
                yield {order[0]: gap, **rest}, total

    shifting = [stage for stage, size in enumerate(sizes) if size > 1]
    found = {
        (tuple(gaps.get(stage, 0) for stage in range(len(sizes))), span)
        for order in permutations(shifting)
        for gaps, span in grow(order, 1)
    }
    return sorted(found)
