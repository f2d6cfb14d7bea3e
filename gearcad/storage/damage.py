"""Refuse a saved result that is damaged, and name the key."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from typing import Any

from pydantic import ValidationError

from gearcad.publishing.exchange import is_inside
from gearcad.spec.design_file import is_safe_name
from gearcad.spec.table import quote
from gearcad.spec.values import NumberRule, is_list
from gearcad.storage.document import AssemblyEntry, Document
from gearcad.storage.housing_damage import NOT_SQUARE, housing_faults, prism_faults
from gearcad.storage.result import FORMAT
from gearengine.design import Design
from gearengine.errors import InputError
from gearengine.gears.cylindrical.data import DIAMETERS, GearData
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.gears.teeth import ShapedData
from gearengine.machine.parts import Part, Toothed, ToothedPart
from gearengine.machine.prisms import PrismaticPart
from gearengine.rating.rate import RATING_METHODS

SAME_DIAMETER = 1e-9
"""Relative difference up to which a saved diameter is the one that its gear's values give."""

SIZE, DETAIL = NumberRule(1e-6, 1e7, "mm"), NumberRule(0, 1e7, "mm")
RANGES = {
    "teeth": NumberRule(3, 2000, whole=True),
    "module": NumberRule(0.025, 100.02, "mm"),
    "pressure_angle": NumberRule(5, 50, "degrees"),
    "helix_angle": NumberRule(-60, 60, "degrees"),
    **dict.fromkeys(("shift", "addendum", "dedendum", "tip_alteration"), NumberRule(-1e3, 1e3)),
    "root_radius": NumberRule(0, 10, "modules"),
    **dict.fromkeys(("face_width", "height", "pitch", "length"), SIZE),
    "center_distance": DETAIL,
    **dict.fromkeys((*DIAMETERS, "form_diameter", "tip_form_diameter"), SIZE),
    **dict.fromkeys(("groove_width", "tip_relief", "tip_relief_length", "crowning"), DETAIL),
    **dict.fromkeys(("tip_chamfer", "tip_rounding", "chamfer"), DETAIL),
    **dict.fromkeys(("relief_depth", "relief_width"), DETAIL),
    **dict.fromkeys(("diameter", "width", "depth", "thickness", "outer_diameter"), SIZE),
    **dict.fromkeys(("minor_diameter", "major_diameter", "inner_diameter", "radius"), SIZE),
    "helix_correction": NumberRule(-2, 2, "mm"),
    "count": NumberRule(1, 100, whole=True),
}
"""By key, for the figures of teeth, meshes and parts."""

OF_CYLINDRICAL_GEARS = ("teeth", "helix_angle")
"""Ranges that a worm does not keep."""

LOAD_SYMBOLS = dict.fromkeys(("torque", "speed", "power"), float)
SYMBOLS = {
    **LOAD_SYMBOLS,
    "efficiency": float,
    **dict.fromkeys(("sigma_H", "S_H", "sigma_F0", "sigma_F", "S_F"), tuple),
}
"""Those that every rating of cylindrical gears must have, each with one value or with two."""


def damaged(key: str, reason: object) -> InputError:
    """The error for a saved result with a fault at a dotted key."""
    return InputError(f"design.json is damaged at {key}: {reason}")


def parse_document(data: Mapping[str, Any]) -> Document:
    """A saved result, once its format, its types and its cross-references are known to be good."""
    version = data.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"this design.json has format {version}, from a newer gearcad; this one reads up to "
            f"format {FORMAT}, so upgrade gearcad"
        )
    if version != FORMAT or isinstance(version, bool):
        raise InputError(f"format = {quote(version)}: a design.json must have format {FORMAT}")
    try:
        document = Document.model_validate(dict(data))
    except ValidationError as error:
        raise _type_fault(data, error) from None
    for key, reason in _faults(document):
        raise damaged(key, reason)
    return document


def require_unedited(design: Design) -> None:
    """Refuse a saved design whose gears no longer give the diameters that it lists."""
    for name, data in design.teeth.items():
        if not isinstance(data, GearData | ShapedData):
            continue
        gear = design.modelled.teeth[name]
        for key in (key for key in DIAMETERS if hasattr(gear, key) and hasattr(data, key)):
            listed, derived = getattr(data, key), abs(getattr(gear, key))
            if not math.isclose(listed, derived, rel_tol=SAME_DIAMETER):
                raise InputError(
                    f"{name}: {key} = {listed:g} in design.json, but its other values give "
                    f"{derived:g}; design.json is a result, so make changes in the design file"
                )
        if isinstance(data, GearData):
            require_sound(design.modelled.gears[name], name)


def _type_fault(data: object, error: ValidationError) -> InputError:
    """The error for the deepest wrong value, of the faults that each possible class reports."""
    faults = [(_path(data, f["loc"], f["type"] == "missing"), f) for f in error.errors()]
    holder = faults[0][0][:-1]
    near = [(path, fault) for path, fault in faults if path[: len(holder)] == holder]
    if wrong := [(path, fault["msg"]) for path, fault in near if fault["type"] != "missing"]:
        path, reason = max(wrong, key=lambda one: len(one[0]))
        return damaged(".".join(map(str, path)), reason.replace("Input should be", "must be"))
    missing = (".".join(map(str, path)) for path, _ in near[:2])
    return damaged(" or ".join(missing), "it is missing")


def _path(data: Any, location: tuple[int | str, ...], is_missing: bool) -> list[int | str]:
    """The keys of a fault's location, without the names of the classes that were tried."""
    path: list[int | str] = []
    for step in location:
        indices = range(len(data)) if is_list(data) else ()
        if step in (data if isinstance(data, Mapping) else indices):
            path, data = [*path, step], data[step]
    return [*path, location[-1]] if is_missing else path


def _faults(document: Document) -> Iterator[tuple[str, str]]:
    """Each key whose value has the right type and is still wrong, with the reason."""
    if not is_safe_name(document.name):
        yield "name", "it must be a file name"
    for key in ("files", "checksums"):
        if not all(map(is_inside, getattr(document, key))):
            yield key, "it must name files in its folder"
    meshes = {f"meshes.{n}": mesh for n, mesh in enumerate(document.meshes)}
    listed = document.assembly.parts if document.assembly else ()
    parts = {f"assembly.parts.{n}": part for n, part in enumerate(listed)}
    for key, entry in (document.teeth | meshes | parts).items():
        yield from _out_of_range(key, entry)
        if isinstance(entry, PrismaticPart):
            yield from prism_faults(key, entry)
    for n, gear in enumerate(document.gears):
        if isinstance(gear, GearData) and gear.tip_relief and not gear.tip_relief_length:
            yield f"gears.{n}.tip_relief", "tip_relief needs a tip_relief_length"
    for key, mesh in meshes.items():
        if not (mesh.center_distance or mesh.shaft_angle):
            yield f"{key}.center_distance", f"must be {SIZE.allowed}"
        if not mesh.rating:
            continue
        if not (mesh.rating.title or mesh.rating.standard in RATING_METHODS):
            yield f"{key}.rating.standard", f"must be one of {', '.join(RATING_METHODS)}"
        for symbol, shape in (LOAD_SYMBOLS if mesh.rating.title else SYMBOLS).items():
            if not isinstance(getattr(mesh.rating, symbol, None), shape):
                yield f"{key}.rating.{symbol}", "it is missing, or has the wrong count of values"
    if document.kind in ("gearbox", "planetary") and not getattr(document, document.kind):
        yield document.kind, "it is missing"
    if document.assembly:
        yield from _assembly_faults(document, document.assembly)
        yield from housing_faults(document.housing, document.assembly)
    elif document.teeth or document.housing or document.kind != "gearbox":
        yield "assembly", "it is missing"


def _out_of_range(key: str, value: object) -> Iterator[tuple[str, str]]:
    """Each number that is out of its range, in a record or in anything that it holds."""
    rule = RANGES.get(key.rpartition(".")[2])
    if rule and isinstance(value, int | float) and not rule.low <= value <= rule.high:
        yield key, f"must be {rule.allowed}"
    if is_dataclass(value) or type(value) is tuple:
        for name, item in enumerate(value) if isinstance(value, tuple) else vars(value).items():
            if not (isinstance(value, ShapedData) and name in OF_CYLINDRICAL_GEARS):
                yield from _out_of_range(f"{key}.{name}", item)


def _assembly_faults(document: Document, layout: AssemblyEntry) -> Iterator[tuple[str, str]]:
    parts, gears = [part.name for part in layout.parts], [gear.name for gear in document.gears]
    if len(set(parts)) < len(parts) or not all(map(is_safe_name, parts)):
        yield "assembly.parts", "part names must be distinct file names"
    turned = [part for part in layout.parts if isinstance(part, Part)]
    carried = [s.gear for part in turned for s in part.sections if isinstance(s, Toothed)]
    whole = [part.name for part in layout.parts if isinstance(part, ToothedPart)]
    others = [data.name for data in document.teeth.values() if data not in document.gears]
    if not all(part.sections for part in turned):
        yield "assembly.parts", "a part has no sections"
    if sorted(gears) != sorted(carried) or whole != others or not document.teeth:
        reason = f"their teeth, {carried + whole}, must be those of gears and the like"
        yield "assembly.parts", reason
    for n, (driver, driven) in enumerate(mesh.gears for mesh in document.meshes):
        if driver not in gears or driven not in {*gears, *others} - {driver}:
            yield f"meshes.{n}.gears", "it names an unknown gear"
    placed = [placement.label or placement.part for placement in layout.placements]
    if set(parts) != {p.part for p in layout.placements} or len(set(placed)) < len(placed):
        yield "assembly.placements", "each of assembly.parts needs one, and each its own name"
    for n, placement in enumerate(layout.placements):
        if placement.axis not in range(len(layout.axes)):
            yield f"assembly.placements.{n}.axis", "it names an unknown axis of assembly.axes"
        if placement.frame and not placement.frame.is_square:
            yield f"assembly.placements.{n}.frame", NOT_SQUARE
    for n, axis in enumerate(layout.axes):
        if axis.frame and not axis.frame.is_square:
            yield f"assembly.axes.{n}.frame", NOT_SQUARE
    for n, shaft in enumerate(document.shafts):
        names = {b.name for b in shaft.bearings} | {step.part for step in shaft.assembly_order}
        if unknown := {shaft.name, *names} - set(placed):
            yield f"shafts.{n}", f"{min(unknown)} is not among assembly.placements"
    positions = layout.positions
    for n, position in enumerate(positions):
        if len(position.angles) != len(layout.axes) or not set(position.slides) <= set(placed):
            yield f"assembly.positions.{n}", "its angles or slides do not fit the axes or parts"
    if {n for position in positions for n in position.engaged} != set(range(len(document.meshes))):
        yield "assembly.positions", "they must have all meshes engaged, and no other"
    if layout.shown not in range(len(positions)):
        yield "assembly.shown", "it must be one of assembly.positions"
    of_gearbox = getattr(document.gearbox, "positions", positions)
    if [p.name for p in of_gearbox] != [p.name for p in positions]:
        yield "gearbox.positions", "they must be those of assembly.positions"
