"""The layout of `design.json`. It validates saved results, and gives their JSON Schema.

Most of it is the engine's own records, field by field: add fields with defaults, and never rename
one. Keys that are not known here pass through untouched.
"""

from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, ConfigDict, Discriminator, Field, StrictBool, Tag

from gearengine.design import PlanetaryData
from gearengine.design.gearbox import BuiltGearboxData, GearboxData, MeshStrength
from gearengine.design.housing import HousingData
from gearengine.design.optimization import Optimization
from gearengine.design.reducer import ReducerData
from gearengine.design.shafts import ShaftData, WallData
from gearengine.design.verdict import Verdict
from gearengine.gears.bevel.data import BevelData
from gearengine.gears.cylindrical.data import GearData
from gearengine.gears.rack import RackData
from gearengine.gears.teeth import MeshData, ShapedData, ToothData
from gearengine.gears.worm.data import WormData, WormWheelData
from gearengine.machine.frame import Frame
from gearengine.machine.model import Position
from gearengine.machine.parts import Key, Part, ToothedPart
from gearengine.machine.prisms import PrismaticPart
from gearengine.rating.contact.figures import ContactData
from gearengine.rating.materials import Material
from gearengine.rating.sheet import Assumption
from gearengine.rating.spectrum import BinData

Number: TypeAlias = int | float
Row: TypeAlias = tuple[float, float, float, float]

SHAPED_DATA: tuple[type[ShapedData], ...] = (BevelData, WormData, WormWheelData)
"""The record of each kind of gear that is not cylindrical."""


def _family_of(gear: Any) -> str:
    return str(gear.get("family", "")) if isinstance(gear, dict) else ""


if TYPE_CHECKING:
    GearEntry: TypeAlias = GearData | ShapedData
else:
    _TAGGED = (Annotated[data, Tag(getattr(data, "family", ""))] for data in SHAPED_DATA)
    GearEntry = Annotated[
        reduce(or_, _TAGGED, Annotated[GearData, Tag("")]),
        Discriminator(_family_of) if SHAPED_DATA else None,
    ]


def key_of_field(name: str) -> str:
    """The key under which a field is saved. A field that is named like a keyword ends in _."""
    return name.rstrip("_")


class _Entry(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False, defer_build=True, alias_generator=key_of_field)


class RatingEntry(_Entry):
    """A mesh's rating. Every other key is a symbol, with one value or (driver, driven).

    A rating by a family's own standard has a title, and the three keys after it.
    """

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[
        str, StrictBool | float | tuple[bool | Number | None, bool | Number | None]
    ]

    edition: int
    material: tuple[str, str]
    given: tuple[str, ...]
    assumed: dict[str, Assumption]
    bins: tuple[BinData, ...] = ()
    standard: str = "iso"
    title: str = ""
    not_rated: tuple[str, ...] = ()
    materials: tuple[Material, Material] | None = None
    flank_roughness: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class MeshEntry(MeshData):
    """The figures of two sets of teeth in mesh. Values in twos are (driver, driven)."""

    strength: MeshStrength | None = None
    rating: RatingEntry | None = None
    contact: tuple[ContactData, ...] = ()


class LimitEntry(_Entry):
    """A limit, met or not. A value or a margin is null where it is infinite."""

    name: str
    subject: str
    value: Number | None
    bound: Number
    upper: bool
    margin: Number | None
    unit: str
    met: bool


class AxisEntry(_Entry):
    """Where a member's axis crosses the XY plane, parallel to Z; or else the member's frame."""

    x: float
    y: float
    frame: Frame | None = None


class PlacementEntry(_Entry):
    """A part on one of the axes, by index, starting at height z; or at a frame in that axis's."""

    part: str
    axis: int
    z: float
    label: str = ""
    frame: Frame | None = None


class PoseEntry(_Entry):
    """A placed part, and the matrix from the frame of its files to that of assembly.step."""

    part: str
    matrix: tuple[Row, Row, Row, Row]


@dataclass(frozen=True)
class RackEntry(ToothedPart):
    """The part that the key rack describes."""

    role: Literal["rack"]


class AssemblyEntry(_Entry):
    """All that is modelled. Results of the first release have no poses."""

    parts: tuple[
        Annotated[Part | Key | RackEntry | PrismaticPart, Field(discriminator="role")], ...
    ] = Field(min_length=1)
    axes: tuple[AxisEntry, ...]
    placements: tuple[PlacementEntry, ...]
    positions: tuple[Position, ...]
    shown: int
    poses: dict[str, PoseEntry] | None = None


class CheckEntry(_Entry):
    """One measurement of the exported files against the design."""

    name: str
    subject: str
    expected: bool | float | str
    measured: bool | float | str | None
    passed: bool
    code: str | None = None
    subjects: tuple[str, ...] = ()
    allowed: float | None = None
    unit: str | None = None
    location: tuple[float, float, float] | None = None
    turned: float | None = None
    position: int | None = None
    mesh: int | None = None
    contact: tuple[tuple[float, float], ...] | None = None


@dataclass(frozen=True, kw_only=True)
class ToothCountsEntry(GearboxData):
    """A gearbox for which only tooth counts were asked."""

    shafts: None = None


def _class_of_gearbox(gearbox: Any) -> str:
    is_built = isinstance(gearbox, dict) and not gearbox.keys().isdisjoint(("shafts", "positions"))
    return "built" if is_built else "teeth only"


GearboxEntry: TypeAlias = Annotated[
    Annotated[BuiltGearboxData, Tag("built")] | Annotated[ToothCountsEntry, Tag("teeth only")],
    Discriminator(_class_of_gearbox),
]


class Document(_Entry):
    """The result of a design. The keys from tolerance on are added by a build or a check."""

    format: Literal[1]
    kind: str
    name: str
    units: Literal["mm", "inch"] = "mm"
    warnings: tuple[str, ...]
    verdict: Verdict | None = None
    gears: tuple[GearEntry, ...]
    meshes: tuple[MeshEntry, ...]
    rack: RackData | None = None
    planetary: PlanetaryData | None = None
    gearbox: GearboxEntry | None = None
    reducer: ReducerData | None = None
    planetary_stages: tuple[PlanetaryData, ...] = ()
    shafts: tuple[ShaftData, ...] = ()
    walls: tuple[WallData, ...] = ()
    housing: HousingData | None = None
    optimization: Optimization | None = None
    limits: tuple[LimitEntry, ...]
    input: dict[str, Any]
    assembly: AssemblyEntry | None = None
    digest: str | None = None
    tolerance: Annotated[float, Field(gt=0)] | None = None
    checks: tuple[CheckEntry, ...] = ()
    files: tuple[str, ...] = ()
    checksums: dict[str, str] = Field(default_factory=dict)
    fingerprints: dict[str, str] = Field(default_factory=dict)
    own_checksum: str | None = None
    unverified: tuple[str, ...] = ()

    @property
    def teeth(self) -> dict[str, ToothData]:
        """Each set of teeth, by the dotted key of its entry."""
        gears: dict[str, ToothData] = {f"gears.{n}": gear for n, gear in enumerate(self.gears)}
        return gears | ({"rack": self.rack} if self.rack else {})


def result_schema() -> dict[str, Any]:
    """The JSON Schema of `design.json`."""
    header = {"$schema": "https://json-schema.org/draft/2020-12/schema", "title": "gearcad result"}
    return header | Document.model_json_schema() | header
