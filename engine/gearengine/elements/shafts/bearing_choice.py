"""Which bearings suit a seat, and which of them a shaft's loads call for."""

import math
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain

from gearengine.design.shafts import BearingType
from gearengine.elements.shafts.bearing_duty import BearingDuty
from gearengine.elements.shafts.bearings import Bearing, CylindricalBearing, bearings
from gearengine.elements.shafts.ends import end_beyond
from gearengine.elements.shafts.plan import ShaftPlan
from gearengine.elements.shafts.rules import BearingChoice, ShaftRules
from gearengine.elements.shafts.seats import HubSeat, standard_seats
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import Finding, Limit

THINNEST_SLEEVE = 2.5
"""The wall of a sleeve between splines and a bearing, in mm."""


@cache
def end_bearings(
    seat: HubSeat, choice: BearingChoice = "auto", *, floating: bool = False, least_end: float = 0.0
) -> tuple[Bearing, ...]:
    """The bearings of the two largest bores that hubs can pass and the seat's end can stop.

    They come smallest first. None of them holds a `floating` shaft along its axis, and each
    passes over a shaft end of at least `least_end` mm.
    """
    catalog = [bearing for one in _types(choice) for bearing in bearings(one)]
    if floating:
        catalog = [bearing for bearing in catalog if not bearing.opposed]
    else:
        catalog = [b.with_rib if isinstance(b, CylindricalBearing) else b for b in catalog]
    fitting = [
        bearing
        for bearing in catalog
        if bearing.bore < seat.bore.diameter
        and bearing.least_shoulder <= seat.diameter <= bearing.largest_shoulder
    ]
    bores = sorted({bearing.bore for bearing in fitting})[-2:]
    bores = [bore for bore in bores if end_beyond(bore).diameter >= least_end]
    return tuple(sorted(bearing for bearing in fitting if bearing.bore in bores))


@cache
def middle_bearings(
    seat: HubSeat, choice: BearingChoice = "auto", *, sleeved: bool = False
) -> tuple[Bearing, ...]:
    """The bearings of the least bore that passes over a seat, or over the thinnest sleeve on it.

    They come smallest first. Between tapered bearings, the middle one is cylindrical.
    """
    types = {"cylindrical" if one == "tapered" else one for one in _types(choice)}
    # The tips of splines are well under size, but a round seat would bind.
    least = seat.diameter + (2 * THINNEST_SLEEVE if sleeved else 0.0 if seat.splines else 1.0)
    fitting = [bearing for one in types for bearing in bearings(one) if bearing.bore >= least]
    bore = min((bearing.bore for bearing in fitting), default=None)
    return tuple(sorted(bearing for bearing in fitting if bearing.bore == bore))


def preferred_types(*, thrust: bool) -> tuple[BearingType, ...]:
    """Balls first, and then rollers: tapered before cylindrical if there is `thrust`."""
    return ("ball", "tapered", "cylindrical") if thrust else ("ball", "cylindrical", "tapered")


def by_preference(options: Iterable[Bearing], *, thrust: bool) -> list[Bearing]:
    """The bearings in the order of `preferred_types`, and then of size."""
    order = preferred_types(thrust=thrust)
    return sorted(options, key=lambda bearing: (order.index(bearing.type), bearing))


def _types(choice: BearingChoice) -> Sequence[BearingType]:
    return preferred_types(thrust=False) if choice == "auto" else (choice,)


@cache
def seats_for(choice: BearingChoice, *, splined: bool) -> tuple[HubSeat, ...]:
    """The standard seats that some bearing of this choice suits, in rising size."""
    return tuple(seat for seat in standard_seats(splined=splined) if end_bearings(seat, choice))


def no_bearing(seat: HubSeat, choice: BearingChoice, *shafts: str) -> InfeasibleError:
    """The refusal of a seat that no bearing of this choice suits."""
    thinnest, *_, thickest = seats_for(choice, splined=bool(seat.splines))
    text = (
        f"no {choice} bearing suits {shafts[0] if shafts else 'a shaft'} of {seat.diameter:g} mm: "
        f"they suit seats of {thinnest.diameter:g} to {thickest.diameter:g} mm; change "
        "shafts.bearings"
    )
    return InfeasibleError.of(Finding("no bearing", shafts, text))


def no_middle_bearing(seat: HubSeat, choice: BearingChoice, shaft: str) -> InfeasibleError:
    """The refusal of a seat that no middle bearing of this choice passes over."""
    kind = "standard" if choice == "auto" else choice
    text = (
        f"no {kind} bearing is large enough to support the middle of {shaft}, which is "
        f"{seat.diameter:g} mm thick; change shafts.bearings or shafts.middle_bearings"
    )
    return InfeasibleError.of(Finding("no bearing", (shaft,), text))


def require_free_to_float(plan: ShaftPlan, rules: ShaftRules) -> None:
    """Raise `InputError` if a floating shaft is asked to be held, or to take an axial load."""
    if not plan.floating:
        return
    why = f"{plan.name} must float, so that its herringbone teeth can center it"
    if rules.bearings == "tapered":
        raise InputError(
            f'shafts.bearings = "tapered" would hold both ends, but {why}; use "auto", "ball" or '
            '"cylindrical"'
        )
    if plan.loads and any(end.axial for end in plan.loads.ends):
        raise InputError(
            f"{why}, so no bearing takes the axial load of shafts.loads; remove that load, or use "
            "spur or helical teeth"
        )


def first_sound(
    options: Iterable[Bearing], duties: Sequence[BearingDuty], rules: ShaftRules
) -> Bearing | None:
    """The first that keeps its limits under these duties, or else the one that comes nearest."""
    unsound = []
    for bearing in options:
        # Most miss the first of their limits, and the others are needed only if none is sound.
        unchecked = chain(*[duty.limits("", bearing, rules) for duty in duties])
        if (missed := next((limit for limit in unchecked if limit.margin < 0), None)) is None:
            return bearing
        unsound.append((bearing, missed, unchecked))
    best, least = None, math.inf
    # The largest come nearest, and so rule out most. Of equals, the earliest is kept.
    for bearing, missed, unchecked in reversed(unsound):
        if (
            shortfall_of([missed]) <= least
            and (whole := shortfall_of([missed, *unchecked])) <= least
        ):
            best, least = bearing, whole
    return best


def shortfall_of(limits: Iterable[Limit]) -> float:
    """By how much the broken limits are missed, as shares of their bounds, added up."""
    return sum(float(-limit.margin / limit.bound) for limit in limits if limit.margin < 0)
