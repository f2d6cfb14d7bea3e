"""The speeds that a train really gives, beside their targets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import product

import numpy as np

from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.series import mean_step
from gearengine.synthesis.gearbox.train import Train


class Role(Enum):
    """What a shift position is for."""

    WANTED = "wanted"
    OVERLAPPING = "overlapping"
    SURPLUS = "surplus"


@dataclass(frozen=True)
class Speed:
    """One shift position: the pair engaged in each stage, and the output in rpm."""

    pairs: tuple[tuple[int, int], ...]
    actual: float
    target: float | None = None
    role: Role = Role.WANTED

    @property
    def error(self) -> float | None:
        """Percent above the target."""
        return None if self.target is None else 100 * (self.actual / self.target - 1)


def output_speeds(
    train: Train, targets: Sequence[float] = (), diagram: Diagram | None = None
) -> list[Speed]:
    """Every shift position, slowest first. Of those that share a target, the nearest is wanted.

    `diagram` says which position serves which target; without it, they are matched by speed.
    """
    rising = (sorted(stage.pairs, key=lambda pair: pair[0] / pair[1]) for stage in train.stages)
    positions = list(product(*rising))
    actual = [
        train.input_speed * math.prod(a for a, _ in pairs) / math.prod(b for _, b in pairs)
        for pairs in positions
    ]
    order = sorted(range(len(actual)), key=actual.__getitem__)
    if not targets:
        return [Speed(positions[i], actual[i]) for i in order]
    places = diagram.places.ravel().tolist() if diagram else _match(actual, order, targets)
    nearest: dict[int, int] = {}
    aimed = [i for i in order if 0 <= places[i] < len(targets)]
    for i in sorted(aimed, key=lambda i: abs(actual[i] / targets[places[i]] - 1)):
        nearest.setdefault(places[i], i)
    return [
        Speed(
            positions[i],
            actual[i],
            targets[places[i]],
            Role.WANTED if nearest[places[i]] == i else Role.OVERLAPPING,
        )
        if i in aimed
        else Speed(positions[i], actual[i], role=Role.SURPLUS)
        for i in order
    ]


def worst_error(speeds: Sequence[Speed]) -> float | None:
    """The largest error of the positions that have a target, in percent."""
    return max((abs(speed.error) for speed in speeds if speed.error is not None), default=None)


def _match(actual: list[float], order: list[int], targets: Sequence[float]) -> list[int]:
    """Each position's target, or -1. There must be at least as many positions as targets."""
    if len(actual) == len(targets):
        return np.argsort(order).tolist()
    from scipy.optimize import linear_sum_assignment

    distance = np.abs(np.subtract.outer(np.log(actual), np.log(targets)))
    close = distance.min(axis=1) < math.log(mean_step(tuple(targets))) / 4
    places = np.where(close, distance.argmin(axis=1), -1)
    positions, served = linear_sum_assignment(distance**2)
    places[positions] = served
    return places.tolist()
