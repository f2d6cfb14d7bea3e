"""Estimate very many trains, build the most promising, and keep the lightest."""

import math
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from gearengine.errors import InfeasibleError
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.lightest.beam import Proposal, proposals
from gearengine.synthesis.gearbox.lightest.capacity import Capacity
from gearengine.synthesis.gearbox.lightest.estimate import Estimate
from gearengine.synthesis.gearbox.lightest.plans import Planner
from gearengine.synthesis.gearbox.search.neighbors import tooth_sum
from gearengine.synthesis.gearbox.search.problem import Clock, TrainProblem
from gearengine.synthesis.gearbox.service.design import RatedGearbox
from gearengine.synthesis.gearbox.service.resonance import resonances
from gearengine.synthesis.gearbox.synthesis import Choice
from gearengine.synthesis.gearbox.torsion.stiffening import (
    Mountings,
    built_mountings,
    mounting_choices,
)
from gearengine.synthesis.gearbox.train import Train

Build: TypeAlias = Callable[[Train, Mountings | None, float], RatedGearbox]
"""From a train, any mountings, and the mass beyond which it is not worth stiffening.

Raises `InfeasibleError` to refuse the train.
"""

ROUNDS = ((3, 0, 3), (9, 120, 10))
"""The diagrams searched, the tooth sum tried however few teeth the reference has, and the boxes
built in full. Stiffening a box takes a few builds."""

REFUSAL_COST = 0.75
"""Of the builds allowed, so that a few more trains are tried where many are refused."""

REFUSAL_HANDICAP = 5
"""A refused train counts against its diagram like so many that were built."""

CONTENDER = 1.03
"""A diagram is searched if its hope is within this many times the best estimate so far."""

MOST_PLANS = 48
"""Diagrams that are searched if the best give no train."""

EXTRA_TEETH = 24
"""By so much may a stage's tooth sum exceed the largest in the reference, at the least."""

MODULE_RANGE = (0.4, 1.6)
"""Times the smallest and the largest module in the reference."""

SIBLING_HANDICAP = 0.004
"""Estimates are rough, so a train seems this much heavier for each of its parts tried before."""


def lightest(
    problem: TrainProblem,
    reference: Choice[RatedGearbox],
    build: Build,
    clock: Clock,
    count: int = 1,
) -> list[Choice[RatedGearbox]]:
    """The `count` lightest boxes found, `reference` among the rivals. Nothing proves them best.

    Each round scales its estimates from the lightest box so far.
    """
    built = [reference]
    build = partial(_calm, build, len(resonances(reference.built)))
    tried = {reference.train}
    for diagrams, teeth, builds in ROUNDS:
        wanted = builds + count - 1
        found = ranked_proposals(problem, built[0].built, clock, diagrams, teeth, 4 * wanted)
        fresh = [proposal for proposal in found if proposal.train not in tried]
        heaviest = built[count - 1].built.box.mass if len(built) >= count else math.inf
        built += _build_some(fresh, partial(_unmounted, build, heaviest), clock, wanted, tried)
        built.sort(key=lambda choice: choice.built.box.mass)
    return [replace(built[0], built=_remounted(built[0].built, build, clock)), *built[1:count]]


def ranked_proposals(
    problem: TrainProblem,
    reference: RatedGearbox,
    clock: Clock,
    diagrams: int,
    teeth: int,
    count: int,
) -> list[Proposal]:
    """Trains that keep the limits on teeth and speed error: up to `count` for each diagram."""
    if clock.expired(empty_handed=False):
        return []
    planner = _planner(problem, reference, teeth)
    found: list[Proposal] = []
    for number, plan in enumerate(sorted(planner.plans(clock), key=lambda plan: plan.hope)):
        if found and (number >= diagrams or plan.hope > CONTENDER * found[0].mass):
            break
        if number >= MOST_PLANS or clock.expired(empty_handed=False):
            break
        found = sorted([*found, *proposals(planner, plan, count)], key=lambda one: one.mass)
    return found


def _calm(
    build: Build, excused: int, train: Train, mountings: Mountings | None, heaviest: float
) -> RatedGearbox:
    """Fast shafts make light gears, but no saving is worth a resonance."""
    rated = build(train, mountings, heaviest)
    if len(found := resonances(rated)) > excused:
        raise InfeasibleError(found[0])
    return rated


def _unmounted(build: Build, heaviest: float, train: Train) -> RatedGearbox:
    return build(train, None, heaviest)


def _build_some(
    waiting: list[Proposal],
    build: Callable[[Train], RatedGearbox],
    clock: Clock,
    wanted: int,
    tried: set[Train],
) -> list[Choice[RatedGearbox]]:
    """Build the most promising, and learn from each how far off its diagram's estimates are."""
    built: list[Choice[RatedGearbox]] = []
    errors: dict[Diagram, float] = {}
    siblings: Counter[object] = Counter()

    def promise(proposal: Proposal) -> float:
        error = errors.get(proposal.diagram, min(errors.values(), default=1.0))
        alike = sum(siblings[trait] for trait in proposal.train.stages)
        return proposal.mass * error * (1 + SIBLING_HANDICAP * (alike + siblings[proposal.diagram]))

    spent = 0.0
    while waiting and spent < wanted and not clock.expired(empty_handed=False):
        proposal = min(waiting, key=promise)
        waiting.remove(proposal)
        tried.add(proposal.train)
        siblings.update((proposal.diagram, *proposal.train.stages))
        try:
            rated = build(proposal.train)
        except InfeasibleError:
            spent += REFUSAL_COST
            siblings[proposal.diagram] += REFUSAL_HANDICAP
            continue
        spent += rated.builds
        built.append(Choice(proposal.train, proposal.diagram, rated))
        error = rated.box.mass / proposal.mass
        errors[proposal.diagram] = min(error, errors.get(proposal.diagram, error))
    return built


def _remounted(best: RatedGearbox, build: Build, clock: Clock) -> RatedGearbox:
    """The layout seeks a short box, not a light one, so try each cluster every other way."""
    for group, choices in enumerate(mounting_choices(best.train)):
        now = built_mountings(best.train, best.box)
        for choice in choices:
            if choice in (None, now[group]) or clock.expired(empty_handed=False):
                continue
            with suppress(InfeasibleError):
                other = build(best.train, (*now[:group], choice, *now[group + 1 :]), best.box.mass)
                best = min(best, other, key=lambda rated: rated.box.mass)
    return best


def _planner(problem: TrainProblem, reference: RatedGearbox, usual_sum: int) -> Planner:
    box, service = reference.box, reference.service
    assert service.power is not None
    low, high = MODULE_RANGE[0] * min(box.modules), MODULE_RANGE[1] * max(box.modules)
    standard = [m for m in reference.request.modules if low <= m <= high]
    given = [rules.module for rules in problem.stages if rules.module]
    teeth = [count for stage in reference.train.stages for pair in stage.pairs for count in pair]
    fewest = min(rules.teeth[0] for rules in problem.stages)
    speeds = [*problem.targets, *(problem.motor_speed * belt for belt in problem.belt)]
    capacity = Capacity(
        reference.model,
        service.power,
        float(box.stages[0].pairs[0].pinion.pressure_angle),
        sorted({*standard, *given}),
        (min(fewest, *teeth), max(*(rules.teeth[1] for rules in problem.stages), *teeth)),
        (math.log(min(speeds) / 2), math.log(2 * max(*speeds, service.base_speed))),
    )
    estimate = Estimate(reference, capacity, tuple(standard))
    largest = max(map(tooth_sum, reference.train.stages)) + EXTRA_TEETH
    spare = max(largest, usual_sum) - 2 * fewest
    return Planner(problem, estimate, service.base_speed, max(spare, EXTRA_TEETH))
