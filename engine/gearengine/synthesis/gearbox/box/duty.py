"""Speeds and torques in a train. Speeds are in rpm, torques in N·m, and no power is lost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import product

from gearengine.arrays import Array, Two
from gearengine.machine.loads import speed_ratios
from gearengine.synthesis.gearbox.train import Train


@dataclass(frozen=True)
class Speed:
    """One way through the box: the engaged pair of each stage, and the speed of each shaft."""

    pairs: tuple[int, ...]
    shaft_speeds: tuple[float, ...]

    @property
    def output(self) -> float:
        return self.shaft_speeds[-1]


@dataclass(frozen=True)
class PairLoad:
    """A duty of a pair, as its driven gear sees it; `power` is in kW. Takes arrays.

    For the driver and the driven gear: `idlers` says whether another mesh bends its teeth the
    other way, and `hollows` is the diameter, in mm, at which its rim ends. A pair is
    `chamfered` if a gear of it is shifted into a mesh, or has another shifted into it.
    """

    power: Array
    speed: Array
    idlers: Two = (False, False)
    hollows: Two = (0.0, 0.0)
    chamfered: Array = False

    @property
    def torque(self) -> Array:
        return 30_000 * self.power / (math.pi * self.speed)


@dataclass(frozen=True)
class Duty:
    """The largest load of each pair, by stage, and the largest torque in each shaft.

    `cases` has, by stage and pair, every load that it meets. `powers` (kW) and `chains`, the
    load of each engaged pair, have an entry for each of `train_speeds`.
    """

    pairs: tuple[tuple[PairLoad, ...], ...]
    shaft_torques: tuple[float, ...]
    cases: tuple[tuple[tuple[PairLoad, ...], ...], ...]
    powers: tuple[float, ...]
    chains: tuple[tuple[PairLoad, ...], ...]


@lru_cache(maxsize=16)
def train_speeds(train: Train) -> tuple[Speed, ...]:
    """Every combination of pairs, slowest output first. Equal speeds are all listed."""
    speeds, count = [], len(train.stages) + 1
    for choice in product(*(range(len(stage.pairs)) for stage in train.stages)):
        ties = [
            [*[0] * shaft, *stage.pairs[index], *[0] * (count - shaft - 2)]
            for shaft, (stage, index) in enumerate(zip(train.stages, choice, strict=True))
        ]
        exact = (abs(ratio) * Fraction(train.input_speed) for ratio in speed_ratios(ties, count, 0))
        speeds.append(Speed(choice, tuple(map(float, exact))))
    return tuple(sorted(speeds, key=lambda speed: speed.output))


def rated_duty(
    train: Train,
    power: float,
    base_speed: float = 0.0,
    hollows: Mapping[tuple[int, int], Two] | None = None,
) -> Duty:
    """Full power at output speeds from `base_speed` up, and that speed's torque below it.

    `hollows` are those of `PairLoad`, by stage and pair.
    """
    speeds = train_speeds(train)
    powers = tuple(power * speed.output / max(speed.output, base_speed) for speed in speeds)
    driving = {(shared.stage + 1, shared.next_pair) for shared in train.shared}
    driven = {(shared.stage, shared.pair) for shared in train.shared}
    cases: list[list[dict[PairLoad, None]]] = [[{} for _ in s.pairs] for s in train.stages]
    chains = []
    for speed, own in zip(speeds, powers, strict=True):
        chain = []
        for index in enumerate(speed.pairs):
            stage, pair = index
            idlers, hollow = (index in driving, index in driven), (hollows or {}).get(index)
            chamfered = len(train.stages[stage].pairs) > 1 or any(idlers)
            turning = speed.shaft_speeds[stage + 1]
            load = PairLoad(own, turning, idlers, hollow or (0.0, 0.0), chamfered)
            cases[stage][pair][load] = None
            chain.append(load)
        chains.append(tuple(chain))
    torques = (
        max(
            float(PairLoad(own, speed.shaft_speeds[shaft]).torque)
            for speed, own in zip(speeds, powers, strict=True)
        )
        for shaft in range(len(train.stages) + 1)
    )
    return Duty(
        pairs=tuple(tuple(max(loads, key=_severity) for loads in stage) for stage in cases),
        shaft_torques=tuple(torques),
        cases=tuple(tuple(map(tuple, stage)) for stage in cases),
        powers=powers,
        chains=tuple(chains),
    )


def _severity(load: PairLoad) -> tuple[float, float]:
    """Of equal torques, the faster one makes more cycles and more impact."""
    return float(f"{load.torque:.10g}"), float(load.speed)
