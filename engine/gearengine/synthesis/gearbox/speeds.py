"""The speeds that a train really gives, beside their targets."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from gearengine.design.gearbox import SpeedData
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.series import mean_step
from gearengine.synthesis.gearbox.train import Train


class OutputSpeeds(NamedTuple):
    """A train's shift positions, slowest first, by what they are for.

    Of those that share a target, the nearest is `wanted` and the others are `overlapping`.
    """

    wanted: tuple[SpeedData, ...]
    overlapping: tuple[SpeedData, ...] = ()
    surplus: tuple[SpeedData, ...] = ()

    @property
    def worst_error(self) -> float | None:
        """The largest error in percent; None if there are no targets."""
        errors = (speed.error for speed in (*self.wanted, *self.overlapping))
        return max((abs(error) for error in errors if error is not None), default=None)


def output_speeds(train: Train, targets: Sequence[float], diagram: Diagram | None) -> OutputSpeeds:
    """The speed of every shift position, in rpm, beside its target.

    `diagram` says which position serves which target; without it, they are matched by speed.
    """
    rising = (sorted(stage.pairs, key=lambda pair: pair[0] / pair[1]) for stage in train.stages)
    positions = list(product(*rising))
    actual = [
        train.input_speed * math.prod(a for a, _ in pairs) / math.prod(b for _, b in pairs)
        for pairs in positions
    ]
    order = sorted(range(len(actual)), key=actual.__getitem__)
    untargeted = {i: SpeedData(None, actual[i], None, positions[i]) for i in order}
    if not targets:
        return OutputSpeeds(tuple(untargeted.values()))
    places = diagram.places.ravel().tolist() if diagram else _match(actual, order, targets)
    errors = {i: actual[i] / targets[places[i]] - 1 for i in order if 0 <= places[i] < len(targets)}
    aimed = {
        i: SpeedData(targets[places[i]], actual[i], 100 * errors[i], positions[i]) for i in errors
    }
    nearest: dict[int, int] = {}
    for i in sorted(errors, key=lambda i: abs(errors[i])):
        nearest.setdefault(places[i], i)
    return OutputSpeeds(
        tuple(speed for i, speed in aimed.items() if nearest[places[i]] == i),
        tuple(speed for i, speed in aimed.items() if nearest[places[i]] != i),
        tuple(speed for i, speed in untargeted.items() if i not in aimed),
    )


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
