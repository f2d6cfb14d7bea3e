"""What the teeth of every family have in common. Lengths in mm, angles in degrees."""

from dataclasses import dataclass
from typing import ClassVar, Protocol, TypeAlias

from gearengine.arrays import Array

AxialLine: TypeAlias = tuple[tuple[float, float], ...]
"""The z and the radius of each corner of a line in a plane through the axis."""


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


@dataclass(frozen=True)
class Blank:
    """The body that teeth are cut in, between a flat face at z = 0 and one at z = `length`.

    `outline` runs over the tips from the edge of the first face to that of the second, and `core`
    runs along the roots. The teeth may overhang the first face. `root_diameter` is the least one.
    """

    length: float
    outline: AxialLine
    core: AxialLine
    pitch: AxialLine
    root_diameter: float

    @property
    def diameter(self) -> float:
        """The largest diameter."""
        return 2 * max(radius for _, radius in self.outline)

    @property
    def overhang(self) -> float:
        """How far the teeth reach beyond the first face."""
        return -min(z for z, _ in self.outline)

    @property
    def face_diameters(self) -> tuple[float, float]:
        """The diameters up to which the two flat faces are whole."""
        return 2 * self.core[0][1], 2 * self.core[-1][1]


class ShapedTeeth(Teeth, Protocol):
    """Teeth around Z whose section changes along it: those of a bevel gear, a worm or its wheel."""

    @property
    def teeth(self) -> Array: ...

    @property
    def blank(self) -> Blank: ...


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
class ShapedData(ToothData):
    """The figures that all `ShapedTeeth` have. `part` is the one that they are cut in."""

    family: str
    part: str
    reference_diameter: float
    tip_diameter: float
    root_diameter: float

    @property
    def gear(self) -> ShapedTeeth:
        """The teeth that have these figures."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class MeshData:
    """The figures of two sets of teeth in mesh. Values in twos are (driver, driven).

    A specific sliding is None where contact starts on the base circle. `travel_per_turn` is there
    if the driven teeth move in a straight line, and `shaft_angle` if the axes are not parallel.
    `lead_angle` is that of a worm.
    `backlash` is the angle that either gear is free to turn, times half its teeth and its module.
    A mesh that no standard rates has its `sliding_speed` and `efficiency` here.
    `contact_safety` is the pitting safety against the highest pressure in loaded contact.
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
    shaft_angle: float | None = None
    lead_angle: float | None = None
    sliding_speed: float | None = None
    efficiency: float | None = None
    contact_safety: float | None = None
