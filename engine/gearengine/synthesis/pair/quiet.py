"""The goal `quiet`: the modifications of a pair's flanks that give the least transmission error.

Both gears get the same tip relief. The pinion alone is crowned and corrected.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.findings import Finding, Limit
from gearengine.gears.cylindrical.limits import TIP_THICKNESS, PairBounds
from gearengine.gears.cylindrical.outline import junction
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions, FlankTilt
from gearengine.rating.contact.deviations import Deviations
from gearengine.rating.contact.figures import NOTABLE_LOAD, edge_load, face_loads
from gearengine.rating.contact.slices import Resolution, Slices
from gearengine.rating.rate import rate, safety_limits
from gearengine.rating.sheet import RatingRequest
from gearengine.solvers.evolution import evolution
from gearengine.solvers.problem import Problem, Variable
from gearengine.synthesis.contact import ContactCase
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

SPUR, HELICAL = Resolution(64, 16, 1e-3), Resolution(24, 24, 1e-3, 72)

KEPT_LOAD = 0.8 * NOTABLE_LOAD
"""What a corner or an edge may bear in the search, whose coarser slices may read a little low."""

MOST_CROWNING = 0.55
"""Of the misalignment. Half of it frees the edges; more only raises the pressure at mid-face."""

LEAST_CORRECTION = 0.001
"""mm. A smaller gap across the face is left to the crowning."""

AIM, SHORTFALL_WEIGHT = 0.25, 4.0
"""At one torque, what a spur pair's error exceeds this share of the unmodified by, counts extra."""

PRESSURE_EXPONENT = 20
"""A pressure 3.5 % above what the flanks may bear counts like twice the error."""

NEAR_THE_AIM, HELIX_SHARES = 0.29, (0.5, 0.1)
"""Above this share, the search is repeated for these shares of the helix error."""

OBJECTIVE = "the transmission error in µm, as drawn and with errors of make, with penalties"


class _Outcome(NamedTuple):
    """The greatest error at any torque in µm, without errors of make and as a mean with them.

    `pressure` is the highest without them. The others are the greatest that any torque and any
    error of make give.
    """

    as_drawn: Floats
    as_made: Floats
    pressure: Floats
    pressure_as_made: Floats
    tip_load: Floats
    edge_load: Floats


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
    or that is to be `held`, may not fall. It allows for a `helix_share` of the class's helix error.
    """

    case: ContactCase
    vary: Ranges
    bounds: PairBounds
    conditions: Conditions
    load: Load | None
    held: bool = False
    helix_share: float = 1.0

    def run(self, seed: int) -> GoalResult:
        """The best flanks. Raises `InfeasibleError` if none keep every limit.

        Under a light load, the crowning for a whole helix error keeps a spur pair from its aim.
        It is then crowned for less, with a warning.
        """
        if not self.variables:
            return GoalResult(self.pair, (), 0)
        first = self._best(seed)
        if self.aim == 1 or "crowning" not in self.vary or self._is_near_its_aim(first.pair):
            return first
        for share in HELIX_SHARES:
            if self._is_near_its_aim((found := replace(self, helix_share=share)._best(seed)).pair):
                text = (
                    f"{'/'.join(self.case.names)}: to keep the transmission error low, the "
                    f"crowning allows for only {100 * share:g} % of the helix error of the "
                    "tolerance class; align the teeth that well, or use a finer class"
                )
                return replace(found, warnings=(Finding("light crowning", self.case.names, text),))
        return first

    def _is_near_its_aim(self, pair: Pair) -> bool:
        return bool(self._outcome(pair).as_drawn <= NEAR_THE_AIM * self._outcome_before.as_drawn)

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
    def deviations(self) -> Deviations:
        allowed = Deviations.allowed(self.pair, self.conditions)
        return allowed._replace(tilt=self.helix_share * allowed.tilt)

    @cached_property
    def torques(self) -> Floats:
        """The least, the middle and the greatest, as the error is highest at an end of a range."""
        ordered = np.sort(self.case.torques)
        return np.unique(ordered[[0, len(ordered) // 2, -1]])

    @cached_property
    def allowed_pressure(self) -> float:
        """Just under what the flanks may bear, scaled from the rated torque to the greatest."""
        if self.case.allowed is None:
            return math.inf
        torque, pressure = self.case.allowed
        return 0.99 * pressure * math.sqrt(self.torques[-1] / torque)

    @property
    def aim(self) -> float:
        """The share of the unmodified pair's error that the flanks as drawn should stay below."""
        return AIM if len(self.torques) == 1 and not self.pair.overlap_ratio else 1.0

    @cached_property
    def approach(self) -> float:
        return self.case.elastic.rough_approach(self.torques[-1])

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        pair, (tilt, slope) = self.pair, self.deviations
        width, path = float(pair.pinion.helix_width) / 1000, float(pair.path_of_contact)
        gaps = [0.0, *(width * float(f.at(t)) for f in self.case.flanks for t in self.torques)]
        across = tilt * width + max(map(abs, gaps))
        overhang = float(pair.pinion.face_width / min(gear.face_width for gear in pair.gears))
        flank = min(float(gear.tip_roll) - junction(gear).roll for gear in pair.gears)
        is_corrected = max(map(abs, gaps)) >= LEAST_CORRECTION and not pair.pinion.herringbone
        usual = {
            "tip_relief": (0.0, 2.5 * self.approach + 1.5 * slope * path + across / 2),
            "tip_relief_length": (0.01 * path, min(0.7 * path, 0.9 * flank)),
            "crowning": (0.0, MOST_CROWNING * overhang * across),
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

    @cached_property
    def extremes(self) -> list[tuple[Slices, Floats, Floats]]:
        """For the flanks that tilt the most each way: the slices, the tilts and the profile slopes.

        The tilts have a row for each torque. Their first column is as drawn, and the others have
        the helix error that adds to the tilt, with each profile slope.
        """

        def tilt(flank: FlankTilt) -> float:
            return float(flank.at(self.torques[-1]))

        resolution = HELICAL if self.pair.overlap_ratio > 0.5 else SPUR
        reach = self.approach / float(self.pair.pinion.module)
        slopes, found = self.deviations.profile_slope * np.array([0, 1, -1]), []
        for sign, pick in ((-1, min), (1, max)):
            flank = pick(self.case.flanks, key=tilt)
            errors = sign * self.deviations.tilt * np.array([0, 1, 1])
            tilts = np.add.outer(flank.at(self.torques), errors)
            slices = Slices(self.case.elastic, flank.sense, resolution, reach)
            found.append((slices, tilts[..., None, None, None], slopes[:, None, None, None]))
        return found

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
        found = self._outcome(self._modified(self._chosen(points[:, *[None] * 5])))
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
    def _outcome_before(self) -> _Outcome:
        return self._outcome(self.pair)

    def _outcome(self, pair: Pair) -> _Outcome:
        """Of one pair, or of pairs whose modifications have the shape (pairs, 1, 1, 1, 1, 1)."""
        rows = []
        for slices, tilts, slopes in self.extremes:
            gaps: Any = slices.gaps(slices.springs, pair.gears, tilts, slopes).astype(np.float32)
            approach, loads, _ = slices.solve(
                gaps, slices.elastic.force(self.torques[:, None, None])
            )
            on_tips = slices.tip_loads(
                slices.gaps(slices.tips, pair.gears, tilts, slopes), approach
            )
            rows.append(
                [
                    1000 * np.ptp(approach, axis=-1),
                    slices.pressures(loads).max(axis=(-3, -2, -1)),
                    on_tips / loads.max(axis=(-3, -2, -1)),
                    edge_load(face_loads(slices, loads)),
                ]
            )
        errors, *others = np.max(rows, axis=-2).swapaxes(0, 1)
        as_drawn, as_made = errors[..., 0].max(axis=0), errors[..., 1:].mean(axis=(0, -1))
        pressure = others[0][..., 0].max(axis=0)
        return _Outcome(
            as_drawn, as_made, pressure, *(values.max(axis=(0, -1)) for values in others)
        )

    def _kept(self, pair: Pair) -> list[Limit]:
        """The limits of modified pairs, with the bounds that they must keep."""
        kept = []
        for limit, before in zip(self._limits(pair), self._limits_before, strict=True):
            if limit.name == TIP_THICKNESS:
                kept += [limit] if before.met else []
            else:
                is_held = self.held or not before.met
                kept.append(replace(limit, bound=before.value) if is_held else limit)
        return kept

    @cached_property
    def _limits_before(self) -> list[Limit]:
        return self._limits(self.pair)

    def _limits(self, pair: Pair) -> list[Limit]:
        names = self.case.names
        limits = [
            Limit(
                TIP_THICKNESS,
                name,
                gear.tip_thickness / gear.module,
                self.bounds.tip_thickness,
                "modules",
            )
            for name, gear in zip(names, pair.gears, strict=True)
        ]
        if self.load:
            conditions = with_relief(RatingRequest(self.conditions), pair).conditions
            limits += safety_limits(rate(pair, self.load, conditions), conditions, names)
        return limits
