"""Tell from a few of the best trains that the others will be refused as well.

Sizing is not smooth in the tooth counts: one train in twenty may mend a shaft that the rest miss
widely. So one miss counts only on the input or the output, whose speed and torque no teeth change;
or if the thickest shafts leave it, which takes the chance out of their sizes.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from statistics import median

from gearengine.elements.shafts.bearing_duty import BEARING_SPEED
from gearengine.elements.shafts.misses import common_misses, times_apart
from gearengine.errors import GearError, InfeasibleError
from gearengine.findings import Limit
from gearengine.synthesis.gearbox.box.box_shafts import thickest_diameters
from gearengine.synthesis.gearbox.box.model import Box
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box
from gearengine.synthesis.gearbox.train import Train

STRIDE = 5
"""Every so many of the best trains are tried on the thickest shafts."""

BY_FAR = 2.5
"""If half of those miss a limit by this factor, even one with unusually large gears misses it."""

STOPPED = (
    "The search stopped there; change what that limit rests on, such as the load, a fixed module "
    "or the demands in [shafts], or ask for larger gears with limits.teeth"
)


class DeadEndError(GearError):
    """Other tooth counts will not mend a refusal, so the search is not to try them."""


def require_prospects(box: Box, best_trains: Callable[[], Sequence[Train]]) -> None:
    """Raise `DeadEndError` if a sample shows that the best trains all fail as this box does.

    Nothing is tried unless the box misses a limit widely, and is in the first quarter of them.
    """
    if not common_misses([_shaft_limits(box)]):
        return
    trains = best_trains()
    if box.train not in trains[: len(trains) // 4]:
        return
    if limit := _missed_alike(box, trains):
        reason = "Two sets far down the ranking miss that limit widely too"
    elif limit := _missed_on_thickest_shafts(box, trains):
        reason = "No set in a sample of them comes nearer, even on the thickest shafts"
    else:
        return
    text = f"the best tooth counts cannot be built: {limit.describe()}. {reason}. {STOPPED}"
    raise DeadEndError.of(replace(limit.finding, text=text))


def _missed_alike(box: Box, trains: Sequence[Train]) -> Limit | None:
    """A limit that the box misses as the last train and the middle one do.

    All must miss one limit of an end shaft by about as much, or limits of the same two shafts.
    """
    samples = trains[-1], trains[len(trains) // 2 - 1]
    others = (_limits_with(train, box.request) for train in samples)
    misses = common_misses(chain([_shaft_limits(box)], others))
    ends = box.shafts[0].plan.name, box.shafts[-1].plan.name
    if len({miss.shaft for miss in misses}) < 2:
        misses = [miss for miss in misses if miss.shaft in ends and miss.is_steady]
    return misses[0].limits[0] if misses else None


def _missed_on_thickest_shafts(box: Box, trains: Sequence[Train]) -> Limit | None:
    """The nearest miss of a limit of the box, if trains miss it by far on the thickest shafts.

    Such shafts give the largest gears and bearings, which ease every limit but a bearing's speed.
    """

    def limits(train: Train) -> list[Limit]:
        thickest = thickest_diameters(train, box.request.shafts)
        return _limits_with(train, replace(box.request, least_diameters=thickest))

    eased = [limit for limit in _shaft_limits(box) if limit.name != BEARING_SPEED]
    for miss in common_misses(chain([eased], map(limits, [box.train, *trains[::-STRIDE]]))):
        on_thickest = miss.limits[1:]
        if median(map(times_apart, on_thickest)) >= BY_FAR:
            return min(on_thickest, key=times_apart)
    return None


def _shaft_limits(box: Box) -> list[Limit]:
    return [limit for shaft in box.shafts for limit in shaft.limits]


def _limits_with(train: Train, request: BoxRequest) -> list[Limit]:
    """The limits of the train's shafts; none if it cannot be sized."""
    try:
        return _shaft_limits(size_box(train, request))
    except InfeasibleError:
        return []
