"""The thinnest shaft, on the smallest bearings, that meets its limits."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from gearengine.elements.shafts.bearing_choice import (
    by_preference,
    end_bearings,
    first_sound,
    middle_bearings,
    no_bearing,
    no_middle_bearing,
    preferred_types,
    require_free_to_float,
    seats_for,
    shortfall_of,
)
from gearengine.elements.shafts.bearing_duty import NO_THRUST
from gearengine.elements.shafts.bearings import ESTIMATED, Bearing
from gearengine.elements.shafts.detail import ShaftDetail, detail_shaft
from gearengine.elements.shafts.joints import keyed_end_holds
from gearengine.elements.shafts.plan import ShaftPlan, ShaftSize, shaft_name
from gearengine.elements.shafts.rating import STIFFNESS, ShaftRating, material_of, rate_shaft
from gearengine.elements.shafts.rules import BearingChoice, ShaftRules
from gearengine.elements.shafts.seats import HubSeat, torsion_diameter
from gearengine.elements.shafts.steels import WEAKEST_STEEL, steel_of
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import Finding, Limit

SizeTest: TypeAlias = Callable[[ShaftSize], bool]

UNLOADED_SHAFT = 10.0
"""Shaft diameter in modules where no load is given, if there is room for it."""

FREE_ROUNDS = 4
"""Rounds of planning and sizing in which a shaft may also shrink. After them it only grows."""

SURELY_TOO_THIN = 0.9
"""A seat under this share of the diameter that stiffness asks for is not worth rating."""

WORTH_A_TYPE = 5.0
"""mm by which a seat may grow to take a preferred type of bearing: one step of bore."""

IN_VAIN = 3.0
"""A seat is not tried if it is so many times both the best so far and one that is stiff enough."""

REQUIRED_GAIN = 0.8
"""Where no size meets every limit, a larger one must cut the shortfall to this share."""


@dataclass(frozen=True)
class Shaft:
    """A shaft that is sized and detailed. It has no `rating` if it has no loads."""

    plan: ShaftPlan
    size: ShaftSize
    detail: ShaftDetail
    material: str
    rating: ShaftRating | None

    @property
    def limits(self) -> tuple[Limit, ...]:
        return self.rating.limits if self.rating else ()

    @property
    def has_thrust(self) -> bool:
        """Whether its bearings take an axial load from outside."""
        rating = self.rating
        return bool(rating and rating.response.supports.largest_thrust > NO_THRUST)

    @cached_property
    def shortfall(self) -> float:
        """0 if it meets all its limits, and the larger the more it misses them."""
        return shortfall_of(self.limits)

    @cached_property
    def stiff_diameter(self) -> float:
        """About the least diameter that keeps the limits on deflection and slope."""
        usage = max(float(n.value / n.bound) for n in self.limits if n.name in STIFFNESS)
        return float(self.size.seat.diameter * usage**0.25)


def make_shaft(plan: ShaftPlan, size: ShaftSize, rules: ShaftRules) -> Shaft:
    """The shaft of a given size, detailed, and rated if its plan has loads."""
    detail = detail_shaft(plan, size)
    rating = rate_shaft(plan, plan.loads, size, detail, rules) if plan.loads else None
    return Shaft(plan, size, detail, material_of(plan, rules), rating)


def strength_warnings(shafts: Sequence[Shaft]) -> Iterator[Finding]:
    """A warning for each shaft whose steel, and each bearing whose ratings, had to be guessed."""
    for shaft in shafts:
        name = shaft.plan.name
        if steel_of(shaft.material) is None:
            text = (
                f"{name} has a gear cut on it, so it is of {shaft.material}, whose "
                f"strength as a shaft is not known; it is sized as if it were of {WEAKEST_STEEL}"
            )
            yield Finding("unknown shaft steel", (name,), text)
        for bearing in dict.fromkeys(support.bearing for support in shaft.detail.supports):
            if bearing.designation in ESTIMATED:
                text = (
                    f"{name}: the sizes and load ratings of bearing {bearing.designation} are "
                    f"estimates; check in a catalog that it is {bearing.bore:g} x "
                    f"{bearing.outer_diameter:g} x {bearing.width:g} mm, with a C of at least "
                    f"{bearing.dynamic_rating / 1000:g} kN and a C0 of "
                    f"{bearing.static_rating / 1000:g} kN"
                )
                yield Finding("estimated bearing", (name,), text)


def unloaded_warning(count: int) -> Finding:
    """The warning on so many shafts that have no load."""
    text = "no load is given, so the shafts, keys and bearings are not checked for strength"
    return Finding("no load", tuple(map(shaft_name, range(count))), text)


def stated_seat(gear: str, bore: float, rules: ShaftRules, key: str = "bore") -> HubSeat:
    """The seat for a gear's stated bore. Raises `InputError` if no bearing suits it."""
    thinnest, *_, thickest = seats_for(rules.bearings, splined=False)
    if not thinnest.diameter <= bore <= thickest.diameter:
        raise InputError(
            f"{key} = {bore:g} is the seat of the {gear} on its shaft, and must be from "
            f"{thinnest.diameter:g} to {thickest.diameter:g} mm to suit the bearings; leave it "
            "out to have it sized"
        )
    return HubSeat(bore)


def possible_seats(
    shaft: str,
    torque: float,
    rules: ShaftRules,
    *,
    splined: bool = False,
    least: float = 0.0,
    least_end: float = 0.0,
) -> tuple[HubSeat, ...]:
    """The seats from `least` mm on that suit a torque in N·m and the bearings, in rising size.

    Each allows a shaft end of `least_end` mm. Raises `InfeasibleError` if there is none.
    """
    seats = seats_for(rules.bearings, splined=splined)
    needed, largest = max(torsion_diameter(torque), least), seats[-1]
    if needed <= largest.diameter:
        return tuple(
            seat
            for seat in seats
            if seat.diameter >= needed and end_bearings(seat, rules.bearings, least_end=least_end)
        )
    why = f"keyed shafts end at {largest.diameter:g} mm, so use less torque"
    if largest != seats_for("auto", splined=splined)[-1]:
        why = (
            f"{rules.bearings} bearings suit shafts up to {largest.diameter:g} mm, so change "
            "shafts.bearings"
        )
    elif largest.splines:
        why = (
            f"a shaft that serves a cluster has splines, and those of ISO 14 end at a core of "
            f"{largest.bore.diameter:g} mm ({largest.diameter:g} mm over the ribs), so use less "
            "power or a higher lowest speed"
        )
    text = f"{shaft} carries {torque:.5g} N·m and needs a diameter of {needed:.4g} mm; {why}"
    code = "splined shaft too thick" if splined else "keyed shaft too thick"
    raise InfeasibleError.of(Finding(code, (shaft,), text))


def smallest_size(
    seat: HubSeat, choice: BearingChoice = "auto", *, middle: bool = False, sleeved: bool = False
) -> ShaftSize:
    """A seat with the smallest end bearings that suit it, and a `middle` one if asked and made."""
    if not (ends := end_bearings(seat, choice)):
        raise no_bearing(seat, choice)
    inner = middle_bearings(seat, choice, sleeved=sleeved) if middle else ()
    return ShaftSize(seat, ends[0], inner[0] if inner else None)


def size_shaft(
    plan: ShaftPlan,
    least: ShaftSize,
    seats: Sequence[HubSeat],
    rules: ShaftRules,
    fits: SizeTest,
    shares_walls: SizeTest = lambda _: True,
) -> Shaft:
    """The first size from `least` on that meets all limits, or else the one that comes nearest.

    A thicker one is taken if its bearings then stand beside the others, as `shares_walls` tells,
    and a slightly thicker one if it does with a preferred type of bearing. Only sizes that `fits`
    accepts are tried. The gears stay where the plan has them, so the plan must be made again for a
    size that it was not made for. Raises if the stated type of bearing cannot hold the shaft.
    """
    require_free_to_float(plan, rules)
    shaft = _preferred(plan, least, seats, rules, fits)
    if shaft.shortfall or shares_walls(shaft.size):
        return shaft
    other = _preferred(plan, least, seats, rules, lambda size: shares_walls(size) and fits(size))
    return other if shares_walls(other.size) and not other.shortfall else shaft


def _preferred(
    plan: ShaftPlan,
    least: ShaftSize,
    seats: Sequence[HubSeat],
    rules: ShaftRules,
    fits: SizeTest,
) -> Shaft:
    shaft = _thinnest(plan, least, seats, rules, fits)
    if rules.bearings != "auto" or shaft.shortfall or not shaft.rating:
        return shaft
    size, order = shaft.size, preferred_types(thrust=shaft.has_thrust)
    used = max(order.index(size.bearing.type), bool(size.middle and size.middle.type != "ball"))
    near = [seat for seat in seats if 0 < seat.diameter - size.seat.diameter <= WORTH_A_TYPE]
    for choice in order[:used]:
        only = replace(rules, bearings=choice)
        sizes = filter(None, (_least_on(seat, size, plan, only) for seat in near))
        if start := next(filter(fits, sizes), None):
            other = _thinnest(plan, start, near, only, fits)
            if not other.shortfall:
                return other
    return shaft


def _thinnest(
    plan: ShaftPlan,
    least: ShaftSize,
    seats: Sequence[HubSeat],
    rules: ShaftRules,
    fits: SizeTest,
) -> Shaft:
    larger = (seat for seat in seats if seat.diameter > least.seat.diameter)
    sizes = (size for seat in larger if (size := _least_on(seat, least, plan, rules)))
    start = _least_on(least.seat, least, plan, rules) or next(sizes, None)
    if start is None:
        refusal = no_middle_bearing if _end_bearings(least.seat, plan, rules) else no_bearing
        raise refusal(least.seat, rules.bearings, plan.name)
    best = probe = make_shaft(plan, start, rules)
    starts, stiff = filter(fits, sizes), probe.stiff_diameter if probe.shortfall else 0.0
    while start and best.shortfall:
        if start.seat.diameter > IN_VAIN * max(stiff, best.size.seat.diameter):
            break
        following = next(starts, None)
        if start != probe.size and not (following and _is_too_thin(start.seat, probe, rules)):
            probe = make_shaft(plan, start, rules)
        if start == probe.size and not (following and _is_too_thin(start.seat, probe, rules)):
            for shaft in _on_bearings(probe, rules, fits):
                if shaft.shortfall < REQUIRED_GAIN * best.shortfall:
                    best = shaft
                if not best.shortfall:
                    break
        start = following
    return best


def _least_on(
    seat: HubSeat, least: ShaftSize, plan: ShaftPlan, rules: ShaftRules
) -> ShaftSize | None:
    """The seat's smallest size, or `least`, with bearings that the rules allow; if there is one."""
    ends = _end_bearings(seat, plan, rules)
    middles = middle_bearings(seat, rules.bearings, sleeved=plan.sleeved) if least.middle else ()
    if not ends or (least.middle and not middles):
        return None
    if seat != least.seat:
        return ShaftSize(seat, ends[0], middles[0] if middles else None)
    too_narrow = least.middle and least.middle.bore < middles[0].bore
    bearing = least.bearing if least.bearing in ends else ends[0]
    return ShaftSize(seat, bearing, middles[0] if too_narrow else least.middle)


def _end_bearings(seat: HubSeat, plan: ShaftPlan, rules: ShaftRules) -> tuple[Bearing, ...]:
    return end_bearings(seat, rules.bearings, floating=plan.floating, least_end=plan.least_end)


def _is_too_thin(seat: HubSeat, probe: Shaft, rules: ShaftRules) -> bool:
    """Whether a seat is sure to be too limber, or to leave its keyed end too thin."""
    ends = _end_bearings(seat, probe.plan, rules)
    widest = max(ends, key=lambda bearing: bearing.bore)
    limber = seat.diameter < SURELY_TOO_THIN * probe.stiff_diameter
    return limber or not keyed_end_holds(probe.plan, widest)


def _on_bearings(probe: Shaft, rules: ShaftRules, fits: SizeTest) -> Iterator[Shaft]:
    """The probe's seat on the best bearing of each bore, in the order of preference."""
    assert probe.rating
    plan, size = probe.plan, probe.size
    if not probe.shortfall:
        yield probe
    thrust = probe.has_thrust
    if size.middle:
        middles = middle_bearings(size.seat, rules.bearings, sleeved=plan.sleeved)
        larger = (b for b in middles if b >= size.middle)
        fitting = [b for b in larger if fits(replace(size, middle=b))] or [size.middle]
        inner = by_preference(fitting, thrust=False)
        size = replace(size, middle=first_sound(inner, probe.rating.duties[1:-1], rules))
    by_bore: dict[float, list[Bearing]] = {}
    ends = _end_bearings(size.seat, plan, rules)
    options = [b for b in ends if b >= size.bearing]
    options = [b for b in options if keyed_end_holds(plan, b)] or options
    for bearing in by_preference(options, thrust=thrust):
        by_bore.setdefault(bearing.bore, []).append(bearing)

    def best_of(bore: float, loaded: Shaft) -> Bearing | None:
        assert loaded.rating
        low, *_, high = loaded.rating.duties
        fitting = (b for b in by_bore[bore] if fits(replace(size, bearing=b)))
        return first_sound(fitting, (low, high), rules)

    def on(bearing: Bearing) -> Shaft:
        trial = replace(size, bearing=bearing)
        return probe if trial == probe.size else make_shaft(plan, trial, rules)

    chosen = filter(None, (best_of(bore, probe) for bore in by_bore))
    tried = []
    for bearing in by_preference(chosen, thrust=thrust):
        tried.append(on(bearing))
        yield tried[-1]
    # Each bearing moves the load centers, and so changes its own loads.
    for shaft in (shaft for shaft in tried if shaft is not probe):
        bearing = shaft.size.bearing
        misjudged = any(limit.at == bearing.name and limit.margin < 0 for limit in shaft.limits)
        if misjudged and (other := best_of(bearing.bore, shaft)) and other != bearing:
            yield on(other)
