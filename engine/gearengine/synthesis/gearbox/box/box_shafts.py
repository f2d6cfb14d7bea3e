"""A box's shafts and bearings from one round of its sizing to the next."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from gearengine.arrays import Floats
from gearengine.elements.shafts.alignment import ECONOMIC_SLOPE
from gearengine.elements.shafts.bearing_choice import seats_for
from gearengine.elements.shafts.clearances import bearing_clearance
from gearengine.elements.shafts.plan import ShaftPlan, ShaftSize, shaft_name
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.seats import HubSeat
from gearengine.elements.shafts.sizing import (
    UNLOADED_SHAFT,
    Shaft,
    SizeTest,
    make_shaft,
    possible_seats,
    size_shaft,
    smallest_size,
)
from gearengine.elements.shafts.walls import side_by_side
from gearengine.synthesis.gearbox.box.arrangement import axes_at
from gearengine.synthesis.gearbox.box.belt import belt_drive
from gearengine.synthesis.gearbox.box.box_gears import BoxGears
from gearengine.synthesis.gearbox.box.clearances import module_growth
from gearengine.synthesis.gearbox.box.components import LayoutProblem
from gearengine.synthesis.gearbox.box.duty import TrainDuty
from gearengine.synthesis.gearbox.box.layout import upper_planes
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.train import Train

TOO_THICK = (1.4, 12.0)
"""A shaft needs a middle wall if stiffness would make it so many times, and so many mm,
thicker than its torque does."""

THINNING = 0.75
"""From one round to the next, a shaft may shrink to this share of its diameter."""

SLENDER = 12.0
"""A span of so many diameters needs a middle wall, whatever its load."""

SHORT = 5.0
"""A span of fewer diameters needs no middle wall, if the shaft is sound without one."""


STEEP = (1.75, 1.15)
"""Where so many times the economic slope is left, modules may grow so much for a stiffer shaft."""


class BoxShafts:
    """The `sizes` so far, and the planes of gears that are `upper`: above a middle wall.

    The input's end is at least `least_end` mm thick.
    """

    def __init__(
        self, train: Train, request: BoxRequest, duty: TrainDuty | None, least_end: float
    ) -> None:
        self.rules = rules = request.shafts
        if belt := belt_drive(train, request):
            self.rules = replace(rules, loads=(*rules.loads, belt.load))
        nothing = (0.0,) * (len(train.stages) + 1)
        self.torques = duty.shaft_torques if duty else nothing
        self.least_ends = (least_end, *nothing[1:])
        needs = zip(self.torques, request.least_diameters or nothing, self.least_ends, strict=True)
        self._seats = [
            possible_seats(
                shaft_name(n),
                torque,
                rules,
                splined=_is_splined(train, n),
                least=least,
                least_end=end,
            )
            for n, (torque, least, end) in enumerate(needs)
        ]
        self.sizes = [self._smallest(seats[0]) for seats in self._seats]
        self.upper: frozenset[int] = frozenset()

    def size_without_load(self, gears: BoxGears) -> None:
        """With no load, make each shaft as thick as its modules suggest and its gears allow."""

        def faults(sizes: Sequence[ShaftSize]) -> int:
            sides = gears.sides(sizes)
            return sum(one.broken for one in gears.clearances(sizes, sides.sliding, sides.thinnest))

        for shaft, seats in enumerate(self._seats):
            module = max(gears.stages[n].module for n in gears.stages_on(shaft))
            allowed = faults(self.sizes)
            for seat in reversed(seats):
                sizes = self._sizes_with(shaft, self._smallest(seat))
                if seat.diameter <= UNLOADED_SHAFT * module and faults(sizes) <= allowed:
                    self.sizes = sizes
                    break

    def resize(
        self, gears: BoxGears, problem: LayoutProblem, shaft: int, plan: ShaftPlan, *, afresh: bool
    ) -> Shaft:
        """The shaft as its plan needs it. Its size is kept for the next round."""
        fits, shares_walls = self._fit_tests(gears, shaft)
        now, seats = self.sizes[shaft], self._seats[shaft]
        if gears.duty is None:
            if plan.sleeved:
                now = self._smallest(now.seat, middle=True, sleeved=True)
            made = make_shaft(plan, now, self.rules)
            slender = plan.faces[1] - plan.faces[0] > SLENDER * now.seat.diameter
        else:
            seat = next(one for one in seats if one.diameter >= THINNING * now.seat.diameter)
            least = self._smallest(seat, middle=bool(now.middle)) if afresh else now
            made = sound = size_shaft(plan, least, seats, self.rules, fits, shares_walls)
            if not made.shortfall and gears.feel_tilt(shaft):
                made = self._stiffened(gears, shaft, made, fits)
            thinnest = seats[0].diameter
            worthwhile = max(TOO_THICK[0] * thinnest, TOO_THICK[1] + thinnest)
            slender = made.stiff_diameter > min(worthwhile, made.size.seat.diameter)
            is_short = plan.faces[1] - plan.faces[0] < SHORT * made.size.seat.diameter
            slender &= bool(sound.shortfall) or not is_short
        self.sizes[shaft] = made.size
        if slender and not now.middle:
            self._support(problem, shaft, now.seat, fits)
        return made

    def support_long_shafts(self, gears: BoxGears, problem: LayoutProblem, span: float) -> None:
        """Ask for a middle wall for each shaft that is slender over this span, unrated."""
        for shaft, size in enumerate(self.sizes):
            if span > SLENDER * size.seat.diameter:
                self._support(problem, shaft, size.seat, self._fit_tests(gears, shaft)[0])

    def _support(self, problem: LayoutProblem, shaft: int, seat: HubSeat, fits: SizeTest) -> None:
        """Add the middle wall, if the shaft can end in it or have a third bearing there."""
        upper = self.upper or upper_planes(problem)
        sleeved = self._smallest(seat, middle=True, sleeved=True)
        if "middle" in replace(problem, upper=upper).end_walls(shaft):
            self.upper = upper
        elif upper and self.rules.middle_bearings and sleeved.middle and fits(sleeved):
            self.upper, self.sizes[shaft] = upper, self._smallest(seat, middle=True)

    def _smallest(self, seat: HubSeat, *, middle: bool = False, sleeved: bool = False) -> ShaftSize:
        return smallest_size(seat, self.rules.bearings, middle=middle, sleeved=sleeved)

    def _sizes_with(self, shaft: int, size: ShaftSize) -> list[ShaftSize]:
        return [*self.sizes[:shaft], size, *self.sizes[shaft + 1 :]]

    def _fit_tests(self, gears: BoxGears, shaft: int) -> tuple[SizeTest, SizeTest]:
        """Whether a size causes no collision, and whether its bearings stand beside the others.

        Neither test minds what larger modules cure.
        """
        angles = gears.request.arrangement
        axes = () if isinstance(angles, str) else axes_at(gears.stages, angles)
        apart = {n: abs(axes[shaft] - at) for n, at in enumerate(axes) if abs(n - shaft) > 1}
        for number, other in ((shaft - 1, shaft - 1), (shaft, shaft + 1)):
            if 0 <= number < len(gears.stages) and number not in gears.open:
                apart[other] = gears.stages[number].center_distance

        @cache
        def seat_fits(seat: HubSeat) -> bool:
            sizes = self._sizes_with(shaft, self._smallest(seat))
            sides = gears.sides(sizes)
            clearances = gears.clearances(sizes, sides.sliding, sides.thin)
            return not any(one.refusal and one.stage not in gears.open for one in clearances)

        def fits(size: ShaftSize) -> bool:
            sizes = self._sizes_with(shaft, size)
            gaps = (bearing_clearance(sizes, shaft, other, far, "") for other, far in apart.items())
            return not apart or (seat_fits(size.seat) and not any(gap.refusal for gap in gaps))

        def shares_walls(size: ShaftSize) -> bool:
            return all(side_by_side(size, self.sizes[n]) <= far for n, far in apart.items())

        return fits, shares_walls

    def _stiffened(self, gears: BoxGears, shaft: int, sound: Shaft, fits: SizeTest) -> Shaft:
        """A sound shaft made stiffer toward the economic slope, as far as its gears leave room."""
        rules = replace(self.rules, slope=min(self.rules.slope, ECONOMIC_SLOPE))

        @cache
        def growth(seat: HubSeat) -> Floats:
            sizes = self._sizes_with(shaft, self._smallest(seat))
            return np.maximum(module_growth(gears.stages, sizes, gears.sides(sizes)), 1.0)

        def within(share: float) -> Shaft:
            def has_room(size: ShaftSize) -> bool:
                room = share * growth(sound.size.seat)
                return bool(np.all(growth(size.seat) <= room)) and fits(size)

            return size_shaft(sound.plan, sound.size, self._seats[shaft], rules, has_room)

        stiff, (steep, share) = within(1.0), STEEP
        assert stiff.rating
        is_steep = max(gear.slope for gear in stiff.rating.deflections) > steep * rules.slope
        if is_steep and gears.open >= gears.stages_on(shaft):
            stiff = within(share)
        if stiff.shortfall and make_shaft(sound.plan, stiff.size, self.rules).shortfall:
            return sound
        return stiff


def thickest_diameters(train: Train, rules: ShaftRules) -> tuple[float, ...]:
    """The largest seat that each of a train's shafts can have, in mm."""
    kinds = (_is_splined(train, shaft) for shaft in range(len(train.stages) + 1))
    return tuple(seats_for(rules.bearings, splined=splined)[-1].diameter for splined in kinds)


def _is_splined(train: Train, shaft: int) -> bool:
    """Whether a stage on the shaft shifts."""
    return any(len(stage.pairs) > 1 for stage in train.stages[max(shaft - 1, 0) : shaft + 1])
