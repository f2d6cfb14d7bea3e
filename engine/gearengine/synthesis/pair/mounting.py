"""A pair on the shafts that its request asks for."""

from gearengine.elements.shafts.alignment import ECONOMIC_SLOPE
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import load_cases
from gearengine.rating.conditions import Tilt
from gearengine.rating.distribution import tilt_counts
from gearengine.rating.sheet import rate_mesh
from gearengine.synthesis.pair.assemble import pair_machine
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.shafts import PairOnShafts, pair_on_shafts


def on_shafts(pair: Pair, asked: PairRequest) -> PairOnShafts | None:
    """The pair on its shafts, if it is to have any.

    A pair that is sized has no strength to spare, so its shafts are only made as stiff as pays.
    """
    if asked.shafts is None:
        return None

    def is_stiff(tilt: Tilt) -> bool:
        if asked.goal and asked.goal.name == "size" and tilt_counts(asked.rating.conditions):
            return bool(sum(tilt) <= ECONOMIC_SLOPE)
        return bears(pair, asked, tilt)

    case = load_cases(pair_machine(pair), [asked.load])[0] if asked.load else None
    first, second = (body.bore.diameter if body.bore else 0.0 for body in asked.bodies)
    rules = asked.shafts.for_gears(asked.rating.conditions)
    return pair_on_shafts(pair, case, rules, (first, second), is_stiff)


def bears(pair: Pair, asked: PairRequest, tilt: Tilt) -> bool:
    """Whether a loaded pair keeps its safeties on shafts of this tilt."""
    assert asked.load
    rated = rate_mesh(pair, asked.load, asked.rating.stating(tilt=tilt))
    return all(limit.met for limit in rated.limits)
