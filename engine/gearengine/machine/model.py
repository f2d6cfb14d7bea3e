"""Where parts sit. All axes are parallel to Z; lengths in mm, angles in degrees.

`design.json` stores `Axis`, `Placement` and `Position` field by field. Add fields with
defaults; never rename one.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Self

from gearengine.errors import InfeasibleError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.rack import Rack
from gearengine.machine.parts import AnyPart, Part, Round, Toothed


@dataclass(frozen=True)
class Axis:
    """A line about which parts turn together."""

    x: float
    y: float


@dataclass(frozen=True)
class Placement:
    """A part on an axis (by index), starting at height `z`.

    A part that is used more than once has a placement for each use, each with its own `label`.
    """

    part: str
    axis: int
    z: float
    label: str = ""

    @property
    def name(self) -> str:
        return self.label or self.part


@dataclass(frozen=True)
class Position:
    """One shift position, with its engaged teeth in phase.

    `engaged` indexes the assembly's meshes, `angles` turns each axis counter-clockwise, and
    `slides` moves placements, by name, along Z.
    """

    name: str
    engaged: tuple[int, ...]
    angles: tuple[float, ...]
    slides: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Mesh:
    """Two gears, by name, that run together in some position. The first drives.

    If a gear's part is placed several times, as planets are, each of them is in this mesh.
    """

    gears: tuple[str, str]
    center_distance: float


@dataclass(frozen=True)
class Pose:
    """Where a part's frame is: turned by `angle` about Z, then moved."""

    x: float
    y: float
    z: float
    angle: float


@dataclass(frozen=True)
class Assembly:
    """Everything that gets modelled. `shown` indexes the position that is exported."""

    gears: dict[str, Gear]
    parts: tuple[AnyPart, ...]
    axes: tuple[Axis, ...]
    placements: tuple[Placement, ...]
    positions: tuple[Position, ...]
    meshes: tuple[Mesh, ...] = ()
    racks: dict[str, Rack] = field(default_factory=dict)
    shown: int = 0

    @property
    def shown_position(self) -> Position:
        return self.positions[self.shown]

    def pair(self, mesh: Mesh) -> Pair:
        """The pair of a mesh between two gears; an internal one is always the second."""
        first, second = (self.gears[name] for name in mesh.gears)
        return Pair(first, second, math.copysign(mesh.center_distance, second.teeth))

    def part(self, name: str) -> AnyPart:
        return next(part for part in self.parts if part.name == name)

    def spans(self, part: Part) -> Iterator[tuple[Toothed | Round, float, float]]:
        """Each section of a part, with where it starts and ends in the part's frame."""
        start = 0.0
        for section in part.sections:
            if isinstance(section, Round):
                end = start + section.length
            else:
                end = start + float(self.gears[section.gear].face_width)
            yield section, start, end
            start = end

    def seat(self, gear: str) -> tuple[Part, float]:
        """The part that carries a gear, and where the gear starts in that part's frame."""
        return next(
            (part, start)
            for part in self.parts
            if isinstance(part, Part)
            for section, start, _ in self.spans(part)
            if isinstance(section, Toothed) and section.gear == gear
        )

    def carriers(self, gear: str) -> list[Placement]:
        """Each placement of the part that carries a gear, or that is a rack."""
        part = gear if gear in self.racks else self.seat(gear)[0].name
        return [placement for placement in self.placements if placement.part == part]

    def placement(self, name: str) -> Placement:
        return next(placement for placement in self.placements if placement.name == name)

    def pose(self, name: str, position: Position) -> Pose:
        """Where a placement is in a position."""
        placement = self.placement(name)
        axis = self.axes[placement.axis]
        z = placement.z + position.slides.get(name, 0.0)
        return Pose(axis.x, axis.y, z, position.angles[placement.axis])


class CollisionError(InfeasibleError):
    """Parts collide. The assembly can still be modelled, to show where."""

    assembly: Assembly | None = None

    def of(self, assembly: Assembly) -> Self:
        """This error, with the assembly that collides."""
        self.assembly = assembly
        return self
