"""The thesis's way to tooth counts: quick to state, but with no proof and no guarantee.

The unknowns are the teeth of one reference pair per stage; the other pairs share its tooth sum
and take the nearest ratios. For each diagram the interior penalty method solves this in real
numbers, and integer goal programming then starts from multiples of that answer.
"""

from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from gearengine.arrays import Floats
from gearengine.solvers.pattern import Steps, goal_programming
from gearengine.solvers.penalty import interior_penalty
from gearengine.solvers.problem import Problem, Variable
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.search.families import log_targets, sharing_sites, stage_ranges
from gearengine.synthesis.gearbox.search.leaves import centered
from gearengine.synthesis.gearbox.search.logs import NOISE
from gearengine.synthesis.gearbox.search.neighbors import room_between, sharings, tooth_sum
from gearengine.synthesis.gearbox.search.problem import Clock, Found, StageRules, TrainProblem
from gearengine.synthesis.gearbox.search.shortlist import Ranking, Shortlist
from gearengine.synthesis.gearbox.train import SharedGear, Stage, Train

STARTS = 256
TOOTH = 0.1
"""What a missing tooth weighs, beside a percent of speed error."""


@dataclass(frozen=True)
class _Model:
    """One diagram as a problem for the general solvers."""

    problem: TrainProblem
    diagram: Diagram
    ranking: Ranking
    targets: tuple[float, list[Floats], Floats]

    def posed(self, *, integer: bool) -> Problem:
        variables = tuple(
            Variable(
                f"stage {number} {role}", *(rules.teeth if not rules.pairs else (0, 0)), integer
            )
            for number, rules in enumerate(self.problem.stages, 1)
            for role in ("driver", "driven")
        )
        return Problem(variables, partial(self.score, integer))

    def teeth(self, points: Floats, *, integer: bool) -> list[tuple[Floats, Floats]]:
        """Per stage, drivers and driven gears of shape (points, pairs), slowest pair first."""
        stages = []
        for index, (rules, ideal) in enumerate(
            zip(self.problem.stages, self.targets[1], strict=True)
        ):
            if rules.pairs:
                given = np.array(sorted(rules.pairs, key=lambda pair: pair[0] / pair[1]), float)
                drivers, driven = np.tile(given.T[:, None], (1, len(points), 1))
            else:
                driver, mate = points[:, 2 * index, None], points[:, 2 * index + 1, None]
                total = np.clip(driver + mate, rules.tooth_sums[0], rules.tooth_sums[-1])
                drivers = total / (1 + mate / driver * np.exp(-ideal))
                drivers = np.rint(drivers) if integer else drivers
                driven = total - drivers
            stages.append((drivers, driven))
        return stages

    def errors(self, stages: list[tuple[Floats, Floats]]) -> tuple[Floats, Floats]:
        """The belt's ratio, and the worst speed error in percent."""
        base, ideals, unevenness = self.targets
        logs = np.full((len(stages[0][0]), 1), -base)
        for (drivers, driven), ideal in zip(stages, ideals, strict=True):
            stray = np.log(drivers / driven) - ideal
            logs = (logs[:, :, None] + stray[:, None, :]).reshape(len(logs), -1)
        logs = logs - unevenness.ravel()
        return centered(self.problem.belt, logs.min(axis=1), logs.max(axis=1))

    def score(self, integer: bool, points: Floats) -> tuple[Floats, Floats]:
        problem, stages = self.problem, self.teeth(points, integer=integer)
        error = self.errors(stages)[1]
        sums = [(drivers + driven).max(axis=1) for drivers, driven in stages]
        margins = [problem.speed_error - error]
        for rules, stage in zip(problem.stages, stages, strict=True):
            margins += [] if rules.pairs else _stage_margins(rules, *stage)
        for site, (first, second) in enumerate(pairwise(stages) if problem.shaft_room else ()):
            room = room_between(
                (problem.stages[site], problem.stages[site + 1]),
                (sums[site], sums[site + 1]),
                first[1].max(axis=1),
                second[0].max(axis=1),
            )
            margins.append(TOOTH * (room - problem.shaft_room).clip(max=1e3))
        if problem.shared_gears and integer:
            margins.append(-TOOTH * self._teeth_from_sharing(stages))
        objective = error if self.ranking is Ranking.SPEED_ERROR and integer else np.sum(sums, 0)
        return objective, np.column_stack(margins) + NOISE

    def _teeth_from_sharing(self, stages: list[tuple[Floats, Floats]]) -> Floats:
        count, nearest = self.problem.shared_gears, np.full(len(stages[0][0]), 1e3)
        for site in sharing_sites(self.problem):
            assert site is not None
            gaps = np.abs(stages[site][1][:, :, None] - stages[site + 1][0][:, None, :])
            if min(gaps.shape[1:]) >= count:
                nearest = np.minimum(nearest, np.sort(gaps.min(axis=2))[:, :count].sum(axis=1))
        return nearest

    def found(self, point: Floats) -> list[Found]:
        teeth = self.teeth(point[None], integer=True)
        belt, error = (float(value[0]) for value in self.errors(teeth))
        stages = tuple(
            Stage(
                rules.pairs
                or tuple((int(a), int(b)) for a, b in zip(drivers[0], driven[0], strict=True)),
                rules.module,
                rules.center_distance,
            )
            for rules, (drivers, driven) in zip(self.problem.stages, teeth, strict=True)
        )
        lowest = np.cumsum(np.log([belt, *(a[0, 0] / b[0, 0] for a, b in teeth[:-1])]))
        shared: list[tuple[SharedGear, ...]] = [
            gears
            for site in sharing_sites(self.problem)
            for gears in (
                [()] if site is None else sharings(stages, site, self.problem.shared_gears)
            )
        ]
        speed, total = self.problem.motor_speed * belt, sum(map(tooth_sum, stages))
        return [
            Found(Train(speed, stages, gears), self.diagram, total, error, float(lowest.sum()))
            for gears in shared
        ]


def pattern_trains(problem: TrainProblem, ranking: Ranking, clock: Clock, seed: int) -> list[Found]:
    """The train that the pattern search reaches in each diagram, best first."""
    shortlist = Shortlist(ranking, len(problem.diagrams), problem.speed_error / 100)
    random = np.random.default_rng(seed)
    for diagram in problem.diagrams:
        if clock.expired(empty_handed=not shortlist.trains):
            break
        if not stage_ranges(problem, diagram)[1]:
            continue
        model = _Model(problem, diagram, ranking, log_targets(problem, diagram))
        real, whole = model.posed(integer=False), model.posed(integer=True)
        relaxed = interior_penalty(real, seed=seed, starts=4, rounds=2, steps=Steps(0.1, 0.004, 20))
        largest = 4.0 if ranking is Ranking.SPEED_ERROR else 2.0
        starts = relaxed.point * random.uniform(1, largest, (STARTS, len(problem.stages))).repeat(
            2, 1
        )
        best = goal_programming(whole, starts=starts, steps=Steps(first=0.02))
        if best.feasible:
            shortlist.add(model.found(best.point))
    return shortlist.trains


def _stage_margins(rules: StageRules, drivers: Floats, driven: Floats) -> list[Floats]:
    margins = [
        TOOTH * (np.minimum(drivers[:, 0], driven[:, -1]) - rules.teeth[0]),
        TOOTH * (rules.teeth[1] - np.maximum(drivers[:, -1], driven[:, 0])),
        10 * np.log(drivers[:, 0] / driven[:, 0] / rules.ratio[0]),
        10 * np.log(rules.ratio[1] * driven[:, -1] / drivers[:, -1]),
    ]
    if drivers.shape[1] > 1:
        margins.append(TOOTH * (np.diff(drivers).min(axis=1) - 1))
    if drivers.shape[1] == 3:
        margins.append(TOOTH * (drivers[:, 2] - drivers[:, 1] - rules.cluster_difference))
    return margins
