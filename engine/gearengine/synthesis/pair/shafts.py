"""An external pair on two shafts, each gear midway between its bearings. Lengths in mm."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from gearengine.elements.shafts.alignment import STIFFENINGS, STIFFER, MeshSlopes, mesh_slopes
from gearengine.elements.shafts.assembly import with_shafts
from gearengine.elements.shafts.clearances import (
    RUNNING_GAP,
    RadialClearance,
    bearing_clearance,
    rim_clearance,
    solid_diameter,
)
from gearengine.elements.shafts.ends import fewest_broken, thin_input_warnings
from gearengine.elements.shafts.hubs import is_better_cut, keyed_gear
from gearengine.elements.shafts.loads import (
    SENSES,
    LoadPoint,
    ShaftLoadCase,
    stack_loads,
    tooth_forces,
)
from gearengine.elements.shafts.plan import Mount, ShaftPlan, ShaftSize, shaft_name
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.seats import HubSeat
from gearengine.elements.shafts.sizing import (
    FREE_ROUNDS,
    UNLOADED_SHAFT,
    Shaft,
    possible_seats,
    size_shaft,
    smallest_size,
    stated_seat,
)
from gearengine.elements.shafts.walls import (
    SweptCylinder,
    place_bearings,
    side_by_side,
    wall_limits,
)
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding, Limit, count_broken
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Toothed
from gearengine.rating.conditions import Tilt
from gearengine.synthesis.pair.assemble import pair_machine

SHAFT_NAMES = (shaft_name(0), shaft_name(1))


@dataclass(frozen=True)
class PairOnShafts:
    """The machine, its two shafts, their limits, met or not, and their `slopes` under a load."""

    machine: Machine
    shafts: tuple[Shaft, ...]
    limits: tuple[Limit, ...]
    slopes: MeshSlopes | None
    warnings: tuple[Finding, ...] = ()

    @property
    def tilt(self) -> Tilt | None:
        return self.slopes.tilt(0) if self.slopes else None


def pair_on_shafts(
    pair: Pair,
    case: LoadCase | None,
    rules: ShaftRules,
    bores: tuple[float, float] = (0.0, 0.0),
    bears: Callable[[Tilt], bool] = lambda _: True,
) -> PairOnShafts:
    """The pair on shafts that carry its load case, if there is one.

    A bore other than 0 fixes a gear's seat. The shafts are made stiffer if that gives a tilt which
    the pair `bears`. The input's end suits its motor; if the gears forbid that, there is a warning.
    Raises `InfeasibleError` if parts collide.
    """
    if case is None:
        return _PairShaftSizing(pair, case, rules, bores).mounted()
    least = rules.least_input_end(float(case.load.power), abs(case.speeds[0]))
    best = fewest_broken(
        lambda end: _stiff_enough(_PairShaftSizing(pair, case, rules, bores, end), bears), least
    )
    thin = thin_input_warnings(SHAFT_NAMES[0], best.shafts[0].size.bearing.bore, least)
    return replace(best, warnings=() if bores[0] else tuple(thin))


def _stiff_enough(sizing: "_PairShaftSizing", bears: Callable[[Tilt], bool]) -> PairOnShafts:
    bores = sizing.bores
    plain = trial = sizing.mounted()
    if plain.tilt is None or bears(plain.tilt) or not bears(Tilt()) or all(bores):
        return plain
    broken = count_broken(plain.limits)
    with suppress(InfeasibleError):
        for _ in range(STIFFENINGS):
            assert trial.slopes
            side = bores.index(0) if any(bores) else trial.slopes.softer([True])
            first, second = (
                shaft.size.seat.diameter * (STIFFER if own == side else 1)
                for own, shaft in enumerate(trial.shafts)
            )
            trial = replace(sizing, least_diameters=(first, second)).mounted()
            if trial.tilt and bears(trial.tilt) and count_broken(trial.limits) <= broken:
                return trial
    return plain


@dataclass(frozen=True)
class _PairShaftSizing:
    pair: Pair
    case: LoadCase | None
    rules: ShaftRules
    bores: tuple[float, float]
    least_end: float = 0.0
    least_diameters: tuple[float, float] = (0.0, 0.0)

    @property
    def axes(self) -> tuple[complex, complex]:
        return 0j, complex(float(self.pair.center_distance))

    def mounted(self) -> PairOnShafts:
        """The pair on its sized shafts. Raises `InfeasibleError` if parts collide."""
        shafts = self.shafts()
        sizes = [shaft.size for shaft in shafts]
        clearances = list(self.clearances(sizes))
        if refusal := next((one.refusal for one in clearances if one.refusal), None):
            raise InfeasibleError.of(refusal)
        hubs = [self.hub(side, shaft.size.seat)[1] for side, shaft in enumerate(shafts)]
        machine = with_shafts(pair_machine(self.pair), shafts, [hub for hub in hubs if hub])
        limits = (*(one.limit for one in clearances), *shafts[0].limits, *shafts[1].limits)
        limits += tuple(wall_limits([shaft.plan for shaft in shafts], sizes, self.axes))
        slopes = mesh_slopes(self.pair, PAIR_NAMES, shafts, 1 + 0j) if self.case else None
        return PairOnShafts(machine, tuple(shafts), limits, slopes)

    def shafts(self) -> list[Shaft]:
        """Both shafts, planned and sized in turn until their sizes stay the same."""
        seats = [self._possible_seats(side) for side in (0, 1)]
        sizes = [smallest_size(own[0], self.rules.bearings) for own in seats]
        for side in (0, 1) if self.case is None else ():
            most = UNLOADED_SHAFT * self.pair.pinion.module
            trials = (
                smallest_size(seat, self.rules.bearings)
                for seat in seats[side]
                if seat.diameter <= most
            )
            fitting = [
                size
                for size in trials
                if self._fits(sizes, side, size) and self._shares_walls(sizes[1 - side], size)
            ]
            sizes[side] = fitting[-1] if fitting else sizes[side]
        for number in count():
            before, shafts = list(sizes), []
            for side, plan in enumerate(self._plans(sizes)):
                afresh = self.case and number < FREE_ROUNDS
                least = (
                    smallest_size(seats[side][0], self.rules.bearings) if afresh else sizes[side]
                )
                fits = partial(self._fits, sizes, side)
                shares = partial(self._shares_walls, sizes[1 - side])
                shafts.append(size_shaft(plan, least, seats[side], self.rules, fits, shares))
                sizes[side] = shafts[-1].size
            if sizes == before:
                break
        return shafts

    def clearances(self, sizes: Sequence[ShaftSize]) -> Iterator[RadialClearance]:
        """Each gear's rim, and the gap from its bearings to the other shaft."""
        distance = float(self.pair.center_distance)
        for side, (size, gear) in enumerate(zip(sizes, self.pair.gears, strict=True)):
            cut = self._is_cut(side, size.seat)
            yield rim_clearance(PAIR_NAMES[side], gear, side, size.seat, "cut" if cut else "fixed")
            yield bearing_clearance(sizes, side, 1 - side, distance, "use a larger center distance")

    def hub(self, side: int, seat: HubSeat) -> tuple[Mount, Part | None]:
        """A gear's mount, centered on z = 0, and its part unless it is cut on the shaft."""
        name, gear, rules = PAIR_NAMES[side], self.pair.gears[side], self.rules
        width, solid = float(gear.face_width), solid_diameter(gear)
        if self._is_cut(side, seat):
            steel, half = rules.gear_materials[side], width / 2
            return Mount(name, "cut", -half, half, width, Toothed(name), solid, steel), None
        torque = rules.joint_factor * self._torque(side)
        length = seat.hub_length(torque, on_key=rules.key_pressures[side])
        return keyed_gear(name, gear, (-width / 2, width / 2), seat, length, webs=rules.webs)

    def _torque(self, side: int) -> float:
        if self.case is None:
            return 0.0
        return self.case.output_torque if side else float(self.case.load.torque)

    def _is_cut(self, side: int, seat: HubSeat) -> bool:
        return not self.bores[side] and is_better_cut(self.pair.gears[side], side, seat, self.rules)

    def _fits(self, sizes: Sequence[ShaftSize], side: int, size: ShaftSize) -> bool:
        trial = [size if own == side else sizes[own] for own in (0, 1)]
        mate = PAIR_NAMES[1 - side]
        return not any(one.refusal for one in self.clearances(trial) if one.limit.of != mate)

    def _shares_walls(self, other: ShaftSize, size: ShaftSize) -> bool:
        return side_by_side(size, other) <= float(self.pair.center_distance)

    def _possible_seats(self, side: int) -> Sequence[HubSeat]:
        if bore := self.bores[side]:
            return [stated_seat(PAIR_NAMES[side], bore, self.rules, "pair.bore")]
        least, end = self.least_diameters[side], 0.0 if side else self.least_end
        return possible_seats(
            SHAFT_NAMES[side], self._torque(side), self.rules, least=least, least_end=end
        )

    def _plans(self, sizes: Sequence[ShaftSize]) -> Sequence[ShaftPlan]:
        pair, plans, cylinders = self.pair, [], []
        gap = 2 * RUNNING_GAP * float(pair.pinion.module)
        for side, (size, gear) in enumerate(zip(sizes, pair.gears, strict=True)):
            mount, _ = self.hub(side, size.seat)
            half = float(gear.face_width) / 2
            hub = min(size.seat.hub_diameter, solid_diameter(gear))
            cylinders.append(SweptCylinder(side, -half, half, float(gear.tip_diameter) + gap))
            cylinders.append(SweptCylinder(side, mount.start, mount.end, hub))
            torque = self.rules.joint_factor * self._torque(side)
            floating = gear.herringbone and side == 0
            plans.append(
                ShaftPlan(SHAFT_NAMES[side], (mount,), (0, 0), torque=torque, floating=floating)
            )
        placed = place_bearings(plans, sizes, self.axes, cylinders)
        if self.case is None:
            return placed
        return [self._with_loads(plan, side, self.case) for side, plan in enumerate(placed)]

    def _with_loads(self, plan: ShaftPlan, side: int, case: LoadCase) -> ShaftPlan:
        point = LoadPoint(PAIR_NAMES[side], 0.0, float(self.pair.pinion.module))
        speed, span = abs(case.speeds[side]), (plan.mounts[0].start, plan.mounts[0].end)
        forces = (tooth_forces(self.pair, self._torque(0), sense, 1 + 0j)[side] for sense in SENSES)
        cases = [
            ShaftLoadCase(speed, self._torque(side), span, ((point, force),)) for force in forces
        ]
        loads = stack_loads(cases, plan.keyed_end, self.rules.end_loads(side, 2))
        return replace(plan, loads=loads, least_end=0.0 if side else self.least_end)
