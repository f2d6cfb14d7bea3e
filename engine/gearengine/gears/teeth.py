"""What the teeth of every family have in common. Lengths in mm, angles in degrees."""

from dataclasses import dataclass
from typing import ClassVar, Protocol

from gearengine.arrays import Array


class Teeth(Protocol):
    """One set of teeth, as far as a machine needs to know it.

    `family` names its module in each package that draws or measures teeth.
    """

    family: ClassVar[str]

    @property
    def module(self) -> Array: ...

    @property
    def face_width(self) -> Array: ...

    @property
    def helix_angle(self) -> Array: ...

    @property
    def reach(self) -> float:
        """The largest coordinate of any point of the teeth, in their part's frame."""

    @property
    def tooth_rate(self) -> float:
        """Teeth that pass in one turn of their member, or in 1 mm of its travel.

        The sign is such that the rates of two mates, times their speeds, add up to 0.
        """


@dataclass(frozen=True, kw_only=True)
class ToothData:
    """The figures of a set of teeth, as a data sheet lists them. Each family adds its own."""

    name: str
    teeth: int
    module: float
    face_width: float
    pressure_angle: float
    helix_angle: float
    addendum: float
    dedendum: float
    root_radius: float
    thickness_allowance: float
    herringbone: bool = False
    tip_thickness: float


@dataclass(frozen=True, kw_only=True)
class MeshData:
    """The figures of two sets of teeth in mesh. Values in twos are (driver, driven).

    A specific sliding is None where contact starts on the base circle. `travel_per_turn` is there
    if the driven teeth move in a straight line.
    """

    gears: tuple[str, str]
    center_distance: float
    working_pressure_angle: float
    contact_ratio: float
    overlap_ratio: float
    backlash: float
    tip_clearance: tuple[float, float]
    specific_sliding: tuple[float | None, float | None]
    travel_per_turn: float | None = None
