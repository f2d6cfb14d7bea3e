"""The fixed gears, clusters and middle bearings, before their places on the shafts are known.

Each plane of gears has one unknown height. Everything else is an `AxialPosition` from a plane.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

from gearengine.elements.circlips import clip_room
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.clearances import RUNNING_GAP
from gearengine.elements.shafts.detail import NECK, middle_length
from gearengine.elements.shafts.plan import AXIAL_GAP
from gearengine.elements.shafts.seats import HubSeat
from gearengine.gears.cylindrical.gear import Gear
from gearengine.synthesis.gearbox.box.groups import Mounting
from gearengine.synthesis.gearbox.box.planes import PairIndex
from gearengine.synthesis.gearbox.box.stages import StageGears

WALL_SHARE = 0.6
"""The most that a hub takes of the room over its bore; the rest is a shoulder for the fork."""


@dataclass(frozen=True)
class LayoutProblem:
    """What the axial layout starts from.

    Each shaft has an axis (x + iy), a seat, a torque for its hubs in N·m, and in `supports` its
    middle bearing, if any. `planes` numbers each pair's plane. `thin` names the fixed gears that
    lack a rim.
    """

    stages: tuple[StageGears, ...]
    axes: tuple[complex, ...]
    seats: tuple[HubSeat, ...]
    torques: tuple[float, ...]
    planes: dict[PairIndex, int]
    thin: frozenset[str]
    supports: tuple[Bearing | None, ...]


class AxialPosition(NamedTuple):
    """A height: `offset` mm above a plane of gears."""

    plane: int
    offset: float

    def plus(self, length: float) -> "AxialPosition":
        return AxialPosition(self.plane, self.offset + length)


class Cylinder(NamedTuple):
    """The space that a gear (which it names), a collar, a hub or a bearing's housing fills."""

    start: AxialPosition
    end: AxialPosition
    diameter: float
    gear: str | None = None


@dataclass(frozen=True, eq=False)
class Component:
    """One part on a shaft, at its lowest slide: rising `cylinders` on a hub from `start` to `end`.

    `gap` is the radial clearance that it needs, and `groove` the least space between two cylinders.
    A cluster has `stops`, the slide that engages each of its pairs, and one `neutral` slide. Any
    other part takes a `margin` at each end for what holds it, up to `retainer` in diameter.
    """

    shaft: int
    cylinders: tuple[Cylinder, ...]
    hub_diameter: float
    start: AxialPosition
    end: AxialPosition
    gap: float
    groove: float = 0.0
    stops: tuple[tuple[PairIndex, float], ...] = ()
    neutral: float = 0.0
    margin: float = 0.0
    retainer: float = 0.0

    @property
    def travel(self) -> float:
        return max([self.neutral, *(slide for _, slide in self.stops)])

    @cached_property
    def hub_envelope(self) -> Cylinder:
        """The whole stretch of shaft that it takes as it slides, with what holds it."""
        start, end = self.start.plus(-self.margin), self.end.plus(self.travel + self.margin)
        return Cylinder(start, end, max(self.hub_diameter, self.retainer))

    @cached_property
    def envelopes(self) -> tuple[Cylinder, ...]:
        """All cylinders that it fills as it slides."""
        return self.hub_envelope, *(c._replace(end=c.end.plus(self.travel)) for c in self.cylinders)


def mounted_components(problem: LayoutProblem, mounting: Mounting) -> Iterator[Component]:
    """A group's cluster and fixed gears. Their hubs point inward, where the space is free."""
    for side in (0, 1):
        if side == mounting.side:
            yield _cluster(problem, mounting, side)
            continue
        for place, pair in enumerate(mounting.order):
            downward = mounting.flipped or 0 < place == len(mounting.order) - 1
            yield _fixed_gear(problem, (mounting.stage, pair), side, downward)


def support_plane(shaft: int) -> int:
    """The number of the plane through the center of a shaft's middle bearing."""
    return -1 - shaft


def support_component(problem: LayoutProblem, shaft: int, bearing: Bearing) -> Component:
    """A middle bearing, with the housing around it."""
    seat, center = problem.seats[shaft], AxialPosition(support_plane(shaft), 0.0)
    cylinder = _cylinder(center.plus(-bearing.width / 2), bearing.width, bearing.housing_diameter)
    half = middle_length(seat, bearing) / 2
    start, end, margin = center.plus(-half), center.plus(half), clip_room(seat.diameter)
    return Component(
        shaft,
        (cylinder,),
        bearing.abutment,
        start,
        end,
        0.0,
        margin=margin,
        retainer=seat.envelope_diameter,
    )


def _fixed_gear(problem: LayoutProblem, index: PairIndex, side: int, downward: bool) -> Component:
    stage, shaft = problem.stages[index[0]], index[0] + side
    name, gear = stage.names[index[1]][side], stage.pairs[index[1]].gears[side]
    cylinder = _gear_cylinder(AxialPosition(problem.planes[index], 0.0), name, gear)
    seat, gap = problem.seats[shaft], RUNNING_GAP * stage.module
    room = float(gear.root_diameter) - 2 * gap
    start, end, margin, hub = cylinder.start, cylinder.end, clip_room(seat.diameter), seat.diameter
    if name in problem.thin:
        margin = NECK
    else:
        least = seat.hub_length(problem.torques[shaft])
        if least > (width := float(gear.face_width)):
            extra, hub = max(least - width, AXIAL_GAP), _hub_diameter(seat, room)
            start, end = (start.plus(-extra), end) if downward else (start, end.plus(extra))
    retainer = min(seat.envelope_diameter, room)
    return Component(shaft, (cylinder,), hub, start, end, gap, margin=margin, retainer=retainer)


def _cluster(problem: LayoutProblem, mounting: Mounting, side: int) -> Component:
    """A cluster whose pairs engage in their order along the shaft, each after the last has left."""
    stage, shaft = problem.stages[mounting.stage], mounting.stage + side
    indices = [(mounting.stage, pair) for pair in mounting.order]
    gears = [stage.pairs[pair].gears[side] for pair in mounting.order]
    widths = [float(gear.face_width) for gear in gears]
    slides = [0.0, *accumulate(a + b + 2 * AXIAL_GAP for a, b in pairwise(widths))]
    neutral = widths[0] + AXIAL_GAP
    if mounting.flipped:
        slides, neutral = [neutral], 0.0
    cylinders = [
        _gear_cylinder(
            AxialPosition(problem.planes[index], -slide), stage.names[index[1]][side], gear
        )
        for index, slide, gear in zip(indices, slides, gears, strict=True)
    ]
    seat = problem.seats[shaft]
    hub = _hub_diameter(seat, _widest_hub(stage, side))
    groove = float(min(max(math.ceil(2 * stage.module), 5), 8))

    # The fork all_tied between a collar and the larger end gear, whose mate the collar must pass.
    below = mounting.flipped or gears[0].teeth > gears[-1].teeth
    fork = max(groove, float(math.ceil(0.3 * seat.diameter)))
    room = _widest_hub(stage, side, mounting.order[0 if below else -1])
    collar = _round_down(min(hub + fork, room), hub)
    least = seat.hub_length(problem.torques[shaft], sliding=True)
    so_far = sum(widths) + groove * (len(widths) - 1) + fork
    length = max(float(math.ceil(fork / 2)), least - so_far)
    if below:
        cylinders.insert(0, _cylinder(cylinders[0].start.plus(-fork - length), length, collar))
    else:
        cylinders.append(_cylinder(cylinders[-1].end.plus(fork), length, collar))
    stops = tuple(zip(indices, slides, strict=True))
    gap = RUNNING_GAP * stage.module
    return Component(
        shaft,
        tuple(cylinders),
        hub,
        cylinders[0].start,
        cylinders[-1].end,
        gap,
        groove,
        stops,
        neutral,
    )


def _cylinder(
    start: AxialPosition, length: float, diameter: float, gear: str | None = None
) -> Cylinder:
    return Cylinder(start, start.plus(length), diameter, gear)


def _gear_cylinder(start: AxialPosition, name: str, gear: Gear) -> Cylinder:
    return _cylinder(start, float(gear.face_width), float(gear.tip_diameter), name)


def _widest_hub(stage: StageGears, side: int, only: int | None = None) -> float:
    """The diameter that stays under the roots on one side of a stage, and clear of their mates."""
    return min(
        min(
            float(pair.gears[side].root_diameter) - RUNNING_GAP * stage.module,
            2 * (stage.center_distance - RUNNING_GAP * stage.module)
            - float(pair.gears[1 - side].tip_diameter),
        )
        for pair in (stage.pairs if only is None else [stage.pairs[only]])
    )


def _hub_diameter(seat: HubSeat, room: float) -> float:
    """The seat's usual hub, where there is room."""
    inside = 2 * seat.bore_reach
    return _round_down(min(seat.hub_diameter, inside + WALL_SHARE * (room - inside)), inside)


def _round_down(diameter: float, inside: float) -> float:
    """A diameter in whole millimeters, unless that takes much of the step up from `inside`."""
    return float(math.floor(diameter)) if diameter - inside >= 4 else diameter
