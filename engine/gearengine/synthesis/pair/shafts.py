"""An external pair on two shafts, each gear midway between its bearings. Lengths in mm."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from gearengine.design.shafts import AssemblyStep
from gearengine.elements.shafts.bearings import end_bearings
from gearengine.elements.shafts.choice import (
    FREE_ROUNDS,
    UNLOADED_SHAFT,
    Shaft,
    choose,
    smallest_size,
)
from gearengine.elements.shafts.clearance import require_clear
from gearengine.elements.shafts.loads import SENSES, ShaftLoad, Station, gather, tooth_forces
from gearengine.elements.shafts.mounting import mount_all
from gearengine.elements.shafts.order import assembly_order
from gearengine.elements.shafts.plan import AXIAL_GAP, Mount, Plan, Size
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.seating import (
    RUNNING_GAP,
    Seating,
    is_thin,
    seating,
    solid_diameter,
)
from gearengine.elements.shafts.stations import Drum, place_bearings, with_loads
from gearengine.elements.shafts.stock import SEATS, Stock, stocks, torsion_diameter
from gearengine.elements.shafts.webs import wheel_web
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Round, Toothed
from gearengine.machine.phase import in_phase
from gearengine.synthesis.pair.assemble import pair_machine

SHAFT_NAMES = ("shaft-1", "shaft-2")


@dataclass(frozen=True)
class PairOnShafts:
    machine: Machine
    shafts: tuple[Shaft, ...]
    orders: tuple[tuple[AssemblyStep, ...], ...]
    limits: tuple[Limit, ...]


def pair_on_shafts(
    pair: Pair,
    case: LoadCase | None,
    rules: ShaftRules,
    bores: tuple[float, float] = (0.0, 0.0),
) -> PairOnShafts:
    """The pair on shafts that carry its load case, if there is one.

    A bore other than 0 fixes a gear's seat. Raises `InfeasibleError` if parts collide.
    """
    sizing = _Sizing(pair, case, rules, bores)
    shafts = sizing.settle()
    sizes = [shaft.size for shaft in shafts]
    rooms = list(sizing.rooms(sizes))
    if refusal := next((room.refusal for room in rooms if room.refusal), None):
        raise InfeasibleError(refusal)
    hubs = [sizing.hub(side, sizes[side].stock)[1] for side in (0, 1)]
    parts, placements = mount_all(shafts, [hub for hub in hubs if hub])
    loose = replace(pair_machine(pair), parts=parts, placements=placements)
    machine = replace(loose, positions=(in_phase(loose, loose.positions[0]),))
    require_clear(machine)
    return PairOnShafts(
        machine,
        tuple(shafts),
        tuple(assembly_order(machine, name) for name in SHAFT_NAMES),
        (*(room.limit for room in rooms), *shafts[0].limits, *shafts[1].limits),
    )


@dataclass(frozen=True)
class _Sizing:
    pair: Pair
    case: LoadCase | None
    rules: ShaftRules
    bores: tuple[float, float]

    def settle(self) -> list[Shaft]:
        ladders = [self._ladder(side) for side in (0, 1)]
        sizes = [smallest_size(ladder[0]) for ladder in ladders]
        for side in (0, 1) if self.case is None else ():
            most = UNLOADED_SHAFT * self.pair.pinion.module
            trials = (smallest_size(stock) for stock in ladders[side] if stock.diameter <= most)
            fitting = [size for size in trials if self._fits(sizes, side, size)]
            sizes[side] = fitting[-1] if fitting else sizes[side]
        for number in count():
            before, shafts = list(sizes), []
            for side, plan in enumerate(self._plans(sizes)):
                afresh = self.case and number < FREE_ROUNDS
                least = smallest_size(ladders[side][0]) if afresh else sizes[side]
                fits = partial(self._fits, sizes, side)
                shafts.append(choose(plan, least, ladders[side], self.rules, fits))
                sizes[side] = shafts[-1].size
            if sizes == before:
                break
        return shafts

    def rooms(self, sizes: Sequence[Size]) -> Iterator[Seating]:
        for side, (size, gear) in enumerate(zip(sizes, self.pair.gears, strict=True)):
            cut, other = self._is_cut(side, size.stock), SHAFT_NAMES[1 - side]
            name, shaft, bearing = PAIR_NAMES[side], SHAFT_NAMES[side], size.bearing
            yield seating(name, gear, shaft, size.stock, "cut" if cut else "fixed")
            gap = self.pair.center_distance - (bearing.housing + sizes[1 - side].stock.dressed) / 2
            refusal = (
                f"{bearing.part.name} of {shaft}, with {bearing.wall:g} mm of housing around it, "
                f"collides with {other} by {-gap:.3g} mm; use a larger center distance"
            )
            limit = Limit(f"gap to {other}", shaft, gap, 0.0, "mm", at=bearing.part.name)
            yield Seating(limit, refusal if gap < -ROUND_OFF else None)

    def hub(self, side: int, stock: Stock) -> tuple[Mount, Part | None]:
        """Centered on z = 0. A hub that is longer than the face stands out on both sides."""
        name, gear, rules = PAIR_NAMES[side], self.pair.gears[side], self.rules
        width, solid = float(gear.face_width), solid_diameter(gear)
        if self._is_cut(side, stock):
            steel = rules.gear_materials[side]
            return Mount(
                name, "cut", -width / 2, width / 2, width, Toothed(name), solid, steel
            ), None
        teeth = Toothed(name, web=wheel_web(gear, stock) if rules.webs else None)
        sections: tuple[Toothed | Round, ...] = (teeth,)
        length = stock.hub_length(rules.application_factor * self._torque(side))
        if length > width:
            extra = max(float(math.ceil((length - width) / 2)), AXIAL_GAP)
            diameter = min(stock.hub_diameter(), solid - 2 * RUNNING_GAP * float(gear.module))
            sections, width = (
                (Round(diameter, extra), teeth, Round(diameter, extra)),
                width + 2 * extra,
            )
        mount = Mount(name, "fixed", -width / 2, width / 2, width)
        return mount, Part(name, "gear", sections, stock.bore)

    def _torque(self, side: int) -> float:
        if self.case is None:
            return 0.0
        return self.case.output_torque if side else float(self.case.load.torque)

    def _is_cut(self, side: int, stock: Stock) -> bool:
        return not self.bores[side] and is_thin(self.pair.gears[side], stock)

    def _fits(self, sizes: Sequence[Size], side: int, size: Size) -> bool:
        trial = [size if own == side else sizes[own] for own in (0, 1)]
        mate = PAIR_NAMES[1 - side]
        return not any(room.refusal for room in self.rooms(trial) if room.limit.subject != mate)

    def _ladder(self, side: int) -> list[Stock]:
        usable = [stock for stock in stocks(splined=False) if end_bearings(stock)]
        if bore := self.bores[side]:
            if not usable[0].diameter <= bore <= usable[-1].diameter:
                raise InputError(
                    f"pair.bore = {bore:g} is the seat of the {PAIR_NAMES[side]} on its shaft, and "
                    f"must be from {SEATS[0]} to {usable[-1].diameter:g} mm to suit the bearings; "
                    "leave it out to have it sized"
                )
            return [Stock(bore)]
        needed = torsion_diameter(self._torque(side))
        if needed > usable[-1].diameter:
            raise InfeasibleError(
                f"{SHAFT_NAMES[side]} carries {self._torque(side):.5g} N·m and needs a diameter of "
                f"{needed:.4g} mm; standard keys end at {usable[-1].diameter:g} mm"
            )
        return [stock for stock in usable if stock.diameter >= needed]

    def _plans(self, sizes: Sequence[Size]) -> Sequence[Plan]:
        pair, plans, drums = self.pair, [], []
        gap = 2 * RUNNING_GAP * float(pair.pinion.module)
        for side, (size, gear) in enumerate(zip(sizes, pair.gears, strict=True)):
            mount, _ = self.hub(side, size.stock)
            half = float(gear.face_width) / 2
            drums += [
                Drum(side, -half, half, float(gear.tip_diameter) + gap),
                Drum(
                    side,
                    mount.start,
                    mount.end,
                    min(size.stock.hub_diameter(), solid_diameter(gear)),
                ),
            ]
            torque = self.rules.application_factor * self._torque(side)
            floating = gear.herringbone and side == 0
            plans.append(
                Plan(SHAFT_NAMES[side], (mount,), (0, 0), torque=torque, floating=floating)
            )
        axes = (0j, complex(float(pair.center_distance)))
        placed = place_bearings(plans, sizes, axes, drums)
        if self.case is None:
            return placed
        return [
            with_loads(plan, gather([self._shaft_load(self.case, side, plan, s) for s in SENSES]))
            for side, plan in enumerate(placed)
        ]

    def _shaft_load(self, case: LoadCase, side: int, plan: Plan, sense: int) -> ShaftLoad:
        station = Station(PAIR_NAMES[side], 0.0, float(self.pair.pinion.module))
        force = tooth_forces(self.pair, self._torque(0), sense, 1 + 0j)[side]
        speed, mount = abs(case.speeds[side]), plan.mounts[0]
        return ShaftLoad(speed, self._torque(side), (mount.start, mount.end), ((station, force),))
