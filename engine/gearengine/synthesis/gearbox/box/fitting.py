"""Size the shafts and bearings, and give the gears the room that those need, until both agree.

Thicker shafts ask for larger modules, those for a longer layout, and that for thicker shafts.
After the first rounds, modules and shafts only grow, so the rounds come to an end.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import count, pairwise

from gearengine.elements.shafts.choice import (
    FREE_ROUNDS,
    UNLOADED_SHAFT,
    Shaft,
    choose,
    make_shaft,
    smallest_size,
)
from gearengine.elements.shafts.plan import Plan, Size
from gearengine.elements.shafts.stock import Stock
from gearengine.errors import InfeasibleError
from gearengine.findings import ROUND_OFF
from gearengine.synthesis.gearbox.box.arrangement import axes_at, directions, strangers
from gearengine.synthesis.gearbox.box.bodies import BoxSkeleton
from gearengine.synthesis.gearbox.box.duty import Duty, train_speeds
from gearengine.synthesis.gearbox.box.groups import train_groups
from gearengine.synthesis.gearbox.box.hubs import Hub, make_hubs
from gearengine.synthesis.gearbox.box.layout import Layout, lay_out, support_share
from gearengine.synthesis.gearbox.box.modules import loaded_stages, unloaded_stages
from gearengine.synthesis.gearbox.box.planes import train_planes, train_runs
from gearengine.synthesis.gearbox.box.plans import shaft_plans
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.room import Room, all_rooms, bearing_room, side_by_side
from gearengine.synthesis.gearbox.box.shafts import ladder
from gearengine.synthesis.gearbox.box.sides import Sides, choose_sides
from gearengine.synthesis.gearbox.box.stages import StageGears
from gearengine.synthesis.gearbox.train import Train

TOO_THICK = (1.4, 12.0)
"""A shaft gets a middle bearing if stiffness would make it so many times, and so many mm,
thicker than its torque does."""

SLENDER = 12.0
"""With no load, a span of so many diameters gets a middle bearing."""

LEAST_SHARE = 0.2
"""Of a shaft's gears, by length, that must lie on each side of a middle bearing."""

LEAST_REACH = 0.35
"""Of a span, that must be bare toward a keyed end for a middle bearing to go there."""


@dataclass(frozen=True)
class Fit:
    """Gears, layout and shafts that suit each other. `directions` are those of the stages."""

    frame: BoxSkeleton
    directions: tuple[float, ...]
    layout: Layout
    hubs: tuple[Hub, ...]
    shafts: tuple[Shaft, ...]
    rooms: tuple[Room, ...]


def fit_box(train: Train, request: BoxRequest, duty: Duty | None) -> Fit:
    """Raises `InfeasibleError` if parts collide. Limits that cannot be met are left broken."""
    return _Fitting(train, request, duty).settle()


class _Fitting:
    def __init__(self, train: Train, request: BoxRequest, duty: Duty | None) -> None:
        self.train, self.request, self.duty, self.rules = train, request, duty, request.shafts
        self.groups, self.runs = train_groups(train), train_runs(train)
        self.speeds = train_speeds(train)
        nothing = (0.0,) * (len(train.stages) + 1)
        self.torques = duty.shaft_torques if duty else nothing
        both = zip(self.torques, request.least_diameters or nothing, strict=True)
        self.ladders = [ladder(train, shaft, *needs) for shaft, needs in enumerate(both)]
        self.sizes = [smallest_size(stocks[0]) for stocks in self.ladders]
        self.open = {
            number
            for run in self.runs
            if not any(
                train.stages[n].module or train.stages[n].center_distance for n in run.stages
            )
            for number in run.stages
        }
        self.stages = self._gears(train)
        self.parted: set[int] = set()
        self.layouts: dict[object, Layout] = {}
        if duty is None:
            self._proportion()
        if request.strict:
            _refuse_weak(stage for n, stage in enumerate(self.stages) if n not in self.open)

    def settle(self) -> Fit:
        for number in count():
            if 0 < number < FREE_ROUNDS - 1 and self.open:
                self.stages = self._gears(self.train)
            self._make_room()
            sides = self._sides(self.sizes)
            angles = directions(self.request.arrangement, self.stages, self.sizes, self.runs)
            _refuse(self._rooms(self.sizes, sides.sliding, sides.thin))
            frame, layout = self._lay_out(sides, angles)
            hubs = make_hubs(frame, layout, sides.thinnest, self.rules)
            plans = shaft_plans(frame, layout, hubs, self.sizes, self.speeds, self.duty)
            before, shafts = list(self.sizes), []
            for shaft, plan in enumerate(plans):
                share = support_share(frame, sides.options, layout, shaft)
                shafts.append(self._resize(shaft, plan, share, afresh=number < FREE_ROUNDS))
            if self.sizes == before:
                break
        sliding = {ring.gear or "" for hub in hubs if hub.body.stops for ring in hub.body.rings}
        cut = {hub.mount.name for hub in hubs if hub.part is None}
        rooms = self._rooms(self.sizes, frozenset(sliding), frozenset(cut))
        _refuse(rooms)
        return Fit(frame, angles, layout, tuple(hubs), tuple(shafts), tuple(rooms))

    def _gears(self, train: Train) -> tuple[StageGears, ...]:
        if self.duty is None:
            return unloaded_stages(train, self.request)
        diameters = [size.stock.diameter for size in self.sizes]
        return loaded_stages(train, self.request, self.duty, diameters)

    def _sides(self, sizes: Sequence[Size]) -> Sides:
        return choose_sides(self.groups, self.stages, [size.stock for size in sizes], self.request)

    def _rooms(
        self, sizes: Sequence[Size], sliding: frozenset[str], cut: frozenset[str]
    ) -> list[Room]:
        """Folding keeps the room between shafts that no stage joins; given angles may not."""
        rooms = list(all_rooms(self.stages, sizes, sliding, cut))
        if not isinstance(angles := self.request.arrangement, str):
            rooms += strangers(self.stages, sizes, axes_at(self.stages, angles))
        return rooms

    def _proportion(self) -> None:
        """With no load, each shaft is as thick as its modules suggest and its room allows."""

        def faults(sizes: Sequence[Size]) -> int:
            sides = self._sides(sizes)
            return sum(room.short for room in self._rooms(sizes, sides.sliding, sides.thinnest))

        for shaft, stocks in enumerate(self.ladders):
            module = max(stage.module for stage in self.stages[max(shaft - 1, 0) : shaft + 1])
            allowed = faults(self.sizes)
            for stock in reversed(stocks):
                sizes = self._with(shaft, smallest_size(stock))
                if stock.diameter <= UNLOADED_SHAFT * module and faults(sizes) <= allowed:
                    self.sizes = sizes
                    break

    def _with(self, shaft: int, size: Size) -> list[Size]:
        return [*self.sizes[:shaft], size, *self.sizes[shaft + 1 :]]

    def _make_room(self) -> None:
        """Raise the open modules until every rim and gap holds and all bearings share walls."""
        standard = self.request.modules
        while self.open:
            sides = self._sides(self.sizes)
            growth = [
                side_by_side(*both) / stage.center_distance
                for stage, both in zip(self.stages, pairwise(self.sizes), strict=True)
            ]
            for room in all_rooms(self.stages, self.sizes, sides.sliding, sides.thinnest):
                if room.short and room.stage is not None:
                    growth[room.stage] = max(growth[room.stage], room.growth, 1 + 1e-6)
            stages = list(self.train.stages)
            for run in (run for run in self.runs if run.stages[0] in self.open):
                wanted = self.stages[run.stages[0]].module * max(
                    1, *(growth[n] for n in run.stages)
                )
                module = next((m for m in standard if m >= wanted - ROUND_OFF), standard[-1])
                for number in run.stages:
                    stages[number] = replace(stages[number], module=module)
            if all(stages[number].module == self.stages[number].module for number in self.open):
                return
            self.stages = self._gears(replace(self.train, stages=tuple(stages)))

    def _lay_out(self, sides: Sides, angles: Sequence[float]) -> tuple[BoxSkeleton, Layout]:
        planes = train_planes(self.train)
        frame = BoxSkeleton(
            stages=self.stages,
            axes=axes_at(self.stages, angles),
            stocks=tuple(size.stock for size in self.sizes),
            torques=tuple(self.rules.application_factor * torque for torque in self.torques),
            planes={index: number for number, plane in enumerate(planes) for index in plane},
            thin=sides.thin,
            supports=tuple(
                s.middle if n in self.parted else None for n, s in enumerate(self.sizes)
            ),
        )
        key = (tuple(s.module for s in self.stages), frame.axes, frame.stocks, frame.supports)
        if key not in self.layouts:
            self.layouts[key] = lay_out(frame, sides.options)
        return frame, self.layouts[key]

    def _fits(self, shaft: int) -> Callable[[Size], bool]:
        """Whether a size for a shaft collides with nothing that a larger module cannot move."""
        angles = self.request.arrangement
        axes = () if isinstance(angles, str) else axes_at(self.stages, angles)
        apart = {n: abs(axes[shaft] - at) for n, at in enumerate(axes) if abs(n - shaft) > 1}
        for number, other in ((shaft - 1, shaft - 1), (shaft, shaft + 1)):
            if 0 <= number < len(self.stages) and number not in self.open:
                apart[other] = self.stages[number].center_distance

        @cache
        def stock_fits(stock: Stock) -> bool:
            sizes = self._with(shaft, smallest_size(stock))
            sides = self._sides(sizes)
            rooms = self._rooms(sizes, sides.sliding, sides.thin)
            return not any(room.refusal and room.stage not in self.open for room in rooms)

        def fits(size: Size) -> bool:
            sizes = self._with(shaft, size)
            rooms = (bearing_room(sizes, shaft, other, far, None) for other, far in apart.items())
            return not apart or (stock_fits(size.stock) and not any(r.refusal for r in rooms))

        return fits

    def _resize(self, shaft: int, plan: Plan, share: float, *, afresh: bool) -> Shaft:
        """The shaft as the plan needs it. Its size is kept for the next round.

        A middle bearing parts the gears if `share` allows, or else stands where the shaft leaves
        them for its keyed end.
        """
        fits = self._fits(shaft)
        now, stocks = self.sizes[shaft], self.ladders[shaft]
        if self.duty is None:
            made = make_shaft(plan, now, self.rules)
            slender = plan.faces[1] - plan.faces[0] > SLENDER * now.stock.diameter
        else:
            least = smallest_size(stocks[0], middle=bool(now.middle)) if afresh else now
            made = choose(plan, least, stocks, self.rules, fits)
            thinnest = stocks[0].diameter
            worthwhile = max(TOO_THICK[0] * thinnest, TOO_THICK[1] + thinnest)
            slender = made.stiff_diameter > min(worthwhile, made.size.stock.diameter)
        self.sizes[shaft] = made.size
        supported, reaches = smallest_size(now.stock, middle=True), _reach(plan) >= LEAST_REACH
        if now.middle:
            if afresh and shaft not in self.parted and not reaches:
                self.sizes[shaft] = smallest_size(made.size.stock)
        elif slender and self.rules.middle_bearings and fits(supported):
            if share >= LEAST_SHARE and not reaches:
                self.parted.add(shaft)
            if reaches or shaft in self.parted:
                self.sizes[shaft] = supported
        return made


def _reach(plan: Plan) -> float:
    """The share of a shaft's span that lies between its gears and its keyed end."""
    if plan.drive is None:
        return 0.0
    low, high = plan.faces
    bare = high - plan.mounts[-1].end if plan.drive else plan.mounts[0].start - low
    return bare / (high - low)


def _refuse_weak(stages: Iterable[StageGears]) -> None:
    for limit in (limit for stage in stages for own in stage.strength for limit in own):
        if not limit.met:
            raise InfeasibleError(limit.describe())


def _refuse(rooms: Iterable[Room]) -> None:
    """Gears that collide come first, and of those the worst."""
    refused = [room for room in rooms if room.refusal]
    if refused:
        worst = min(refused, key=lambda room: (room.limit.unit == "mm", float(room.limit.value)))
        raise InfeasibleError(worst.refusal)
