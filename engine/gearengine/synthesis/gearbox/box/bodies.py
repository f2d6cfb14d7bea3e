"""The fixed gears and clusters of a mounting, before their places along the shafts are known.

Each plane of gears has one unknown height. Everything else is a `Mark`: so many mm from a plane.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import NamedTuple

from gearengine.elements.circlips import clip_room
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import NECK, middle_length
from gearengine.elements.shafts.plan import AXIAL_GAP
from gearengine.elements.shafts.seating import RUNNING_GAP
from gearengine.elements.shafts.stock import Stock
from gearengine.gears.cylindrical.gear import Gear
from gearengine.synthesis.gearbox.box.groups import Mounting
from gearengine.synthesis.gearbox.box.planes import PairIndex
from gearengine.synthesis.gearbox.box.stages import StageGears

WALL_SHARE = 0.6
"""The most that a hub takes of the room over its bore; the rest is a shoulder for the fork."""


@dataclass(frozen=True)
class BoxSkeleton:
    """What the layout starts from. Each shaft has a stock, a torque for its hubs in N·m, and in
    `supports` its middle bearing, if any. `thin` names the fixed gears that lack a rim.
    """

    stages: tuple[StageGears, ...]
    axes: tuple[complex, ...]
    stocks: tuple[Stock, ...]
    torques: tuple[float, ...]
    planes: dict[PairIndex, int]
    thin: frozenset[str]
    supports: tuple[Bearing | None, ...]


class Mark(NamedTuple):
    plane: int
    offset: float

    def plus(self, length: float) -> "Mark":
        return Mark(self.plane, self.offset + length)


@dataclass(frozen=True)
class Ring:
    """A length of a body at its lowest place: a gear, by name, a collar or a housing."""

    start: Mark
    length: float
    diameter: float
    gear: str | None = None

    @property
    def end(self) -> Mark:
        return self.start.plus(self.length)


@dataclass(frozen=True, eq=False)
class Body:
    """One part on a shaft: rings in rising order, on a hub that runs from `start` to `end`.

    `gap` is the radial room that it needs, and `groove` the least space between two rings. A
    cluster has `stops`, the slide that engages each of its pairs, and one `neutral` slide. Any
    other body takes a `margin` at each end for what holds it, up to `retainer` in diameter.
    """

    shaft: int
    rings: tuple[Ring, ...]
    hub_diameter: float
    start: Mark
    end: Mark
    gap: float
    groove: float = 0.0
    stops: tuple[tuple[PairIndex, float], ...] = ()
    neutral: float = 0.0
    margin: float = 0.0
    retainer: float = 0.0

    @property
    def travel(self) -> float:
        return max([self.neutral, *(slide for _, slide in self.stops)])


def mounted_bodies(frame: BoxSkeleton, mounting: Mounting) -> Iterator[Body]:
    """A group's cluster and fixed gears. Their hubs point inward, where the space is free."""
    for side in (0, 1):
        if side == mounting.side:
            yield _cluster(frame, mounting, side)
            continue
        for place, pair in enumerate(mounting.order):
            downward = mounting.flipped or 0 < place == len(mounting.order) - 1
            yield _fixed_gear(frame, (mounting.stage, pair), side, downward)


def support_plane(shaft: int) -> int:
    """The plane through the center of a shaft's middle bearing."""
    return -1 - shaft


def support_body(frame: BoxSkeleton, shaft: int, bearing: Bearing) -> Body:
    """A middle bearing, with the housing around it."""
    stock, center = frame.stocks[shaft], Mark(support_plane(shaft), 0.0)
    ring = Ring(center.plus(-bearing.width / 2), bearing.width, bearing.housing)
    half = middle_length(stock, bearing) / 2
    start, end, margin = center.plus(-half), center.plus(half), clip_room(stock.diameter)
    return Body(
        shaft, (ring,), bearing.abutment, start, end, 0.0, margin=margin, retainer=stock.dressed
    )


def _fixed_gear(frame: BoxSkeleton, index: PairIndex, side: int, downward: bool) -> Body:
    stage, shaft = frame.stages[index[0]], index[0] + side
    name, gear = stage.names[index[1]][side], stage.pairs[index[1]].gears[side]
    ring = _gear_ring(Mark(frame.planes[index], 0.0), name, gear)
    stock, gap = frame.stocks[shaft], RUNNING_GAP * stage.module
    room = float(gear.root_diameter) - 2 * gap
    start, end, margin, hub = ring.start, ring.end, clip_room(stock.diameter), stock.diameter
    if name in frame.thin:
        margin = NECK
    else:
        least = stock.hub_length(frame.torques[shaft])
        if least > ring.length:
            extra, hub = max(least - ring.length, AXIAL_GAP), _hub_diameter(stock, room)
            start, end = (start.plus(-extra), end) if downward else (start, end.plus(extra))
    retainer = min(stock.dressed, room)
    return Body(shaft, (ring,), hub, start, end, gap, margin=margin, retainer=retainer)


def _cluster(frame: BoxSkeleton, mounting: Mounting, side: int) -> Body:
    """The pairs engage in their order along the shaft, each after the last has left mesh."""
    stage, shaft = frame.stages[mounting.stage], mounting.stage + side
    indices = [(mounting.stage, pair) for pair in mounting.order]
    gears = [stage.pairs[pair].gears[side] for pair in mounting.order]
    widths = [float(gear.face_width) for gear in gears]
    slides = [0.0, *accumulate(a + b + 2 * AXIAL_GAP for a, b in pairwise(widths))]
    neutral = widths[0] + AXIAL_GAP
    if mounting.flipped:
        slides, neutral = [neutral], 0.0
    rings = [
        _gear_ring(Mark(frame.planes[index], -slide), stage.names[index[1]][side], gear)
        for index, slide, gear in zip(indices, slides, gears, strict=True)
    ]
    stock = frame.stocks[shaft]
    hub = _hub_diameter(stock, _widest_hub(stage, side))
    groove = float(min(max(math.ceil(2 * stage.module), 5), 8))

    # The fork runs between a collar and the larger end gear, whose mate the collar must pass.
    below = mounting.flipped or gears[0].teeth > gears[-1].teeth
    fork = max(groove, float(math.ceil(0.3 * stock.diameter)))
    room = _widest_hub(stage, side, mounting.order[0 if below else -1])
    collar = _round_down(min(hub + fork, room), hub)
    least = stock.hub_length(frame.torques[shaft], sliding=True)
    so_far = sum(widths) + groove * (len(widths) - 1) + fork
    length = max(float(math.ceil(fork / 2)), least - so_far)
    if below:
        rings.insert(0, Ring(rings[0].start.plus(-fork - length), length, collar))
    else:
        rings.append(Ring(rings[-1].end.plus(fork), length, collar))
    stops = tuple(zip(indices, slides, strict=True))
    gap = RUNNING_GAP * stage.module
    return Body(
        shaft, tuple(rings), hub, rings[0].start, rings[-1].end, gap, groove, stops, neutral
    )


def _gear_ring(start: Mark, name: str, gear: Gear) -> Ring:
    return Ring(start, float(gear.face_width), float(gear.tip_diameter), name)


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


def _hub_diameter(stock: Stock, room: float) -> float:
    """The stock's usual hub, where there is room."""
    inside = 2 * stock.reach
    return _round_down(min(stock.hub_diameter(), inside + WALL_SHARE * (room - inside)), inside)


def _round_down(diameter: float, inside: float) -> float:
    """To whole millimeters, unless that takes much of the step up from `inside`."""
    return float(math.floor(diameter)) if diameter - inside >= 4 else diameter
