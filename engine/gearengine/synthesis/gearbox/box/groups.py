"""Which gears slide together, and the ways in which each such group can be mounted."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import TypeAlias

from gearengine.errors import InfeasibleError
from gearengine.findings import Finding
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

    `flipped` mirrors a group of one pair, which has no order to reverse.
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
    must_slide = (
        {shared.pair for shared in train.shared if shared.stage == stage},
        {shared.next_pair for shared in train.shared if shared.stage == stage - 1},
    )
    if stuck := must_slide[0] & must_slide[1]:
        driver, driven = teeth[min(stuck)]
        text = (
            f"stage {stage + 1}: both gears of {driver}/{driven} are shared with other stages, so "
            "neither can slide out of mesh; share only one of them"
        )
        raise InfeasibleError.of(Finding("both gears shared", (f"stage {stage + 1}",), text))
    by_ratio = sorted(range(len(teeth)), key=lambda pair: teeth[pair][0] / teeth[pair][1])
    if all(must_slide):
        clusters = [sorted(pairs) for pairs in must_slide]
        for pair in by_ratio:
            if not any(pair in pairs for pairs in must_slide):
                min(clusters, key=len).append(pair)
    else:
        clusters = [by_ratio] if len(teeth) <= 3 else [by_ratio[:2], by_ratio[2:]]
    return [
        ShiftGroup(
            stage, tuple(pairs), tuple(s for s in (0, 1) if must_slide[1 - s].isdisjoint(pairs))
        )
        for pairs in clusters
    ]
