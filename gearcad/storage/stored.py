"""Open a saved `design.json`, and recover from it everything that gets modelled."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from gearcad.spec import values
from gearcad.spec.design_file import Name, is_safe_name
from gearcad.spec.table import quote
from gearcad.storage.gears import DIAMETERS, gear_from, rack_from
from gearcad.storage.record import plain
from gearcad.storage.result import FORMAT, Result
from gearengine.errors import GearError, InputError
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.machine.model import Assembly, Axis, Mesh, Placement, Position
from gearengine.machine.parts import AnyPart, Part, Toothed

SAME_DIAMETER = 1e-9
"""Relative difference up to which a stored diameter is the one that its gear's values give."""

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]


class _Stored(BaseModel):
    """Only what building and checking read; all other keys pass through untouched."""

    model_config = ConfigDict(allow_inf_nan=False, defer_build=True)


class _Teeth(_Stored):
    name: str
    teeth: values.Teeth
    module: values.Module
    face_width: Positive
    pressure_angle: values.PressureAngle
    helix_angle: values.HelixAngle
    addendum: float
    dedendum: float
    root_radius: NotNegative
    thickness_allowance: float
    tip_thickness: float


class _Rack(_Teeth):
    height: Positive
    pitch: Positive
    length: Positive
    tip_height: float
    root_depth: float
    form_depth: float
    herringbone: bool = False


class _Gear(_Teeth):
    shift: float
    tip_alteration: float
    internal: bool
    cutter_teeth: int
    herringbone: bool
    groove_width: NotNegative
    tip_relief: NotNegative
    tip_relief_length: NotNegative
    crowning: NotNegative
    tip_chamfer: NotNegative
    tip_rounding: NotNegative
    reference_diameter: Positive
    base_diameter: Positive
    tip_diameter: Positive
    root_diameter: Positive
    form_diameter: Positive
    tip_form_diameter: Positive
    tip_form_thickness: float

    @model_validator(mode="after")
    def _require_a_length_for_relief(self) -> Self:
        if self.tip_relief and not self.tip_relief_length:
            raise ValueError("tip_relief needs a tip_relief_length")
        return self


class _Mesh(_Stored):
    gears: tuple[str, str]
    center_distance: Positive
    backlash: float
    tip_clearance: tuple[float, float]


class _Layout(_Stored):
    parts: tuple[Annotated[AnyPart, Field(discriminator="role")], ...] = Field(min_length=1)
    axes: tuple[Axis, ...]
    placements: tuple[Placement, ...]
    positions: tuple[Position, ...]
    shown: int


class _Design(_Stored):
    kind: str
    name: Name
    warnings: list[str]
    gears: list[_Gear]
    meshes: list[_Mesh]
    rack: _Rack | None = None
    assembly: _Layout | None = None
    tolerance: Positive | None = None

    @model_validator(mode="after")
    def _require_matching_names(self) -> Self:
        if (layout := self.assembly) is None:
            return self
        parts = sorted(part.name for part in layout.parts)
        gears = sorted(gear.name for gear in self.gears)
        placed = [placement.name for placement in layout.placements]
        racks = [self.rack.name] if self.rack else []
        carried = sorted(
            section.gear
            for part in layout.parts
            if isinstance(part, Part)
            for section in part.sections
            if isinstance(section, Toothed)
        )
        rules = {
            "part names must be distinct file names": len(set(parts)) == len(parts)
            and all(map(is_safe_name, parts)),
            "each part needs a placement": set(parts) == {p.part for p in layout.placements},
            "placements must have distinct names": len(set(placed)) == len(placed),
            "each gear must be on one part": gears == carried and bool(gears or racks),
            "a rack needs its part": racks == [p.name for p in layout.parts if p.role == "rack"],
            "shown must be a position": layout.shown in range(len(layout.positions)),
            "a mesh names an unknown gear": all(
                set(m.gears) <= {*gears, *racks} for m in self.meshes
            ),
            "a placement names an unknown axis": all(
                p.axis in range(len(layout.axes)) for p in layout.placements
            ),
            "a position does not fit the axes or parts": all(
                len(p.angles) == len(layout.axes) and set(p.slides) <= set(placed)
                for p in layout.positions
            ),
            "the positions must engage every mesh, and no other": set(range(len(self.meshes)))
            == {index for p in layout.positions for index in p.engaged},
        }
        for rule, holds in rules.items():
            if not holds:
                raise ValueError(rule)
        return self


def is_stored(data: Mapping[str, Any]) -> bool:
    """Whether data is a saved result rather than a design file."""
    return "format" in data and "kind" in data


def open_stored(data: Mapping[str, Any]) -> Result:
    """A saved result, whole, once its format and structure are known to be good."""
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"this design.json has format {version}, from a newer gearcad; this one reads up to "
            f"format {FORMAT}, so upgrade gearcad"
        )
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"format = {quote(version)}: a design.json must have format {FORMAT}")
    _parse(data)
    return Result(plain(data))


@contextmanager
def naming_damage(data: Mapping[str, Any]) -> Iterator[None]:
    """Around the use of a saved result: only what decides its parts is validated key by key."""
    try:
        yield
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        if isinstance(error, GearError) or not is_stored(data):
            raise
        missing = isinstance(error, KeyError)
        fault = f"it lacks {error}" if missing else f"a value is of the wrong kind ({error})"
        raise InputError(
            f"design.json seems damaged: {fault}. Build it again from its design file; if it was "
            "never edited, please report this"
        ) from error


def assembly_of(result: Result) -> Assembly:
    """What a result says to model."""
    design = _parse(result)
    if design.assembly is None:
        raise InputError(
            "limits.buildable = false gives tooth counts only, so there is nothing to model; "
            "set it to true, or use solve"
        )
    return Assembly(
        gears={gear.name: gear_from(dict(gear)) for gear in design.gears},
        racks={design.rack.name: rack_from(dict(design.rack))} if design.rack else {},
        meshes=tuple(Mesh(mesh.gears, mesh.center_distance) for mesh in design.meshes),
        **dict(design.assembly),
    )


def at_speed(result: Result, speed: int | None) -> Result:
    """The result with a gearbox shifted to one of its speeds, counted from 1; None leaves it."""
    if speed is None:
        return result
    count = len(assembly_of(result).positions)
    if result["kind"] != "gearbox":
        raise InputError(
            f"speed = {quote(speed)} picks a gearbox's speed, but this is a {result['kind']}"
        )
    if isinstance(speed, bool) or speed not in range(1, count + 1):
        raise InputError(
            f"speed = {quote(speed)}: must be a whole number from 1, the slowest, to {count}"
        )
    return Result(result | {"assembly": result["assembly"] | {"shown": int(speed) - 1}})


def require_unedited(result: Result) -> None:
    """Refuse a result whose gears no longer give the diameters that it lists."""
    if "assembly" not in result:
        return
    gears = assembly_of(result).gears
    for entry in result["gears"]:
        gear = gears[entry["name"]]
        for key in DIAMETERS:
            if not math.isclose(entry[key], abs(getattr(gear, key)), rel_tol=SAME_DIAMETER):
                raise InputError(
                    f"{entry['name']}: {key} = {entry[key]:g} in design.json, but its other "
                    f"values give {abs(getattr(gear, key)):g}; design.json is a result, so make "
                    "changes in the design file"
                )
        require_sound(gear, entry["name"])


def _parse(data: Mapping[str, Any]) -> _Design:
    try:
        return _Design.model_validate(dict(data))
    except ValidationError as error:
        fault = error.errors()[0]
        where = ".".join(map(str, fault["loc"])) or "assembly"
        reason = fault.get("ctx", {}).get("error", fault["msg"])
        raise InputError(f"design.json is damaged at {where}: {reason}") from None
