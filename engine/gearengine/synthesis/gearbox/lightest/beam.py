"""A beam search through one diagram's stages, for the trains with the least estimated mass."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from gearengine.arrays import Floats, Ints
from gearengine.elements.shafts.clearances import RUNNING_GAP
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.lightest.estimates import (
    INFINITE_MASS,
    DiagramEstimate,
    Estimator,
    StageEstimate,
)
from gearengine.synthesis.gearbox.lightest.width_table import bracket
from gearengine.synthesis.gearbox.search.log_errors import (
    NOISE,
    best_belt,
    error_window,
    errors_after,
)
from gearengine.synthesis.gearbox.search.neighbors import (
    common_gears,
    room_between,
    with_shared_gears,
)
from gearengine.synthesis.gearbox.search.problem import TIP_ALLOWANCE
from gearengine.synthesis.gearbox.train import Train

BEAM = 700
"""Partial trains carried from one stage to the next."""

ESTIMATED = 6000
"""Of their continuations, those whose mass is estimated at every module."""

SORTED = 120_000
"""Of their continuations, those from which `ESTIMATED` are picked."""

BELT_STEPS = 64
ACCURACY_CLASSES = 5
"""The beam is shared out by how much of the speed error is used up, and by speed."""


@dataclass(frozen=True)
class Proposal:
    """A train with its estimated mass in kg, which is good only for ranking."""

    mass: float
    train: Train
    diagram: Diagram


@dataclass(frozen=True)
class _PartialTrains:
    """Partial trains, one a row: the last shaft's lowest log speed, and the last stage's module.

    `bottom` and `top` hold the least and greatest log error so far, by shift position of the
    stages to come. `behind` is the diameter of the shaft before the last.
    """

    picks: Ints
    belt: Floats
    mass: Floats
    speed: Floats
    module: Floats
    behind: Floats
    bottom: Floats
    top: Floats

    def __getitem__(self, rows: Any) -> "_PartialTrains":
        return _PartialTrains(*(getattr(self, field.name)[rows] for field in fields(self)))


def proposals(estimator: Estimator, estimate: DiagramEstimate, count: int) -> list[Proposal]:
    """Up to `count` trains within the limits on teeth and speed error, lightest first."""
    problem = estimator.problem
    belt = np.unique(np.log(np.geomspace(problem.belt[0], problem.belt[1], BELT_STEPS)).round(14))
    speed, errors = math.log(problem.motor_speed) + belt, estimate.errors + belt[:, None]
    unknown = np.zeros(len(belt))
    states = _PartialTrains(
        np.empty((len(belt), 0), np.intp), belt, unknown, speed, unknown, unknown, errors, errors
    )
    for number, stage in enumerate(estimate.stages):
        states = _extended(
            estimator, estimate, number, states, *_promising(estimator, estimate, number, states)
        )
        if number + 1 < len(estimate.stages):
            expected = states.mass + stage.ahead[estimator.cell(states.speed)]
            width = (states.top - states.bottom).max(axis=1)
            states = states[_varied(estimator, expected, states.speed, width, BEAM)]
    states = states[np.argsort(states.mass, kind="stable")]
    firsts = np.sort(np.unique(states.picks, axis=0, return_index=True)[1])
    return [one for row in firsts[:count] for one in _trains(estimator, estimate, states[row])]


def _promising(
    estimator: Estimator, estimate: DiagramEstimate, number: int, states: _PartialTrains
) -> tuple[Ints, Ints]:
    """The states and candidates, as two arrays of rows, whose mass is worth estimating."""
    problem, stage = estimator.problem, estimate.stages[number]
    own, later = stage.candidates, [other.candidates for other in estimate.stages[number + 1 :]]
    least, most = error_window(problem.speed_error / 100)
    low = states.bottom.max(axis=1)[:, None] + own.low
    high = states.top.min(axis=1)[:, None] + own.high
    fits = high - low <= most - least - sum(other.width.min() for other in later)
    fits &= low >= least - sum(other.low.max() for other in later)
    fits &= high <= most - sum(other.high.min() for other in later)
    if number and problem.shaft_room is not None:
        before, picks = estimate.stages[number - 1], states.picks[:, -1:]
        fits &= problem.shaft_room - NOISE <= room_between(
            (before.slot.rules, stage.slot.rules),
            (before.candidates.tooth_sum[picks], own.tooth_sum),
            before.candidates.largest[1][picks],
            own.largest[0],
        )
    parents, rows = np.nonzero(fits)
    if estimate.sharing == number - 1:
        driven = estimate.stages[number - 1].candidates.driven[states.picks[parents, -1]]
        sharing = common_gears(driven, own.drivers[rows]) >= problem.shared_gears
        parents, rows = parents[sharing], rows[sharing]
    below, share = bracket(estimator.nodes, states.speed)
    below, share = below[parents], share[parents]
    mass = np.exp(stage.masses[rows, below] * (1 - share) + stage.masses[rows, below + 1] * share)
    onward = states.speed[parents] + stage.ratios[rows]
    expected = states.mass[parents] + mass + stage.ahead[estimator.cell(onward)]
    if later:
        keep = _varied(
            estimator, expected, onward, high[parents, rows] - low[parents, rows], ESTIMATED
        )
    else:
        keep = _least(expected, ESTIMATED)
    return parents[keep], rows[keep]


def _extended(
    estimator: Estimator,
    estimate: DiagramEstimate,
    number: int,
    states: _PartialTrains,
    parents: Ints,
    rows: Ints,
) -> _PartialTrains:
    """The longer trains, each at its two lightest modules that have room."""
    stage, model = estimate.stages[number], estimator.model
    own, slot, old = stage.candidates, stage.slot, states[parents]
    bottom, top = errors_after(old.bottom, old.top, own.deviation[rows])
    least, most = error_window(estimator.problem.speed_error / 100)
    fits = (top - bottom).max(axis=1) <= most - least
    if number + 1 == len(estimate.stages):
        fits &= (bottom[:, 0] >= least + 2 * NOISE) & (top[:, 0] <= most - 2 * NOISE)
    speed = old.speed + stage.ratios[rows]
    masses = model.stage(slot, own.drivers[rows], own.driven[rows], old.speed)
    masses[~fits] = np.inf
    if number:
        ahead = model.diameter(number + 1, speed + slot.shaft_derating[1])
        clear = _has_room(estimate.stages[number - 1], stage, old, rows, ahead, model.modules)
        masses[~clear] = np.inf
    if estimate.sharing == number - 1:
        masses[model.modules != old.module[:, None]] = np.inf
    best = np.argsort(masses, axis=1)[:, :2]
    kept, rank = np.nonzero(np.take_along_axis(masses, best, axis=1) < np.inf)
    modules = best[kept, rank]
    return _PartialTrains(
        np.column_stack([old.picks[kept], rows[kept]]),
        old.belt[kept],
        old.mass[kept] + masses[kept, modules],
        speed[kept],
        model.modules[modules],
        model.diameter(number, old.speed[kept] + slot.shaft_derating[0]),
        bottom[kept],
        top[kept],
    )


def _has_room(
    before: StageEstimate,
    stage: StageEstimate,
    old: _PartialTrains,
    rows: Ints,
    ahead: Floats,
    modules: Floats,
) -> Any:
    """By row and module: whether the gears between two stages clear both outer shafts."""
    first, second, picks = before.candidates, stage.candidates, old.picks[:, -1]
    overhang = TIP_ALLOWANCE + 2 * RUNNING_GAP
    back, on = before.slot.rules.transverse_module, stage.slot.rules.transverse_module
    driven = old.module * (back * first.largest[1][picks] + overhang) + ahead
    driver = modules * (on * second.largest[0][rows, None] + overhang) + old.behind[:, None]
    forward = driven[:, None] <= modules * on * second.tooth_sum[rows, None]
    return forward & (driver <= (old.module * back * first.tooth_sum[picks])[:, None])


def _least(expected: Floats, count: int) -> Ints:
    """The rows of the lowest finite masses, lowest first."""
    limit = np.partition(expected, count)[count] if len(expected) > count else INFINITE_MASS
    rows = np.flatnonzero(expected <= min(limit, INFINITE_MASS / 2))
    return rows[np.argsort(expected[rows], kind="stable")[:count]]


def _varied(
    estimator: Estimator, expected: Floats, speed: Floats, width: Floats, count: int
) -> Ints:
    """The rows of the least expected masses, but not all alike.

    Each row makes the next one of its speed and accuracy seem 1 % heavier.
    """
    rows = _least(expected, SORTED)
    least, most = error_window(estimator.problem.speed_error / 100)
    window = max(most - least, 1e-4)
    accuracy = np.minimum(width[rows] / window * ACCURACY_CLASSES, ACCURACY_CLASSES - 1).astype(int)
    kinds = np.floor(4 * speed[rows] / window).astype(np.int64) * ACCURACY_CLASSES + accuracy
    order = np.argsort(kinds, kind="stable")
    rank = np.arange(len(rows)) - np.searchsorted(kinds[order], kinds[order])
    handicap = 1 + 0.01 * rank * BEAM / count
    return rows[order][_least(expected[rows][order] * handicap, count)]


def _trains(
    estimator: Estimator, estimate: DiagramEstimate, state: _PartialTrains
) -> list[Proposal]:
    """One complete state as a train, with the belt that centers its errors."""
    problem, picks = estimator.problem, zip(estimate.stages, state.picks, strict=True)
    stages = tuple(stage.slot.rules.stage(*stage.candidates.teeth(row)) for stage, row in picks)
    belt = best_belt(problem.belt, state.bottom - state.belt, state.top - state.belt)[0].item()
    unshared = Train(problem.motor_speed * belt, stages)
    trains = with_shared_gears(unshared, [estimate.sharing], problem.shared_gears)
    return [Proposal(float(state.mass), train, estimate.diagram) for train in trains]
