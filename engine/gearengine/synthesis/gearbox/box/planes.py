"""What shared gears tie together, and what every gear is called. Indices count from 0."""

from dataclasses import dataclass
from typing import TypeAlias

from gearengine.errors import InputError
from gearengine.synthesis.gearbox.train import Train

MOST_PAIRS = 4
"""In a stage: two double clusters."""

PairIndex: TypeAlias = tuple[int, int]
"""A stage, and a pair within it."""

Plane: TypeAlias = tuple[PairIndex, ...]
"""Pairs that run at one place along the shafts: one alone, or a chain through shared gears."""


@dataclass(frozen=True)
class Run:
    """Neighboring stages that shared gears tie to one module; mostly a single stage."""

    stages: range
    planes: tuple[Plane, ...]

    @property
    def name(self) -> str:
        first, last = self.stages[0] + 1, self.stages[-1] + 1
        return f"stage {first}" if first == last else f"stages {first} to {last}"


def require_valid(train: Train) -> None:
    """Raise `InputError` unless the stages can be shifted and the shared gears exist."""
    if not train.stages:
        raise InputError("stages is empty; a gearbox needs at least one pair")
    for number, stage in enumerate(train.stages, 1):
        if not 1 <= len(stage.pairs) <= MOST_PAIRS:
            raise InputError(
                f"stage {number} has {len(stage.pairs)} pairs; it can have 1 to {MOST_PAIRS}"
            )
    for shared in train.shared:
        where = f"the gear shared by stages {shared.stage + 1} and {shared.stage + 2}"
        if not (
            0 <= shared.stage < len(train.stages) - 1
            and 0 <= shared.pair < len(train.stages[shared.stage].pairs)
            and 0 <= shared.next_pair < len(train.stages[shared.stage + 1].pairs)
        ):
            raise InputError(f"{where} belongs to a pair that the box does not have")
        driven = train.stages[shared.stage].pairs[shared.pair][1]
        driver = train.stages[shared.stage + 1].pairs[shared.next_pair][0]
        if driven != driver:
            raise InputError(f"{where} cannot have both {driven} and {driver} teeth")
        alike = [other for other in train.shared if other.stage == shared.stage]
        if min(len({s.pair for s in alike}), len({s.next_pair for s in alike})) < len(alike):
            raise InputError(f"{where} can serve only one pair of each")


def train_planes(train: Train) -> tuple[Plane, ...]:
    """Every pair in exactly one plane, in the order of the flow of power."""
    onward = {(s.stage, s.pair): (s.stage + 1, s.next_pair) for s in train.shared}
    planes = []
    for number, stage in enumerate(train.stages):
        for pair in range(len(stage.pairs)):
            if (number, pair) not in onward.values():
                chain = [(number, pair)]
                while chain[-1] in onward:
                    chain.append(onward[chain[-1]])
                planes.append(tuple(chain))
    return tuple(planes)


def train_runs(train: Train) -> tuple[Run, ...]:
    tied = {shared.stage + 1 for shared in train.shared}
    starts = [stage for stage in range(len(train.stages)) if stage not in tied]
    planes = train_planes(train)
    return tuple(
        Run(range(start, stop), tuple(plane for plane in planes if start <= plane[0][0] < stop))
        for start, stop in zip(starts, [*starts[1:], len(train.stages)], strict=True)
    )


def gear_names(train: Train, index: PairIndex) -> tuple[str, str]:
    """The names of a pair's driver and driven gear. A shared gear has one name in both pairs."""
    driver, driven = _name(train, index, 0, "driver"), _name(train, index, 1, "driven")
    for shared in train.shared:
        if (shared.stage, shared.pair) == index:
            driven = _name(train, index, 1, "shared")
        if (shared.stage + 1, shared.next_pair) == index:
            driver = _name(train, (shared.stage, shared.pair), 1, "shared")
    return driver, driven


def shaft_name(shaft: int) -> str:
    return f"shaft-{shaft + 1}"


def _name(train: Train, index: PairIndex, side: int, role: str) -> str:
    stage, pair = index
    teeth = [both[side] for both in train.stages[stage].pairs]
    name = f"stage-{stage + 1}-{role}-{teeth[pair]}"
    return name if teeth.count(teeth[pair]) == 1 else f"{name}-pair-{pair + 1}"
