"""Which gears slide together, and the ways in which each such group can be mounted."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import TypeAlias

from gearengine.synthesis.gearbox.train import Train


@dataclass(frozen=True)
class ShiftGroup:
    """Pairs of one stage that one cluster shifts between, or a stage's only pair.

    `sides` says where the cluster may sit: on the driving shaft (0) or the driven one (1). It is
    empty where nothing slides.
    """

    stage: int
    pairs: tuple[int, ...]
    sides: tuple[int, ...]


@dataclass(frozen=True)
class Mounting:
    """A group's pairs in their order along +Z, and the side that slides, if one does.

    `flipped` mirrors a stage's only pair, which has no order to reverse.
    """

    stage: int
    order: tuple[int, ...]
    side: int | None
    flipped: bool = False


Mountings: TypeAlias = tuple[Mounting | None, ...]
"""One for each group; None leaves it to the layout."""


def shift_groups(train: Train) -> tuple[ShiftGroup, ...]:
    """The groups of all stages, in the flow of power. A stage of four pairs has two."""
    return tuple(group for stage in range(len(train.stages)) for group in _groups(train, stage))


def mountings(group: ShiftGroup) -> Iterator[Mounting]:
    """Every way to mount a group."""
    for side in group.sides or (None,):
        for order in permutations(group.pairs):
            yield Mounting(group.stage, order, side)
        if len(group.pairs) == 1:
            yield Mounting(group.stage, group.pairs, side, flipped=True)


def _groups(train: Train, stage: int) -> list[ShiftGroup]:
    """A shared gear stays where it is, so its mates in both stages are the ones that slide."""
    teeth = train.stages[stage].pairs
    if len(teeth) == 1:
        return [ShiftGroup(stage, (0,), ())]
    fixed = (
        {shared.next_pair for shared in train.shared if shared.stage == stage - 1},
        {shared.pair for shared in train.shared if shared.stage == stage},
    )
    by_ratio = tuple(sorted(range(len(teeth)), key=lambda pair: teeth[pair][0] / teeth[pair][1]))
    return [
        ShiftGroup(stage, pairs, tuple(side for side in (0, 1) if fixed[side].isdisjoint(pairs)))
        for pairs in ([by_ratio] if len(teeth) <= 3 else [by_ratio[:2], by_ratio[2:]])
    ]
