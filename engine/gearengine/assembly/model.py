"""Where parts sit. All axes are parallel to Z; lengths in mm, angles in degrees.

`design.json` stores `Axis`, `Placement` and `Position` field by field. Add fields with
defaults; never rename one.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from gearengine.assembly.parts import Key, Part, Round, Toothed
from gearengine.errors import InfeasibleError
from gearengine.geometry.gear import Gear
from gearengine.geometry.pair import Pair


@dataclass(frozen=True)
class Axis:
    """A line about which parts turn together."""

    x: float
    y: float


@dataclass(frozen=True)
class Placement:
    """A part on an axis (by index), starting at height `z`."""

    part: str
    axis: int
    z: float


@dataclass(frozen=True)
class Position:
    """One shift position, with its engaged teeth in phase.

    `engaged` indexes the assembly's meshes, `angles` turns each axis counter-clockwise, and
    `slides` moves parts, by name, along Z from their placements.
    """

    name: str
    engaged: tuple[int, ...]
    angles: tuple[float, ...]
    slides: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Mesh:
    """Two gears, by name, that run together in some position. The first drives."""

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
    """Everything that gets modelled. Each part is placed once; the first position is exported."""

    gears: dict[str, Gear]
    parts: tuple[Part | Key, ...]
    axes: tuple[Axis, ...]
    placements: tuple[Placement, ...]
    positions: tuple[Position, ...]
    meshes: tuple[Mesh, ...] = ()

    def pair(self, mesh: Mesh) -> Pair:
        first, second = mesh.gears
        return Pair(self.gears[first], self.gears[second], mesh.center_distance)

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
            if section == Toothed(gear)
        )

    def placement(self, part: str) -> Placement:
        return next(placement for placement in self.placements if placement.part == part)

    def pose(self, part: str, position: Position) -> Pose:
        placement = self.placement(part)
        axis = self.axes[placement.axis]
        z = placement.z + position.slides.get(part, 0.0)
        return Pose(axis.x, axis.y, z, position.angles[placement.axis])


class CollisionError(InfeasibleError):
    """Parts collide. The assembly can still be modelled, to show where."""

    def __init__(self, message: str, assembly: Assembly | None = None) -> None:
        super().__init__(message)
        self.assembly = assembly
