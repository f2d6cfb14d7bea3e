"""What a shaft must carry and where, and the sizes chosen for it. Heights along Z in mm."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.loads import Loads
from gearengine.elements.shafts.stock import Stock
from gearengine.findings import ROUND_OFF
from gearengine.machine.parts import Toothed

AXIAL_GAP = 2.0
"""Millimeters between the faces of parts that must not touch."""


@dataclass(frozen=True)
class Mount:
    """A hub of `length` that stays between `start` and `end`, or a gear cut on the shaft.

    Only the latter has `teeth`, a `root_diameter` and a `material`.
    """

    name: str
    kind: Literal["fixed", "sliding", "cut"]
    start: float
    end: float
    length: float
    teeth: Toothed | None = None
    root_diameter: float = 0.0
    material: str = ""


class Obstacle(NamedTuple):
    """A stretch where a part of another shaft leaves room only for `diameter`."""

    start: float
    end: float
    diameter: float

    def meets(self, start: float, end: float, diameter: float) -> bool:
        near = min(end, self.end) - max(start, self.start) > ROUND_OFF - AXIAL_GAP
        return near and diameter > self.diameter + ROUND_OFF


@dataclass(frozen=True)
class Plan:
    """`mounts` rise along the shaft, between `faces`: the inner faces of the end bearings.

    `middle` is the center of a third bearing. `drive` is the end that is keyed for a coupling:
    0 for the lower, 1 for the upper. `torque`, in N·m, includes the application factor. A
    `floating` shaft has no locating bearing, since its herringbone teeth hold it.
    """

    name: str
    mounts: tuple[Mount, ...]
    faces: tuple[float, float]
    middle: float | None = None
    drive: int | None = None
    obstacles: tuple[Obstacle, ...] = ()
    torque: float = 0.0
    loads: Loads | None = None
    floating: bool = False

    def has_room(self, start: float, end: float, diameter: float) -> bool:
        return not any(obstacle.meets(start, end, diameter) for obstacle in self.obstacles)


@dataclass(frozen=True)
class Size:
    """Both ends of a shaft have the same `bearing`."""

    stock: Stock
    bearing: Bearing
    middle: Bearing | None = None

    @property
    def widest(self) -> Bearing:
        return max(self.bearing, self.middle or self.bearing)
