"""Diagrams that differ only in the order of their stages give the same speeds: one family."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, permutations, product

import numpy as np

from gearengine.arrays import Floats
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.search.log_errors import NOISE, error_window, on_grid
from gearengine.synthesis.gearbox.search.problem import StageRules, TrainProblem


@dataclass(frozen=True)
class StageTarget:
    """A stage's rules and ideal ratios, wherever it stands in the train.

    `ideal` holds its log ratios, but for a common constant. Pair j may deviate from its ideal by
    `allowance[j][i]` more than pair i, plus the window of error.
    """

    rules: StageRules
    ideal: tuple[float, ...]
    allowance: tuple[tuple[float, ...], ...]


@dataclass(frozen=True, eq=False)
class DiagramFamily:
    """The `members` that some diagrams have in common, and their order in each of them.

    A position's log target, over the motor speed, is its members' ideals plus `base` plus its entry
    in `unevenness`, which has one axis per member and is zero for a geometric series. With shared
    gears, `link` indexes the two members that share them, in order.
    """

    members: tuple[StageTarget, ...]
    base: float
    unevenness: Floats
    orders: tuple[tuple[int, ...], ...]
    diagrams: tuple[Diagram, ...]
    link: tuple[int, int] | None

    def sharing_stage(self, order: tuple[int, ...]) -> int | None:
        """The stage that shares gears with the next in one of the orders; None if none does."""
        return order.index(self.link[0]) if self.link else None

    def initial_errors(self, order: Sequence[int]) -> Floats:
        """Each shift position's log error before any stage; only one if all are alike."""
        errors = -self.unevenness.transpose(order).ravel() - self.base
        return errors if self.unevenness.any() else errors[:1]


def families(problem: TrainProblem) -> list[DiagramFamily]:
    """The families of a problem's diagrams, but for those that the limits on ratio rule out."""
    count = len(problem.stages)
    kinds = [problem.stages.index(rules) for rules in problem.stages]
    groups: dict[object, list[tuple[Diagram, list[int], int | None]]] = defaultdict(list)
    for diagram, sharing in product(problem.diagrams, sharing_stages(problem)):
        if sharing is not None and min(diagram.sizes[sharing : sharing + 2]) < problem.shared_gears:
            continue
        places = diagram.places
        labels = [
            (
                0 if sharing is None else {sharing: 1, sharing + 1: 2}.get(slot, 0),
                diagram.sizes[slot],
                tuple(places.swapaxes(slot, -1)[(0,) * (count - 1)].tolist()),
                kinds[slot],
            )
            for slot in range(count)
        ]
        slots = sorted(range(count), key=labels.__getitem__)
        key = (tuple(labels[slot] for slot in slots), places.transpose(slots).tobytes())
        groups[key].append((diagram, slots, sharing))
    found = (_family(problem, group) for group in groups.values())
    return [family for family in found if _within_reach(problem, family)]


def sharing_stages(problem: TrainProblem) -> list[int | None]:
    """The stages that may share gears with the next one; [None] if none are to."""
    if not problem.shared_gears:
        return [None]
    return [
        sharing
        for sharing, (first, second) in enumerate(pairwise(problem.stages))
        if len({first.module, second.module} - {None}) < 2
        and not (first.helix_angle or second.helix_angle)
    ]


def log_targets(problem: TrainProblem, diagram: Diagram) -> tuple[float, list[Floats], Floats]:
    """The log targets split into a base, each stage's ideal log ratios, and what is left over.

    A surplus speed's target is where the other speeds put it.
    """
    logs = np.log(np.divide(problem.targets, problem.motor_speed))
    step = on_grid((logs[-1] - logs[0]) / max(len(logs) - 1, 1))
    places = diagram.places
    wanted = (places >= 0) & (places < len(logs))
    if diagram.ranks:
        step = 0.0
    base = float(on_grid(logs[0]) - diagram.below * step)
    ideals = [gap * step * np.arange(n) for n, gap in zip(diagram.sizes, diagram.gaps, strict=True)]
    rest = logs[places[wanted]] - on_grid(logs[0]) - step * places[wanted]
    unevenness = np.zeros(diagram.sizes)
    if np.abs(rest).max() > NOISE / 2:
        pairs = np.argwhere(wanted).T
        uses = np.hstack([np.eye(n)[pair] for n, pair in zip(diagram.sizes, pairs, strict=True)])
        fit = on_grid(np.linalg.lstsq(uses, rest)[0])
        parts = np.split(fit, np.cumsum(diagram.sizes)[:-1])
        ideals = [ideal + part - part[0] for ideal, part in zip(ideals, parts, strict=True)]
        base += float(sum(part[0] for part in parts))
        unevenness[wanted] = on_grid(rest - uses @ fit)
    return base, ideals, unevenness


def stage_ranges(problem: TrainProblem, diagram: Diagram) -> tuple[list[Floats], bool]:
    """Each stage's ideal log ratios, and whether their ranges could fit the limits on ratio."""
    _, ideals, unevenness = log_targets(problem, diagram)
    least, most = error_window(problem.speed_error / 100)
    slack = most - least + np.ptp(unevenness)
    return ideals, all(
        rules.pairs is not None or ideal[-1] - slack <= np.log(rules.ratio[1] / rules.ratio[0])
        for rules, ideal in zip(problem.stages, ideals, strict=True)
    )


def _family(
    problem: TrainProblem, group: list[tuple[Diagram, list[int], int | None]]
) -> DiagramFamily:
    diagram, slots, sharing = group[0]
    base, ideals, unevenness = log_targets(problem, diagram)
    members = tuple(
        StageTarget(
            problem.stages[slot], tuple(ideals[slot].tolist()), _allowance(unevenness, slot)
        )
        for slot in slots
    )
    link = None if sharing is None else (slots.index(sharing), slots.index(sharing + 1))
    # Single pairs under equal rules are interchangeable; the search lists them in one order only.
    swaps = [
        swap
        for swap in permutations(range(len(members)))
        if all(
            new == old or interchangeable(members, link, old, new) for old, new in enumerate(swap)
        )
    ]
    by_order = {
        tuple(swap[places.index(slot)] for slot in range(len(members))): other
        for other, places, _ in group
        for swap in swaps
    }
    orders, diagrams = tuple(by_order), tuple(by_order.values())
    return DiagramFamily(members, base, unevenness.transpose(slots), orders, diagrams, link)


def _within_reach(problem: TrainProblem, family: DiagramFamily) -> bool:
    """Whether the limits on ratio alone let the slowest and the fastest speed be reached."""
    slowest, fastest = np.log(problem.belt) + sum(
        np.log(member.rules.ratio_range) - (0, member.ideal[-1]) for member in family.members
    )
    least, most = error_window(problem.speed_error / 100)
    ends = family.base + family.unevenness.ravel()[[0, -1]]
    return bool(slowest - ends[0] <= most and fastest - ends[1] >= least)


def interchangeable(
    members: tuple[StageTarget, ...], link: tuple[int, int] | None, one: int, other: int
) -> bool:
    """Whether two members are single pairs that can change places."""
    alike = len(members[one].ideal) == 1 and members[one] == members[other]
    return alike and not {one, other} & set(link or ())


def _allowance(unevenness: Floats, axis: int) -> tuple[tuple[float, ...], ...]:
    rows = np.moveaxis(unevenness, axis, 0).reshape(unevenness.shape[axis], -1)
    return tuple(map(tuple, (rows[:, None] - rows[None, :]).min(axis=2).tolist()))
