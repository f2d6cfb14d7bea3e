"""Search a goal again and again, until its gears and their shafts suit each other."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from gearengine.design.optimization import Optimization
from gearengine.elements.shafts.alignment import with_allowance
from gearengine.elements.shafts.sizing import possible_seats
from gearengine.elements.shafts.walls import METAL_BETWEEN_BORES
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding, Limit
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.progress import Progress, ProgressStep
from gearengine.rating.conditions import Tilt
from gearengine.synthesis.pair.dead_ends import (
    RefusedPair,
    has_seats,
    lasting_miss,
    miss_beyond_rounds,
)
from gearengine.synthesis.pair.goal import Goal, GoalResult
from gearengine.synthesis.pair.mounting import bears, on_shafts
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.requirements import least_root
from gearengine.synthesis.pair.search import optimization_of, rating_as_chosen, run_goal
from gearengine.synthesis.pair.shafts import SHAFT_NAMES, PairOnShafts
from gearengine.synthesis.pair.size_candidates import SizeSpace

SHAFT_ROUNDS = 8
"""The most searches for a goal whose gears must suit their shafts; twice that for `roomy` ones."""

GROWTH = 1.08
"""Where a sized pair leaves its shafts no room, its smaller gear must grow so many times."""

LEFT_AFTER_A_ROUND = 0.7
"""The share of the work that is taken to be left after each search for gears on shafts."""


class FoundPair(NamedTuple):
    """A goal's pair on its shafts, if it has any. `request` has the conditions that were chosen."""

    outcome: GoalResult
    search: Optimization
    request: PairRequest
    shafts: PairOnShafts | None


class GoalRounds:
    """The searches for one goal. The first is run at once, and may raise `InfeasibleError`."""

    def __init__(self, asked: PairRequest, goal: Goal, progress: Progress) -> None:
        self.asked, self.goal, self._progress = asked, goal, progress
        self._found: dict[tuple[float, Tilt | None], GoalResult] = {}
        self.may_grow = bool(asked.shafts) and _may_grow(asked, goal)
        # On a stated seat, a shaft may be sound with gears of one middling size alone.
        self._has_free_seats = not any(body.bore for body in asked.bodies)
        first = self._best_pair(0.0, None).pair
        if self.may_grow:
            self._require_shafts_for_some_size(first)

    def find(self, *, roomy: bool) -> FoundPair:
        """The first pair that bears its shafts' tilt, and leaves them room; or `InfeasibleError`.

        A `roomy` one also has a full input end, and its bearings side by side.
        """
        asked, goal = self.asked, self.goal
        least_pinion, tilt, refusals = 0.0, None, list[InfeasibleError]()
        too_small: list[RefusedPair] = []
        for left in reversed(range(2 * SHAFT_ROUNDS if roomy else SHAFT_ROUNDS)):
            try:
                outcome = self._best_pair(least_pinion, tilt)
            except InfeasibleError:
                break
            pair, search = outcome.pair, optimization_of(goal, outcome)
            chosen = replace(
                asked,
                load=outcome.duty.load if outcome.duty else asked.load,
                rating=rating_as_chosen(asked.rating, search, float(pair.pinion.module)),
            )
            shafts = None
            try:
                if shafts := on_shafts(pair, chosen):
                    _require_sound(shafts, chosen, goal, roomy=roomy)
            except InfeasibleError as refusal:
                if not self.may_grow:
                    raise
                refusals.append(refusal)
                too_small.append(RefusedPair(pair, shafts))
                if self._has_free_seats:
                    self._refuse(miss_beyond_rounds(self._space, too_small, left, self._mount))
                growth = max(GROWTH, _short_of_its_motor(pair, chosen) if roomy else 0.0)
                least_pinion = growth * float(least_root(pair))
                continue
            if not (shafts and shafts.tilt) or bears(pair, chosen, shafts.tilt):
                return FoundPair(outcome, search, chosen, shafts)
            refusals.append(_too_much_tilt(goal, shafts.tilt))
            assumed = asked.rating.conditions.tilt or Tilt()
            tilt = Tilt(*map(max, assumed, with_allowance(shafts.tilt)))
            asked = replace(asked, rating=asked.rating.stating(tilt=tilt))
        raise refusals[-1]

    @cached_property
    def _space(self) -> SizeSpace:
        return SizeSpace(self.asked.spec, self.goal)

    def _mount(self, pair: Pair) -> PairOnShafts | None:
        return on_shafts(pair, self.asked)

    def _best_pair(self, least_pinion: float, tilt: Tilt | None) -> GoalResult:
        """The goal's pair for a least root diameter of the smaller gear, and for a tilt."""
        asked, goal, found = self.asked, self.goal, self._found
        if (least_pinion, tilt) not in found:
            share = LEFT_AFTER_A_ROUND if asked.shafts else 0.0
            words, before = f"Searching for the goal {goal.name}", share ** len(found)
            self._progress(ProgressStep(words, 1 - before, 1 - before * share))
            tilted = replace(asked, rating=asked.rating.stating(tilt=tilt)) if tilt else asked
            demands = replace(tilted.requirements, least_pinion=least_pinion)
            found[least_pinion, tilt] = run_goal(tilted, goal, demands, advises=not found)
        return found[least_pinion, tilt]

    def _require_shafts_for_some_size(self, pair: Pair) -> None:
        """Raise `InfeasibleError` if the smallest pair's shafts fail, and so will those of any."""
        load, rules = self.asked.load, self.asked.shafts
        assert load and rules  # noqa: PT018
        if not has_seats(self._space, load, rules):
            self._mount(pair)  # raises, with this pair's own torque
        if self._has_free_seats:
            self._refuse(lasting_miss(self._space, pair, self._mount))

    def _refuse(self, limit: Limit | None) -> None:
        """Raise `InfeasibleError` if there is a limit that larger gears do not mend."""
        if limit:
            text = (
                f'goal = "{self.goal.name}" finds no sound shafts: even with far larger gears, '
                f"{limit.describe()}; ask less in [load] or [shafts]"
            )
            raise InfeasibleError.of(replace(limit.finding, text=text))


def _require_sound(mounted: PairOnShafts, asked: PairRequest, goal: Goal, *, roomy: bool) -> None:
    """A stated pair may break the limits of its shafts; one that a goal chose may not.

    Unless it must be `roomy`, its bearings may be staggered and its input may be thin.
    """
    if roomy and mounted.warnings:
        raise InfeasibleError.of(mounted.warnings[0])
    binding = (x for x in mounted.limits if roomy or x.name != METAL_BETWEEN_BORES)
    if broken := next((x for x in binding if not x.met), None):
        larger = "" if _may_grow(asked, goal) else ", or make the gears larger"
        text = (
            f'the gears that goal = "{goal.name}" chose get no sound shafts: {broken.describe()}; '
            f"ask less in [load] or [shafts]{larger}"
        )
        raise InfeasibleError.of(replace(broken.finding, text=text))


def _short_of_its_motor(pair: Pair, asked: PairRequest) -> float:
    """The thinnest input shaft that suits the motor, over the pinion's root diameter."""
    if not (asked.shafts and asked.load) or asked.bodies[0].bore:
        return 0.0
    end = asked.shafts.least_input_end(float(asked.load.power), float(asked.load.speed))
    seats = possible_seats(SHAFT_NAMES[0], 0.0, asked.shafts, least_end=end)
    return seats[0].diameter / float(pair.pinion.root_diameter)


def _may_grow(asked: PairRequest, goal: Goal) -> bool:
    return goal.name == "size" and asked.spec.center_distance is None


def _too_much_tilt(goal: Goal, tilt: Tilt) -> InfeasibleError:
    text = (
        f'goal = "{goal.name}" finds no gears that bear the slope of their own shafts, '
        f"{sum(tilt):.2g} mrad across the mesh"
    )
    advice = "give pair.crowning, or lower shafts.loads"
    return InfeasibleError.of(Finding("too much tilt", PAIR_NAMES, text), advice=advice)
