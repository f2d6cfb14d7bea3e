"""The goal `quiet`: the modifications of a pair's flanks that give the least transmission error.

Both gears get the same tip relief. The pinion alone is crowned and corrected.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from gearengine.arrays import Floats
from gearengine.findings import ROUND_OFF, Finding, Limit
from gearengine.gears.cylindrical.limits import TIP_THICKNESS, PairBounds
from gearengine.gears.cylindrical.outline import junction
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions
from gearengine.rating.contact.deviations import Deviations
from gearengine.rating.contact.figures import NOTABLE_LOAD
from gearengine.rating.rate import rate, safety_limits
from gearengine.rating.sheet import RatingRequest
from gearengine.solvers.evolution import evolution
from gearengine.solvers.problem import Problem, Variable
from gearengine.synthesis.contact import ContactCase
from gearengine.synthesis.pair.flank_trials import FlankOutcome, FlankTrials
from gearengine.synthesis.pair.goal import GoalResult, Ranges, no_design
from gearengine.synthesis.pair.requirements import margins

QUIET = "quiet"
OPEN = (-math.inf, math.inf)
QUIET_RANGES: Ranges = dict.fromkeys(
    ("tip_relief", "tip_relief_length", "crowning", "helix_correction"), OPEN
)
"""An `OPEN` range follows from the load and the accuracy class."""

OF_BOTH = ("tip_relief", "tip_relief_length")
DECIMALS = {"tip_relief_length": 3}
"""Of a mm, as drawings show them. The amounts have four."""

MEMBERS, GENERATIONS = 24, 40
SCAN: dict[str, Sequence[float]] = {
    "tip_relief": (0.45, 0.7),
    "tip_relief_length": [step / 39 for step in range(40)],
    "crowning": (0.95,),
    "helix_correction": (0.5,),
}
"""Shares of each range that are tried first. Good lengths lie in narrow valleys, easily missed."""

KEPT_LOAD = 0.8 * NOTABLE_LOAD
"""What a corner or an edge may bear in the search, whose coarser slices may read a little low."""

MOST_CROWNING = 1.1
"""Of the crowning that frees the edges. More only raises the pressure at mid-face."""

LEAST_CORRECTION = 0.001
"""mm. A smaller gap across the face is left to the crowning."""

AIM, SHORTFALL_WEIGHT = 0.25, 4.0
"""At one torque, what a spur pair's error exceeds this share of the unmodified by, counts extra."""

PRESSURE_EXPONENT = 20
"""A pressure 3.5 % above what the flanks may bear counts like twice the error."""

NEAR_THE_AIM, ERROR_SHARES = 0.29, (0.5, 0.1)
"""Above this share, the search is repeated for these shares of the errors of make."""

OBJECTIVE = "the transmission error in µm, as drawn and with errors of make, with penalties"


def with_relief(asked: RatingRequest, pair: Pair) -> RatingRequest:
    """The request to rate the tip relief that the pair has."""
    return asked.stating(tip_relief=tuple(1000 * gear.tip_relief for gear in pair.gears))


def without_idle_relief(warnings: Sequence[Finding]) -> tuple[Finding, ...]:
    """The warnings but that a relief does nothing for K_v, which it was not chosen for."""
    return tuple(warning for warning in warnings if warning.code != "idle-relief")


@dataclass(frozen=True)
class QuietSearch:
    """The search for one mesh. It changes the modifications that `vary` names, and keeps the rest.

    With a `load`, no safety that the `conditions` require may break; one that is broken already,
    or that is to be `held`, may not fall. It allows for an `error_share` of the class's errors.
    """

    case: ContactCase
    vary: Ranges
    bounds: PairBounds
    conditions: Conditions
    load: Load | None
    held: bool = False
    error_share: float = 1.0

    def run(self, seed: int) -> GoalResult:
        """The best flanks. Raises `InfeasibleError` if none keep every limit.

        Under a light load, what the errors of make call for keeps a spur pair from its aim. Its
        flanks then allow for a share of those errors, with a warning.
        """
        if not self.variables:
            return GoalResult(self.pair, (), 0)
        first, names = self._best(seed), self.case.names
        left = self._error_left(first.pair)
        for share in ERROR_SHARES if self.aim < 1 and left > NEAR_THE_AIM else ():
            found = replace(self, error_share=share)._best(seed)
            if self._error_left(found.pair) <= NEAR_THE_AIM:
                text = (
                    f"{'/'.join(names)}: to keep the transmission error low, the flanks allow for "
                    f"only {100 * share:g} % of the errors of the tolerance class; use a finer one"
                )
                return replace(found, warnings=(Finding("errors not covered", names, text),))
        if left <= 1:
            return first
        text = (
            f"{'/'.join(names)}: flanks that stay sound under the errors of the tolerance class "
            "have more transmission error as drawn than unmodified ones; compare error_as_made"
        )
        return replace(first, warnings=(Finding("no quieter", names, text),))

    def _error_left(self, pair: Pair) -> float:
        """The transmission error of modified flanks as drawn, over that of the unmodified ones."""
        before = max(float(self._outcome_before.as_drawn), ROUND_OFF)
        return float(self.trials.outcome(pair).as_drawn) / before

    def _best(self, seed: int) -> GoalResult:
        problem = Problem(self.variables, self._score)
        shares = list(product(*(SCAN[variable.name] for variable in self.variables)))
        starts = problem.low + np.array(shares) * (problem.high - problem.low)
        best = evolution(problem, starts, seed=seed, members=MEMBERS, generations=GENERATIONS)
        if not best.feasible:
            limits = self._judge(best.point[None])[1]
            raise no_design([replace(x, value=np.ravel(x.value)[0]) for x in limits])
        chosen = self._chosen(best.point)
        return GoalResult(
            self._modified({name: float(value) for name, value in chosen.items()}),
            tuple((variable, float(chosen[variable.name])) for variable in self.variables),
            best.evaluations,
            OBJECTIVE,
            best.history,
        )

    @property
    def pair(self) -> Pair:
        return self.case.elastic.pair

    @cached_property
    def trials(self) -> FlankTrials:
        allowed = Deviations.allowed(self.pair, self.conditions)
        return FlankTrials(self.case, Deviations(*(self.error_share * error for error in allowed)))

    @cached_property
    def allowed_pressure(self) -> float:
        """Just under what the flanks may bear, scaled from the rated torque to the greatest.

        There is no such bound if unmodified flanks exceed it too.
        """
        if self.case.allowed is None:
            return math.inf
        torque, pressure = self.case.allowed
        allowed = 0.99 * pressure * math.sqrt(self.trials.torques[-1] / torque)
        return allowed if self._outcome_before.pressure < allowed else math.inf

    @property
    def aim(self) -> float:
        """The share of the unmodified pair's error that the flanks as drawn should stay below."""
        return AIM if len(self.trials.torques) == 1 and not self.pair.overlap_ratio else 1.0

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        pair, (tilt, slope) = self.pair, self.trials.deviations
        width, path = float(pair.pinion.helix_width) / 1000, float(pair.path_of_contact)
        tilts = (flank.at(self.trials.torques) for flank in self.case.flanks)
        gaps = [0.0, *(width * np.hstack(list(tilts))).tolist()]
        across = tilt * width + max(map(abs, gaps))
        flank = min(float(gear.tip_roll) - junction(gear).roll for gear in pair.gears)
        is_corrected = max(map(abs, gaps)) >= LEAST_CORRECTION and not pair.pinion.herringbone
        usual = {
            "tip_relief": (0.0, 2.5 * self.trials.approach + 1.5 * slope * path + across / 2),
            "tip_relief_length": (0.01 * path, min(0.7 * path, 0.9 * flank)),
            "crowning": (0.0, MOST_CROWNING * self._crowning_for(across / width)),
            "helix_correction": (-max(gaps), -min(gaps)) if is_corrected else (0.0, 0.0),
        }
        if "tip_relief" not in self.vary and not any(gear.tip_relief for gear in pair.gears):
            usual["tip_relief_length"] = (0.0, 0.0)
        ranges = {
            name: [round(end, DECIMALS.get(name, 4)) + 0.0 for end in usual[name]]
            if ends == OPEN
            else ends
            for name, ends in self.vary.items()
        }
        return tuple(Variable(name, *ends) for name, ends in ranges.items() if any(ends))

    def _crowning_for(self, tilt: float) -> float:
        """The pinion's crowning, in mm, at which a tilt in mrad loads no end more than the middle.

        It is a parabola over the pinion's own face, which may reach beyond the one that bears.
        """
        starts, ends = self.case.elastic.helices[:, 0].T
        own_half, half = (ends[0] - starts[0]) / 2, (ends.min() - starts.max()) / 2
        off_center = abs(starts[0] + own_half - starts.max() - half)
        return float(tilt / 1000 * own_half**2 / max(half - 2 * off_center, half / 4))

    def _chosen(self, points: Floats) -> dict[str, Any]:
        """Each variable's values, as they would be drawn, from the last axis of the points."""
        return {
            v.name: points[..., n].round(DECIMALS.get(v.name, 4)) + 0.0
            for n, v in enumerate(self.variables)
        }

    def _modified(self, chosen: dict[str, Any]) -> Pair:
        of_both = {name: values for name, values in chosen.items() if name in OF_BOTH}
        pinion, wheel = replace(self.pair.pinion, **chosen), replace(self.pair.wheel, **of_both)
        return replace(self.pair, pinion=pinion, wheel=wheel)

    def _score(self, points: Floats) -> tuple[Floats, Floats]:
        errors, limits = self._judge(points)
        return errors, margins(limits, len(points))

    def _judge(self, points: Floats) -> tuple[Floats, list[Limit]]:
        """The objective of each point, and its limits."""
        found = self.trials.outcome(self._modified(self._chosen(points[:, *[None] * 5])))
        before, names = self._outcome_before, self.case.names
        shortfall = np.maximum(found.as_drawn - self.aim * before.as_drawn, 0.0)
        error = (found.as_drawn + found.as_made) / 2 + SHORTFALL_WEIGHT * shortfall
        error *= np.maximum(found.pressure_as_made / before.pressure_as_made, 1.0) ** 2
        error *= np.maximum(found.pressure / self.allowed_pressure, 1.0) ** PRESSURE_EXPONENT
        return error, [
            Limit("load on a tip's corner", names, found.tip_load, KEPT_LOAD, upper=True),
            Limit("extra load on an edge", names, found.edge_load, KEPT_LOAD, upper=True),
            *self._kept(self._modified(self._chosen(points))),
        ]

    @cached_property
    def _outcome_before(self) -> FlankOutcome:
        return self.trials.outcome(self.pair)

    def _kept(self, pair: Pair) -> list[Limit]:
        """The limits of modified pairs, with the bounds that they must keep."""
        kept = []
        for limit, before in zip(self._limits(pair), self._limits_before, strict=True):
            if limit.name == TIP_THICKNESS:
                kept += [limit] if before.met else []
            elif self.held or not before.met:
                slack = ROUND_OFF if limit.upper else -ROUND_OFF
                kept.append(replace(limit, bound=before.value + slack))
            else:
                kept.append(limit)
        return kept

    @cached_property
    def _limits_before(self) -> list[Limit]:
        return self._limits(self.pair)

    def _limits(self, pair: Pair) -> list[Limit]:
        names, least = self.case.names, self.bounds.tip_thickness
        limits = [
            Limit(TIP_THICKNESS, name, gear.tip_thickness / gear.module, least, "modules")
            for name, gear in zip(names, pair.gears, strict=True)
        ]
        if self.load:
            conditions = with_relief(RatingRequest(self.conditions), pair).conditions
            limits += safety_limits(rate(pair, self.load, conditions), conditions, names)
        return limits
