"""Speeds and torques in a train. Speeds are in rpm, torques in N·m, and no power is lost."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from gearengine.gearbox.train import Train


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
    """The hardest duty of a pair, as its driven gear sees it; `power` is in kW."""

    power: float
    speed: float

    @property
    def torque(self) -> float:
        return 30_000 * self.power / (math.pi * self.speed)


@dataclass(frozen=True)
class Duty:
    """The hardest duty of each pair, by stage, and the largest torque in each shaft."""

    pairs: tuple[tuple[PairLoad, ...], ...]
    shaft_torques: tuple[float, ...]


def train_speeds(train: Train) -> tuple[Speed, ...]:
    """Every combination of pairs, slowest output first. Equal speeds are all listed."""
    speeds = []
    for choice in product(*(range(len(stage.pairs)) for stage in train.stages)):
        exact = [Fraction(train.input_speed)]
        for stage, index in zip(train.stages, choice, strict=True):
            exact.append(exact[-1] * Fraction(*stage.pairs[index]))
        speeds.append(Speed(choice, tuple(map(float, exact))))
    return tuple(sorted(speeds, key=lambda speed: speed.output))


def constant_power(train: Train, power: float) -> Duty:
    """At one power for all speeds, everything works hardest where it turns slowest."""
    slowest = [train.input_speed]
    pairs = []
    for stage in train.stages:
        speeds = [slowest[-1] * driver / driven for driver, driven in stage.pairs]
        pairs.append(tuple(PairLoad(power, speed) for speed in speeds))
        slowest.append(min(speeds))
    return Duty(tuple(pairs), tuple(PairLoad(power, speed).torque for speed in slowest))
