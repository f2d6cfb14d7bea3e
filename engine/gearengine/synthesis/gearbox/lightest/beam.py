"""A beam search through one diagram's stages, for the trains with the least estimated mass."""

import math
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from gearengine.arrays import Floats
from gearengine.synthesis.gearbox.box.room import RUNNING_GAP
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.lightest.capacity import between
from gearengine.synthesis.gearbox.lightest.plans import NEVER, Level, Plan, Planner
from gearengine.synthesis.gearbox.search.candidates import Whole
from gearengine.synthesis.gearbox.search.leaves import centered
from gearengine.synthesis.gearbox.search.logs import NOISE, error_window
from gearengine.synthesis.gearbox.search.neighbors import common_gears, room_between, sharings
from gearengine.synthesis.gearbox.search.problem import TIP_ALLOWANCE
from gearengine.synthesis.gearbox.train import SharedGear, Stage, Train

BEAM = 700
"""Partial trains carried from one stage to the next."""

WEIGHED = 6000
"""Of their continuations, those weighed at every module."""

SORTED = 120_000
"""Of their continuations, those from which `WEIGHED` are picked."""

BELT_STEPS = 64
ACCURACY_CLASSES = 5
"""The beam is shared out by how much of the speed error is used up, and by speed."""


@dataclass(frozen=True)
class Proposal:
    """`mass` is an estimate, good only for ranking."""

    mass: float
    train: Train
    diagram: Diagram


@dataclass(frozen=True)
class _States:
    """Partial trains, one a row: the last shaft's lowest log speed, and the last stage's module.

    `bottom` and `top` hold the least and greatest log error so far, by shift position of the
    stages to come. `behind` is the diameter of the shaft before the last.
    """

    picks: Whole
    belt: Floats
    mass: Floats
    speed: Floats
    module: Floats
    behind: Floats
    bottom: Floats
    top: Floats

    def __getitem__(self, rows: Any) -> "_States":
        return _States(*(getattr(self, field.name)[rows] for field in fields(self)))


def proposals(planner: Planner, plan: Plan, count: int) -> list[Proposal]:
    """Up to `count` trains within the limits on teeth and speed error, lightest first."""
    problem = planner.problem
    belt = np.unique(np.log(np.geomspace(problem.belt[0], problem.belt[1], BELT_STEPS)).round(14))
    speed, errors = math.log(problem.motor_speed) + belt, plan.errors + belt[:, None]
    unknown = np.zeros(len(belt))
    states = _States(
        np.empty((len(belt), 0), np.intp), belt, unknown, speed, unknown, unknown, errors, errors
    )
    for number, level in enumerate(plan.levels):
        states = _weighed(planner, plan, number, states, *_promising(planner, plan, number, states))
        if number + 1 < len(plan.levels):
            promise = states.mass + level.ahead[planner.cell(states.speed)]
            width = (states.top - states.bottom).max(axis=1)
            states = states[_varied(planner, promise, states.speed, width, BEAM)]
    states = states[np.argsort(states.mass, kind="stable")]
    firsts = np.sort(np.unique(states.picks, axis=0, return_index=True)[1])
    return [one for row in firsts[:count] for one in _trains(planner, plan, states[row])]


def _promising(planner: Planner, plan: Plan, number: int, states: _States) -> tuple[Whole, Whole]:
    """The states and candidates that are worth weighing together."""
    problem, level = planner.problem, plan.levels[number]
    own, later = level.candidates, [other.candidates for other in plan.levels[number + 1 :]]
    least, most = error_window(problem.speed_error / 100)
    low = states.bottom.max(axis=1)[:, None] + own.low
    high = states.top.min(axis=1)[:, None] + own.high
    fits = high - low <= most - least - sum(other.width.min() for other in later)
    fits &= low >= least - sum(other.low.max() for other in later)
    fits &= high <= most - sum(other.high.min() for other in later)
    if number and problem.shaft_room is not None:
        before, picks = plan.levels[number - 1], states.picks[:, -1:]
        fits &= problem.shaft_room - NOISE <= room_between(
            (before.place.rules, level.place.rules),
            (before.candidates.tooth_sum[picks], own.tooth_sum),
            before.candidates.largest[1][picks],
            own.largest[0],
        )
    parents, rows = np.nonzero(fits)
    if plan.site == number - 1:
        driven = plan.levels[number - 1].candidates.driven[states.picks[parents, -1]]
        sharing = common_gears(driven, own.drivers[rows]) >= problem.shared_gears
        parents, rows = parents[sharing], rows[sharing]
    below, share = (values[parents] for values in between(planner.nodes, states.speed))
    mass = np.exp(level.masses[rows, below] * (1 - share) + level.masses[rows, below + 1] * share)
    onward = states.speed[parents] + level.ratios[rows]
    promise = states.mass[parents] + mass + level.ahead[planner.cell(onward)]
    if later:
        keep = _varied(planner, promise, onward, high[parents, rows] - low[parents, rows], WEIGHED)
    else:
        keep = _least(promise, WEIGHED)
    return parents[keep], rows[keep]


def _weighed(
    planner: Planner, plan: Plan, number: int, states: _States, parents: Whole, rows: Whole
) -> _States:
    """The longer trains, each at its two lightest modules that have room."""
    level, estimate = plan.levels[number], planner.estimate
    own, place, old = level.candidates, level.place, states[parents]
    bottom, top = _errors(old, own.stray[rows], uneven=len(plan.errors) > 1)
    least, most = error_window(planner.problem.speed_error / 100)
    fits = (top - bottom).max(axis=1) <= most - least
    if number + 1 == len(plan.levels):
        fits &= (bottom[:, 0] >= least + 2 * NOISE) & (top[:, 0] <= most - 2 * NOISE)
    speed = old.speed + level.ratios[rows]
    masses = estimate.stage(place, own.drivers[rows], own.driven[rows], old.speed)
    masses[~fits] = np.inf
    if number:
        ahead = estimate.diameter(number + 1, speed + place.shaft_relief[1])
        masses[~_has_room(plan.levels[number - 1], level, old, rows, ahead, estimate.modules)] = (
            np.inf
        )
    if plan.site == number - 1:
        masses[estimate.modules != old.module[:, None]] = np.inf
    best = np.argsort(masses, axis=1)[:, :2]
    kept, rank = np.nonzero(np.take_along_axis(masses, best, axis=1) < np.inf)
    modules = best[kept, rank]
    return _States(
        np.column_stack([old.picks[kept], rows[kept]]),
        old.belt[kept],
        old.mass[kept] + masses[kept, modules],
        speed[kept],
        estimate.modules[modules],
        estimate.diameter(number, old.speed[kept] + place.shaft_relief[0]),
        bottom[kept],
        top[kept],
    )


def _has_room(
    before: Level, level: Level, old: _States, rows: Whole, ahead: Floats, modules: Floats
) -> Any:
    """By row and module: whether the gears between two stages clear both outer shafts."""
    first, second, picks = before.candidates, level.candidates, old.picks[:, -1]
    overhang = TIP_ALLOWANCE + 2 * RUNNING_GAP
    back, on = before.place.rules.transverse_module, level.place.rules.transverse_module
    driven = old.module * (back * first.largest[1][picks] + overhang) + ahead
    driver = modules * (on * second.largest[0][rows, None] + overhang) + old.behind[:, None]
    forward = driven[:, None] <= modules * on * second.tooth_sum[rows, None]
    return forward & (driver <= (old.module * back * first.tooth_sum[picks])[:, None])


def _errors(old: _States, stray: Floats, *, uneven: bool) -> tuple[Floats, Floats]:
    """`bottom` and `top` after one more stage."""
    pairs = stray.shape[1] if uneven else 1
    shape = (len(stray), pairs, old.top.shape[1] // pairs)
    return (
        (old.bottom.reshape(shape) + stray[:, :, None]).min(axis=1),
        (old.top.reshape(shape) + stray[:, :, None]).max(axis=1),
    )


def _least(promise: Floats, count: int) -> Whole:
    """The rows of the lowest values that are of any use, lowest first."""
    limit = np.partition(promise, count)[count] if len(promise) > count else NEVER
    rows = np.flatnonzero(promise <= min(limit, NEVER / 2))
    return rows[np.argsort(promise[rows], kind="stable")[:count]]


def _varied(planner: Planner, promise: Floats, speed: Floats, width: Floats, count: int) -> Whole:
    """Promising rows, but not all alike: each one makes the next of its kind 1 % less so."""
    rows = _least(promise, SORTED)
    least, most = error_window(planner.problem.speed_error / 100)
    window = max(most - least, 1e-4)
    accuracy = np.minimum(width[rows] / window * ACCURACY_CLASSES, ACCURACY_CLASSES - 1).astype(int)
    kinds = np.floor(4 * speed[rows] / window).astype(np.int64) * ACCURACY_CLASSES + accuracy
    order = np.argsort(kinds, kind="stable")
    rank = np.arange(len(rows)) - np.searchsorted(kinds[order], kinds[order])
    handicap = 1 + 0.01 * rank * BEAM / count
    return rows[order][_least(promise[rows][order] * handicap, count)]


def _trains(planner: Planner, plan: Plan, state: _States) -> list[Proposal]:
    """One complete state as a train, with the belt that centers its errors."""
    problem, stages = planner.problem, []
    for level, pick in zip(plan.levels, state.picks, strict=True):
        own, rules = level.candidates, level.place.rules
        pairs = tuple(zip(own.drivers[pick].tolist(), own.driven[pick].tolist(), strict=True))
        stages.append(Stage(rules.pairs or pairs, rules.module, rules.center_distance))
    belt = centered(problem.belt, state.bottom - state.belt, state.top - state.belt)[0].item()
    shared: list[tuple[SharedGear, ...]] = [()]
    if plan.site is not None:
        shared = sharings(tuple(stages), plan.site, problem.shared_gears)
    return [
        Proposal(
            float(state.mass), Train(problem.motor_speed * belt, tuple(stages), gears), plan.diagram
        )
        for gears in shared
    ]
