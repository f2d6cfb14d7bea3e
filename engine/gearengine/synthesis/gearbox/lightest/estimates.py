"""Each speed diagram with its stages' candidates, and the least mass that it might reach."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Floats, Ints
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.lightest.mass_model import MassModel, StageSlot
from gearengine.synthesis.gearbox.lightest.width_table import bracket
from gearengine.synthesis.gearbox.search.candidates import Candidates, stage_candidates
from gearengine.synthesis.gearbox.search.families import StageTarget, families
from gearengine.synthesis.gearbox.search.log_errors import error_window
from gearengine.synthesis.gearbox.search.problem import Clock, TrainProblem

MOST_CANDIDATES = 2500
"""Kept of one stage: of those with nearly the same ratio and tooth sum, the most accurate."""

CELL = 0.04
"""Of log speed, in the tables of what the stages still to come will weigh."""

INFINITE_MASS = 1e9
"""kg: stands for infinity where masses are interpolated."""


@dataclass(frozen=True, eq=False)
class StageEstimate:
    """A stage's candidates in a diagram, with each one's lowest log ratio and estimated mass.

    `masses` (candidates, speed nodes) has log masses at the best module. `ahead` is the least mass
    of the stages after it, by the cell of its driven shaft's speed.
    """

    slot: StageSlot
    candidates: Candidates
    ratios: Floats
    masses: Floats
    ahead: Floats


@dataclass(frozen=True, eq=False)
class DiagramEstimate:
    """A diagram's stages, and its least mass with no regard to speed errors or room for shafts.

    `errors` has each shift position's log error before any stage, the first one slowest.
    """

    diagram: Diagram
    stages: tuple[StageEstimate, ...]
    errors: Floats
    sharing: int | None
    least_mass: float


class Estimator:
    """Estimates a problem's diagrams, with stages of up to `spare` teeth more than their fewest."""

    def __init__(
        self, problem: TrainProblem, model: MassModel, base_speed: float, spare: int
    ) -> None:
        self.problem, self.model, self.spare = problem, model, spare
        self.base_speed = base_speed
        self.nodes = model.table.speeds
        self.cells = np.arange(self.nodes[0], self.nodes[-1] + CELL, CELL)
        self._known_candidates: dict[StageTarget, Candidates] = {}
        self._masses: dict[tuple[StageTarget, StageSlot], tuple[Floats, Floats, Floats]] = {}

    def cell(self, speed: Floats) -> Ints:
        """The index of the nearest cell to each log speed."""
        return np.clip(np.rint((speed - self.cells[0]) / CELL), 0, len(self.cells) - 1).astype(int)

    def diagrams(self, clock: Clock) -> Iterator[DiagramEstimate]:
        """The model of each diagram in which every stage has candidates, while time lasts."""
        seen = set()
        for family in families(self.problem):
            if not all(len(self._candidates(member)) for member in family.members):
                continue
            for order, diagram in zip(family.orders, family.diagrams, strict=True):
                sharing = family.sharing_stage(order)
                if clock.expired(nothing_found=False):
                    return
                if (diagram, sharing) not in seen:
                    seen.add((diagram, sharing))
                    errors = -family.unevenness.transpose(order).ravel() - family.base
                    errors = errors if family.unevenness.any() else errors[:1]
                    yield self._estimate(
                        diagram, [family.members[i] for i in order], errors, sharing
                    )

    def _estimate(
        self, diagram: Diagram, members: list[StageTarget], errors: Floats, sharing: int | None
    ) -> DiagramEstimate:
        motor = math.log(self.problem.motor_speed)
        slowest = motor - float(errors[0])
        reach = max(map(abs, error_window(self.problem.speed_error / 100))) + CELL / 2
        ahead = np.where(np.abs(self.cells - slowest) <= reach, 0.0, INFINITE_MASS)
        spreads = np.cumsum([0.0, *(member.ideal[-1] for member in members)])
        # The log of the base speed over the fastest output that a shaft's lowest speed leads to.
        below = math.log(max(self.base_speed, 1e-9)) - (slowest + spreads[-1] - spreads)
        stages: list[StageEstimate] = []
        for number, member in reversed(list(enumerate(members))):
            slot = StageSlot(
                number,
                member.rules,
                tuple(_derating(below[number] + member.ideal[-1] - own) for own in member.ideal),
                (_derating(below[number]), _derating(below[number + 1])),
            )
            ratios, masses, by_cell = self._stage_masses(member, slot)
            optimistic = np.minimum(ahead, np.minimum(np.roll(ahead, 1), np.roll(ahead, -1)))
            stages.insert(
                0, StageEstimate(slot, self._candidates(member), ratios, masses, optimistic)
            )
            steps = np.unique(np.rint(ratios / CELL)).astype(int)
            onward = np.clip(np.arange(len(self.cells)) + steps[:, None], 0, len(self.cells) - 1)
            ahead = (by_cell + optimistic[onward]).min(axis=0)
        first, last = self.cell(motor + np.log(self.problem.belt))
        return DiagramEstimate(
            diagram, tuple(stages), errors, sharing, float(ahead[first : last + 1].min())
        )

    def _stage_masses(self, member: StageTarget, slot: StageSlot) -> tuple[Floats, Floats, Floats]:
        """Each candidate's lowest log ratio and its masses; and the least by ratio and speed."""
        if (member, slot) not in self._masses:
            own = self._candidates(member)
            ratios = np.log(own.drivers[:, 0] / own.driven[:, 0])
            columns = [
                self.model.stage(slot, own.drivers, own.driven, np.full(len(own), speed))
                for speed in self.nodes
            ]
            masses = np.log(np.minimum(np.min(columns, axis=2).T, INFINITE_MASS))
            steps, groups = np.unique(np.rint(ratios / CELL), return_inverse=True)
            least = np.full((len(steps), len(self.nodes)), np.inf)
            np.minimum.at(least, groups, masses)
            below, share = bracket(self.nodes, self.cells)
            by_cell = np.exp(least[:, below] * (1 - share) + least[:, below + 1] * share)
            self._masses[member, slot] = ratios, masses, by_cell
        return self._masses[member, slot]

    def _candidates(self, member: StageTarget) -> Candidates:
        if member not in self._known_candidates:
            least, most = error_window(self.problem.speed_error / 100)
            self._known_candidates[member] = _thinned(
                stage_candidates(member, most - least, self.spare)
            )
        return self._known_candidates[member]


def _derating(excess: float) -> float:
    return round(max(float(excess), 0.0), 2)


def _thinned(candidates: Candidates) -> Candidates:
    """At most `MOST_CANDIDATES`: of those with nearly the same ratio and tooth sum, the best."""
    rows, cell = np.arange(len(candidates)), 0.002
    while len(rows) > MOST_CANDIDATES:
        order = candidates.by_width[0]
        keys = np.floor(candidates.low / cell).astype(np.int64) * 4096 + candidates.tooth_sum
        rows = np.sort(order[np.unique(keys[order], return_index=True)[1]])
        cell *= 1.4
    return Candidates(candidates.drivers[rows], candidates.driven[rows], candidates.deviation[rows])
