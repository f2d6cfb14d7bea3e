"""Tell early that no larger pair of the goal `size` will get sound shafts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from gearengine.elements.shafts.misses import common_misses
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.sizing import possible_seats
from gearengine.errors import GearError, InfeasibleError
from gearengine.findings import Limit
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.synthesis.pair.requirements import least_root
from gearengine.synthesis.pair.shafts import SHAFT_NAMES, PairOnShafts
from gearengine.synthesis.pair.size_candidates import SizeSpace
from gearengine.synthesis.pair.spec import make_pair

OnShafts: TypeAlias = Callable[[Pair], PairOnShafts | None]

MOST_GROWTH = 10.0
"""The goal's rounds make the smallest pair less than so many times as large, in small steps."""

OVERSHOOT = 1.25
"""The rounds that are left may make a pair so many times larger than their pace so far does."""

FEWEST_ROUNDS_LEFT = 3
"""Fewer take no longer than to tell whether they are in vain."""


class RefusedPair(NamedTuple):
    """A pair that a round has found in vain, and its shafts if it got any."""

    pair: Pair
    shafts: PairOnShafts | None


def has_seats(space: SizeSpace, load: Load, rules: ShaftRules) -> bool:
    """Whether both shafts have a seat that suits their torque, at the least ratio allowed."""
    least_ratio = min(wheel / pinion for pinion, wheel in space.tooth_counts)
    try:
        for name, ratio in zip(SHAFT_NAMES, (1.0, least_ratio), strict=True):
            possible_seats(name, ratio * float(load.torque), rules)
    except InfeasibleError:
        return False
    return True


def lasting_miss(space: SizeSpace, pair: Pair, on_shafts: OnShafts) -> Limit | None:
    """A limit of a shaft that is missed widely from this pair up to the largest; as that has it.

    The larger gears favor their shafts: they are as narrow, and their helix as slight, as may be.
    """
    most = _most_growth(space, pair)
    larger = (_enlarged(space, pair, most**power) for power in (1, 2 / 3, 1 / 3, 0))
    misses = common_misses(_misses(_mounted(one, on_shafts)).values() for one in larger)
    return misses[0].limits[0] if misses else None


def miss_beyond_rounds(
    space: SizeSpace, refused: Sequence[RefusedPair], rounds: int, on_shafts: OnShafts
) -> Limit | None:
    """A limit that the last two pairs missed, and so many more rounds will not mend.

    It is returned as the largest pair has it that they may reach at this pace. One halfway there
    must miss it too. That is tried only once, at a limit's second miss in a row.
    """
    if len(refused) < 2 or rounds < FEWEST_ROUNDS_LEFT:
        return None
    *earlier, before, last = refused
    twice = _misses(before.shafts).keys() & _misses(last.shafts).keys()
    if not (twice := twice - _misses(earlier[-1].shafts if earlier else None).keys()):
        return None
    pace = float(least_root(last.pair) / least_root(before.pair))
    most = min(OVERSHOOT * pace**rounds, _most_growth(space, last.pair))

    def lasting(scale: float) -> dict[object, Limit]:
        missed = _misses(_mounted(_enlarged(space, last.pair, scale), on_shafts))
        return {name: limit for name, limit in missed.items() if name in twice}

    largest = lasting(most)
    halfway = lasting(math.sqrt(most)) if largest else {}
    return next((limit for name, limit in largest.items() if name in halfway), None)


def _mounted(pair: Pair, on_shafts: OnShafts) -> PairOnShafts | None:
    try:
        return on_shafts(pair)
    except GearError:
        return None


def _misses(mounted: PairOnShafts | None) -> dict[object, Limit]:
    """The limits that a pair's shafts miss, by their name and their shaft."""
    limits = (limit for shaft in (mounted.shafts if mounted else ()) for limit in shaft.limits)
    return {(limit.name, limit.of): limit for limit in limits if not limit.met}


def _most_growth(space: SizeSpace, pair: Pair) -> float:
    """Without a choice of teeth, or from a later row of the table, the steps may be large."""
    teeth = space.tooth_counts.min(axis=1)
    if space.goal.pick == 1 and teeth.max() >= 2 * teeth.min():
        return MOST_GROWTH
    now = float(min(pair.pinion.teeth, pair.wheel.teeth) * pair.pinion.module)
    return max(MOST_GROWTH, float(teeth.max()) * max(space.modules) / now)


def _enlarged(space: SizeSpace, pair: Pair, scale: float) -> Pair:
    spec, teeth = space.spec, (pair.pinion.teeth, pair.wheel.teeth)
    module, widths = scale * float(pair.pinion.module), spec.face_width
    if space.finds_width:
        slimmest = space.goal.vary["width_to_diameter"][0] * module * float(min(teeth))
        widths = (min(slimmest, space.goal.vary.get("face_width", (0.0, math.inf))[1]),) * 2
    helix = float(min(space.helix_angles, key=abs))
    enlarged = replace(spec, teeth=teeth, module=module, helix_angle=helix, face_width=widths)
    return make_pair(enlarged)
