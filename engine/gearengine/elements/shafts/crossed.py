"""Two gears on shafts that are not parallel. Each shaft has its own member's Z; lengths in mm.

The gears stay where they are. Each stands between its bearings, but where the axes meet, the
smaller one is overhung, and so is its mate if that one's shaft cannot pass it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, product

import numpy as np

from gearengine.design import Design
from gearengine.elements.circlips import circlips
from gearengine.elements.shafts.assembly import with_shafts
from gearengine.elements.shafts.clearances import (
    RUNNING_GAP,
    RadialClearance,
    rim_clearance,
    solid_diameter,
)
from gearengine.elements.shafts.crossed_gear import GearOnShaft
from gearengine.elements.shafts.data import shaft_data
from gearengine.elements.shafts.detail import COLLAR, WASHER
from gearengine.elements.shafts.ends import thin_input_warnings
from gearengine.elements.shafts.hubs import is_better_cut, keyed_gear
from gearengine.elements.shafts.loads import stack_loads
from gearengine.elements.shafts.plan import (
    AXIAL_GAP,
    Mount,
    Neck,
    ShaftPlan,
    ShaftSize,
    shaft_name,
)
from gearengine.elements.shafts.room import cylinder, obstacles_from
from gearengine.elements.shafts.rules import BearingChoice, ShaftRules
from gearengine.elements.shafts.seats import HubSeat
from gearengine.elements.shafts.shoulders import turned_length
from gearengine.elements.shafts.sizing import (
    FREE_ROUNDS,
    UNLOADED_SHAFT,
    Shaft,
    possible_seats,
    size_shaft,
    smallest_size,
    stated_seat,
    steel_warnings,
    unloaded_warning,
)
from gearengine.elements.shafts.walls import wall_gap
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import Finding, Limit, count_broken, warnings_from
from gearengine.gears.cylindrical.data import GearData
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.teeth import AxialLine, ShapedData
from gearengine.machine.loads import MeshForce
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Round, Toothed

SPAN_TO_OVERHANG = 2.5
"""The distance between the bearings of an overhung gear, over that from the gear to the first."""

THICKEST_SEAT = 2.0
"""Over the diameter of its gear, or of the thinnest seat that suits the torque if that is more."""

WALL_SETBACK = 10.0
"""By so much may a housing's wall stand behind a bearing, to pass the other shaft's gear."""

NECK_BELOW_ROOT = 0.25
"""Modules by which the neck beside teeth that are cut on a shaft lies below their roots."""


def on_crossed_shafts(design: Design, rules: ShaftRules, forces: Sequence[MeshForce]) -> Design:
    """The design of two bare gears, with shafts and bearings for the `forces` in each of `SENSES`.

    Without a load there are no forces. A gear's bore, if it has one, fixes its seat. Tapered
    bearings are preferred for teeth that must be set along their axis. Raises `InfeasibleError` if
    parts collide.
    """
    bare, case = design.modelled, design.load_cases[0]
    ends = rules.least_input_end(float(case.load.power), abs(case.speeds[0])) if forces else 0.0
    gears = [GearOnShaft(design, side, forces) for side in (0, 1)]
    best, refusals = None, list[InfeasibleError]()
    for bearings, least_end, overhung in _alternatives(bare, rules.bearings, ends):
        if best and len(overhung) > 1 and not all(one.plan.overhung for one in best.shafts):
            break  # a second overhang makes room, but mends no limit
        sizing = _Sizing(bare, gears, replace(rules, bearings=bearings), least_end, overhung)
        try:
            found = sizing.run()
        except InfeasibleError as refusal:
            refusals.append(refusal)
            continue
        if best is None or count_broken(found.limits) < count_broken(best.limits):
            best = found
        if not count_broken(best.limits):
            break
    if best is None:
        raise refusals[-1]
    machine, first = best.machine, best.shafts[0]
    rims = [limit for limit in design.limits if limit.name == "rim over the bore"]
    kept = [one for one in design.warnings if one not in warnings_from(rims)]
    notes = [*steel_warnings(best.shafts)] if forces else [unloaded_warning(2)]
    if not gears[0].bore:
        notes += thin_input_warnings(first.plan.name, first.size.bearing.bore, ends)
    teeth = {
        name: replace(data, part=machine.seat(name)[0].name)
        for name, data in design.teeth.items()
        if isinstance(data, GearData | ShapedData)
    }
    return replace(
        design,
        machine=machine,
        teeth=teeth,
        limits=(*(limit for limit in design.limits if limit not in rims), *best.limits),
        warnings=warnings_from(best.limits, [*kept, *notes]),
        shafts=shaft_data(machine, best.shafts),
    )


def _alternatives(
    bare: Machine, bearings: BearingChoice, least_end: float
) -> Iterator[tuple[BearingChoice, float, tuple[int, ...]]]:
    """The bearings, the least input end and the overhung sides to try, the best first."""
    mesh = bare.meshes[0]
    types: list[BearingChoice] = ["tapered"] if bare.shaped and bearings == "auto" else []
    smaller = min((0, 1), key=lambda side: abs(bare.teeth[mesh.gears[side]].tooth_rate))
    layouts = [()] if mesh.center_distance else [(smaller,), (0, 1)]
    ends = dict.fromkeys((least_end, 0.0))
    for layout, end, choice in product(layouts, ends, [*types, bearings]):
        yield choice, end, layout


@dataclass(frozen=True)
class _Mounted:
    machine: Machine
    shafts: Sequence[Shaft]
    limits: tuple[Limit, ...]


@dataclass(frozen=True)
class _Sizing:
    """The smaller gear's bearings stand as near as they can, and its mate's clear them."""

    bare: Machine
    gears: Sequence[GearOnShaft]
    rules: ShaftRules
    least_end: float
    overhung: tuple[int, ...]

    def run(self) -> _Mounted:
        """Both shafts, planned and sized in turn until their sizes stay the same."""
        lead, follower = sorted(self.gears, key=lambda gear: float(gear.teeth.teeth))
        seats = [self._seats(gear) for gear in self.gears]
        smallest = [smallest_size(own[0], self.rules.bearings) for own in seats]
        sizes, shafts = list(smallest), dict[int, Shaft]()
        for number in count():
            before = list(sizes)
            for gear, mate in ((lead, follower), (follower, lead)):
                side = gear.side
                if gear is lead:
                    others = [mate.outline, self._bare_shaft(mate, sizes[mate.side].seat)]
                else:
                    others = [mate.outline, *self._cylinders(mate, shafts[mate.side]).values()]
                shafts[side] = size_shaft(
                    self._plan(gear, mate, sizes[side], others),
                    smallest[side] if number < FREE_ROUNDS else sizes[side],
                    seats[side],
                    self.rules,
                    partial(self._fits, gear),
                )
                sizes[side] = shafts[side].size
            if sizes == before:
                break
        return self._mounted([shafts[0], shafts[1]])

    def _mounted(self, shafts: Sequence[Shaft]) -> _Mounted:
        rims = [rim for g in self.gears if (rim := self._rim(g, shafts[g.side].size.seat))]
        if refusal := next((rim.refusal for rim in rims if rim.refusal), None):
            raise InfeasibleError.of(refusal)
        for gear in self.gears:
            self._require_clear(gear, shafts)
        hubs = (self._mount(gear, shafts[gear.side].size.seat)[1] for gear in self.gears)
        machine = with_shafts(self.bare, shafts, [hub for hub in hubs if hub])
        limits = (*(rim.limit for rim in rims), *shafts[0].limits, *shafts[1].limits)
        return _Mounted(machine, shafts, limits)

    def _seats(self, gear: GearOnShaft) -> Sequence[HubSeat]:
        """In rising size. Without a load, only the thickest that is usual and fits."""
        name, end = shaft_name(gear.side), 0.0 if gear.side else self.least_end
        if gear.bore:
            if gear.side in self.overhung and gear.bore not in circlips():
                raise InputError(
                    f"bore = {gear.bore:g}: the {gear.name} is overhung, and DIN 471 has no "
                    "circlip of this size to hold it; change the bore, or leave it out"
                )
            return [stated_seat(gear.name, gear.bore, self.rules)]
        seats = possible_seats(name, gear.torque, self.rules, least_end=end)
        if gear.side in self.overhung:
            seats = tuple(s for s in seats if s.diameter in circlips() or self._is_cut(gear, s))
        if gear.cases:
            most = THICKEST_SEAT * max(self.bare.outside_diameter(gear.name), seats[0].diameter)
            return [seat for seat in seats if seat.diameter <= most]
        most = min(UNLOADED_SHAFT * gear.module, solid_diameter(gear.teeth) - gear.module)
        sizes = (smallest_size(s, self.rules.bearings) for s in seats if s.diameter <= most)
        usual = [size.seat for size in sizes if self._fits(gear, size)]
        return usual[-1:] or seats[:1]

    def _is_cut(self, gear: GearOnShaft, seat: HubSeat) -> bool:
        """A worm's wheel is never cut on its shaft, nor are teeth that would overhang it."""
        mate = self.gears[1 - gear.side]
        is_worm = bool(self.bare.meshes[0].center_distance) and gear.teeth.teeth < mate.teeth.teeth
        may_be = isinstance(gear.teeth, Gear) or is_worm or gear.side in self.overhung
        return may_be and not gear.bore and is_better_cut(gear.teeth, gear.side, seat, self.rules)

    def _rim(self, gear: GearOnShaft, seat: HubSeat) -> RadialClearance | None:
        """None for teeth that are cut between necks, which suit any seat."""
        is_cut = self._is_cut(gear, seat)
        if is_cut and self._neck_diameter(gear):
            return None
        return rim_clearance(gear.name, gear.teeth, gear.side, seat, "cut" if is_cut else "fixed")

    def _fits(self, gear: GearOnShaft, size: ShaftSize) -> bool:
        rim = self._rim(gear, size.seat)
        return not (rim and rim.refusal)

    def _neck_diameter(self, gear: GearOnShaft) -> float:
        """0 for cylindrical teeth, whose hob needs the whole shaft below their roots."""
        if isinstance(gear.teeth, Gear):
            return 0.0
        root = gear.teeth.blank.face_diameters[1]
        return math.floor(10 * (root - 2 * NECK_BELOW_ROOT * gear.module)) / 10

    def _mount(self, gear: GearOnShaft, seat: HubSeat) -> tuple[Mount, Part | None]:
        """A gear's mount, and its part unless it is cut on the shaft."""
        (start, end), teeth, rules = gear.span, gear.teeth, self.rules
        if self._is_cut(gear, seat):
            root = (
                solid_diameter(teeth) if isinstance(teeth, Gear) else teeth.blank.face_diameters[1]
            )
            cut = Toothed(gear.name), root, rules.gear_materials[gear.side]
            return Mount(gear.name, "cut", start, end, end - start, *cut), None
        torque = rules.joint_factor * gear.torque
        length = seat.hub_length(torque, on_key=rules.key_pressures[gear.side])
        return keyed_gear(gear.name, teeth, gear.span, seat, length, webs=rules.webs)

    def _plan(
        self, gear: GearOnShaft, mate: GearOnShaft, size: ShaftSize, others: Sequence[AxialLine]
    ) -> ShaftPlan:
        """The plan for a size, beside the outlines of `others` on the mate's axis."""
        side, bearing, mount = gear.side, size.bearing, self._mount(gear, size.seat)[0]
        is_overhung = side in self.overhung
        keyed_end = int(bool(side or self.overhung))
        ends = self.rules.end_loads(side, 2)
        plan = ShaftPlan(
            shaft_name(side),
            (mount,),
            (mount.start, mount.end),
            keyed_end=keyed_end,
            obstacles=obstacles_from(others, mate.frame, gear.frame, self._step),
            torque=self.rules.joint_factor * gear.torque,
            loads=stack_loads(gear.cases, keyed_end, ends) if gear.cases else None,
            least_end=0.0 if side else self.least_end,
            overhung=is_overhung,
            end_wall=bearing.width + WALL_SETBACK,
        )
        gap, running = wall_gap([size]), 2 * RUNNING_GAP * gear.module
        if mount.teeth and (neck := self._neck_diameter(gear)):
            beyond = _clear_of(plan, mount.end, 1, gap, size.seat.diameter + running) - mount.end
            length = max(beyond, math.ceil(gear.module), AXIAL_GAP)
            plan = replace(plan, mounts=(replace(mount, neck=Neck(neck, length)),))
            gap = max(gap, length + COLLAR) if size.seat.diameter > neck else gap
        housing = bearing.width, bearing.housing_diameter + running
        if is_overhung:
            near = _clear_of(plan, mount.end + max(gap, COLLAR + 2 * WASHER), 1, *housing)
            overhang = near + bearing.width / 2 - sum(gear.span) / 2
            span = max(SPAN_TO_OVERHANG * overhang, bearing.width + bearing.bore)
            return replace(plan, faces=(near, near + math.ceil(span)), walls=("upper", "upper"))
        # Walls across this shaft pass the mate, and the bearings of a shaft that crosses it.
        passed = others if _is_square(self.bare) and len(others) > 2 else others[:1]
        reach = obstacles_from(passed, mate.frame, gear.frame, self._step)
        low = mount.end - gap - math.ceil(mount.end - min(reach[0].start, mount.start))
        high = mount.end + gap + math.ceil(max(reach[-1].end - mount.end, 0.0))
        if self.overhung:  # the mate's axis crosses on the low side, and its bearings stand off
            high = mount.end + gap
        faces = _clear_of(plan, low, -1, *housing), _clear_of(plan, high, 1, *housing)
        return replace(plan, faces=faces)

    @property
    def _step(self) -> float:
        """Of the obstacles that a plan goes by."""
        return max(min(gear.module for gear in self.gears) / 2, 1.0)

    def _bare_shaft(self, gear: GearOnShaft, seat: HubSeat) -> AxialLine:
        """A seat that runs on well past the mate, on the sides where the gear has bearings."""
        (start, end), reach = gear.span, 2 * max(one.teeth.reach for one in self.gears)
        start -= 0.0 if gear.side in self.overhung else reach
        return cylinder(start, end + reach, seat.diameter)

    def _cylinders(self, gear: GearOnShaft, shaft: Shaft) -> dict[str, AxialLine]:
        """By name, all that a shaft fills but for its teeth; a bearing has its housing."""
        found = {}
        for one in shaft.detail.segments:
            if not one.teeth:
                name = f"its {one.diameter:g} mm length from z = {one.start:.4g}"
                found[name] = cylinder(one.start, one.end, one.diameter)
        for part, z in shaft.detail.small_parts:
            if isinstance(part, Part):
                rings = [one for one in part.sections if isinstance(one, Round)]
                end, size = z + turned_length(part), max(ring.diameter for ring in rings)
                size = shaft.size.bearing.housing_diameter if part.role == "bearing" else size
                found[f"{part.name} at z = {z:.4g}"] = cylinder(z, end, size)
        mount, hub = self._mount(gear, shaft.size.seat)
        if hub and isinstance(ring := hub.sections[-1], Round):
            found[f"the hub of the {gear.name}"] = cylinder(mount.start, mount.end, ring.diameter)
        return found

    def _require_clear(self, gear: GearOnShaft, shafts: Sequence[Shaft]) -> None:
        """Raise if anything on a gear's shaft but its teeth meets anything on the other one."""
        mate = self.gears[1 - gear.side]
        others = [mate.outline, *self._cylinders(mate, shafts[mate.side]).values()]
        step = min(self._step, gear.module / 3)
        lows, highs, rooms = np.transpose(obstacles_from(others, mate.frame, gear.frame, step))
        for name, ((start, radius), (end, _)) in self._cylinders(gear, shafts[gear.side]).items():
            if (rooms[(lows < end) & (highs > start)] < 2 * radius).any():
                names = shaft_name(gear.side), shaft_name(mate.side)
                text = f"{names[0]} has no room for {name}, which meets what is on {names[1]}"
                advice = "make the gears larger, or ask less in [load] or [shafts]"
                raise InfeasibleError.of(Finding("shafts collide", names, text), advice=advice)


def _is_square(machine: Machine) -> bool:
    return math.isclose(machine.meshes[0].shaft_angle, 90)


def _clear_of(plan: ShaftPlan, face: float, out: int, width: float, diameter: float) -> float:
    """The first face, in whole mm `out` from this one, beyond which a cylinder has room."""
    faces = (face + out * step for step in count())
    ends = min(out * width, 0.0), max(out * width, 0.0)
    return next(z for z in faces if plan.has_room(z + ends[0], z + ends[1], diameter))
