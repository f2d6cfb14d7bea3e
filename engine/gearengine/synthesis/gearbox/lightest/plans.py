"""Each speed diagram with its stages' candidates, and the least mass that it might reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Floats
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.lightest.capacity import between
from gearengine.synthesis.gearbox.lightest.estimate import Estimate, Place
from gearengine.synthesis.gearbox.search.candidates import Candidates, Whole, stage_candidates
from gearengine.synthesis.gearbox.search.families import Member, families
from gearengine.synthesis.gearbox.search.logs import error_window
from gearengine.synthesis.gearbox.search.problem import Clock, TrainProblem

MOST_CANDIDATES = 2500
"""Kept of one stage: of those with nearly the same ratio and tooth sum, the most accurate."""

CELL = 0.04
"""Of log speed, in the tables of what the stages still to come will weigh."""

NEVER = 1e9
"""kg: stands for infinity where masses are interpolated."""


@dataclass(frozen=True, eq=False)
class Level:
    """A stage in a diagram. `masses` (candidates, speed nodes) has log masses at the best module.

    `ahead` is the least mass of the stages after it, by the cell of its driven shaft's speed.
    """

    place: Place
    candidates: Candidates
    ratios: Floats
    masses: Floats
    ahead: Floats


@dataclass(frozen=True, eq=False)
class Plan:
    """`errors` has each shift position's log error before any stage, the first one slowest.

    `hope` is its least mass with no regard to speed errors, or to room between stages.
    """

    diagram: Diagram
    levels: tuple[Level, ...]
    errors: Floats
    site: int | None
    hope: float


class Planner:
    """Plans for a problem, with stages of up to `spare` teeth more than their fewest."""

    def __init__(
        self, problem: TrainProblem, estimate: Estimate, base_speed: float, spare: int
    ) -> None:
        self.problem, self.estimate, self.spare = problem, estimate, spare
        self.base_speed = base_speed
        self.nodes = estimate.capacity.speeds
        self.cells = np.arange(self.nodes[0], self.nodes[-1] + CELL, CELL)
        self._stock: dict[Member, Candidates] = {}
        self._masses: dict[tuple[Member, Place], tuple[Floats, Floats, Floats]] = {}

    def cell(self, speed: Floats) -> Whole:
        return np.clip(np.rint((speed - self.cells[0]) / CELL), 0, len(self.cells) - 1).astype(int)

    def plans(self, clock: Clock) -> Iterator[Plan]:
        seen = set()
        for family in families(self.problem):
            if not all(len(self._candidates(member)) for member in family.members):
                continue
            for order, diagram in zip(family.orders, family.diagrams, strict=True):
                site = order.index(family.link[0]) if family.link else None
                if clock.expired(empty_handed=False):
                    return
                if (diagram, site) not in seen:
                    seen.add((diagram, site))
                    errors = -family.unevenness.transpose(order).ravel() - family.base
                    errors = errors if family.unevenness.any() else errors[:1]
                    yield self._plan(diagram, [family.members[i] for i in order], errors, site)

    def _plan(
        self, diagram: Diagram, members: list[Member], errors: Floats, site: int | None
    ) -> Plan:
        motor = math.log(self.problem.motor_speed)
        slowest = motor - float(errors[0])
        reach = max(map(abs, error_window(self.problem.speed_error / 100))) + CELL / 2
        ahead = np.where(np.abs(self.cells - slowest) <= reach, 0.0, NEVER)
        spreads = np.cumsum([0.0, *(member.ideal[-1] for member in members)])
        # The log of the base speed over the fastest output that a shaft's lowest speed leads to.
        below = math.log(max(self.base_speed, 1e-9)) - (slowest + spreads[-1] - spreads)
        levels: list[Level] = []
        for number, member in reversed(list(enumerate(members))):
            place = Place(
                number,
                member.rules,
                tuple(_relief(below[number] + member.ideal[-1] - own) for own in member.ideal),
                (_relief(below[number]), _relief(below[number + 1])),
            )
            ratios, masses, by_cell = self._weighed(member, place)
            hopeful = np.minimum(ahead, np.minimum(np.roll(ahead, 1), np.roll(ahead, -1)))
            levels.insert(0, Level(place, self._candidates(member), ratios, masses, hopeful))
            steps = np.unique(np.rint(ratios / CELL)).astype(int)
            onward = np.clip(np.arange(len(self.cells)) + steps[:, None], 0, len(self.cells) - 1)
            ahead = (by_cell + hopeful[onward]).min(axis=0)
        first, last = self.cell(motor + np.log(self.problem.belt))
        return Plan(diagram, tuple(levels), errors, site, float(ahead[first : last + 1].min()))

    def _weighed(self, member: Member, place: Place) -> tuple[Floats, Floats, Floats]:
        """Each candidate's lowest log ratio and its masses; and the least by ratio and speed."""
        if (member, place) not in self._masses:
            own = self._candidates(member)
            ratios = np.log(own.drivers[:, 0] / own.driven[:, 0])
            columns = [
                self.estimate.stage(place, own.drivers, own.driven, np.full(len(own), speed))
                for speed in self.nodes
            ]
            masses = np.log(np.minimum(np.min(columns, axis=2).T, NEVER))
            steps, groups = np.unique(np.rint(ratios / CELL), return_inverse=True)
            least = np.full((len(steps), len(self.nodes)), np.inf)
            np.minimum.at(least, groups, masses)
            below, share = between(self.nodes, self.cells)
            by_cell = np.exp(least[:, below] * (1 - share) + least[:, below + 1] * share)
            self._masses[member, place] = ratios, masses, by_cell
        return self._masses[member, place]

    def _candidates(self, member: Member) -> Candidates:
        if member not in self._stock:
            least, most = error_window(self.problem.speed_error / 100)
            self._stock[member] = _thinned(stage_candidates(member, most - least, self.spare))
        return self._stock[member]


def _relief(excess: float) -> float:
    return round(max(float(excess), 0.0), 2)


def _thinned(candidates: Candidates) -> Candidates:
    rows, cell = np.arange(len(candidates)), 0.002
    while len(rows) > MOST_CANDIDATES:
        order = candidates.by_width[0]
        keys = np.floor(candidates.low / cell).astype(np.int64) * 4096 + candidates.tooth_sum
        rows = np.sort(order[np.unique(keys[order], return_index=True)[1]])
        cell *= 1.4
    return Candidates(candidates.drivers[rows], candidates.driven[rows], candidates.stray[rows])
