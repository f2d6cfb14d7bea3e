"""Estimate very many trains, build the most promising, and keep the lightest."""

import math
from collections import Counter
from collections.abc import Callable

from gearengine.errors import InfeasibleError
from gearengine.gearbox.lightest.beam import Proposal, proposals
from gearengine.gearbox.lightest.capacity import Capacity
from gearengine.gearbox.lightest.estimate import Estimate
from gearengine.gearbox.lightest.plans import Planner
from gearengine.gearbox.search.neighbors import tooth_sum
from gearengine.gearbox.search.problem import Clock, TrainProblem
from gearengine.gearbox.service.design import ServedBox
from gearengine.gearbox.synthesis import Choice
from gearengine.gearbox.train import Train
from gearengine.geometry.modules import standard_modules

FINALISTS = 24
"""Trains that are built in full, beyond the alternatives asked for."""

MOST_PLANS = 16
"""Diagrams that are searched, once some have given trains."""

EXTRA_TEETH = 24
"""By so much may a stage's tooth sum exceed the largest in the reference, at the least."""

MODULE_RANGE = (0.4, 1.6)
"""Times the smallest and the largest module in the reference."""

SIBLING_HANDICAP = 0.01
"""The estimate is rough, so a train counts as this much heavier for each like it that is built."""


def lightest(
    problem: TrainProblem,
    reference: Choice[ServedBox],
    build: Callable[[Train], ServedBox],
    clock: Clock,
    count: int = 1,
) -> list[Choice[ServedBox]]:
    """The `count` lightest boxes found, `reference` among the rivals. Nothing proves them best.

    `build` raises `InfeasibleError` to refuse a train. If many are refused, more are tried.
    """
    wanted = FINALISTS + count - 1
    built = {reference.train: reference}
    for proposal in ranked_proposals(problem, reference.built, clock, 2 * wanted):
        if len(built) > wanted or clock.expired(empty_handed=False):
            break
        if proposal.train not in built:
            try:
                box = build(proposal.train)
            except InfeasibleError:
                continue
            built[proposal.train] = Choice(proposal.train, proposal.diagram, box)
    return sorted(built.values(), key=lambda choice: choice.built.box.mass)[:count]


def ranked_proposals(
    problem: TrainProblem, reference: ServedBox, clock: Clock, count: int
) -> list[Proposal]:
    """Up to `count` trains that keep the limits on teeth and speed error, most promising first."""
    planner = _planner(problem, reference)
    found: list[Proposal] = []
    for number, plan in enumerate(sorted(planner.plans(clock), key=lambda plan: plan.hope)):
        if found and (number >= MOST_PLANS or plan.hope > found[:count][-1].mass):
            break
        if number >= 4 * MOST_PLANS or clock.expired(empty_handed=False):
            break
        found = sorted([*found, *proposals(planner, plan, 2 * count)], key=lambda one: one.mass)
    siblings: Counter[object] = Counter()
    handicapped = []
    for proposal in found:
        kind = proposal.diagram, proposal.train.stages[-1]
        handicapped.append((proposal.mass * (1 + SIBLING_HANDICAP * siblings[kind]), proposal))
        siblings[kind] += 1
    return [proposal for _, proposal in sorted(handicapped, key=lambda one: one[0])[:count]]


def _planner(problem: TrainProblem, reference: ServedBox) -> Planner:
    box, service = reference.box, reference.service
    assert service.power is not None
    low, high = MODULE_RANGE[0] * min(box.modules), MODULE_RANGE[1] * max(box.modules)
    standard = [m for m in standard_modules(second_choice=True) if low <= m <= high]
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
    spare = max(map(tooth_sum, reference.train.stages)) + EXTRA_TEETH - 2 * fewest
    return Planner(problem, estimate, service.base_speed, max(spare, EXTRA_TEETH))
