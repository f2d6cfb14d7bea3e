"""The result's numbers, sorted into the sections of the report."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gearcad.report.page.action import toothed_entries
from gearcad.report.page.limits import all_limits
from gearcad.report.page.tables import (
    Entry,
    Table,
    compared,
    facts,
    is_short,
    side_by_side,
    tables_of,
)
from gearcad.report.page.terms import glossary, term_of, words
from gearcad.report.units import Units
from gearcad.result.result import Result

SHOWN_ELSEWHERE = (
    *("format", "kind", "name", "units", "warnings", "input", "assembly", "tolerance"),
    *("files", "checks", "limits", "gears", "rack", "meshes"),
)
GAUGES = {
    "span_usable": ("span_teeth", "W_k_upper", "W_k_lower"),
    "ball_usable": ("ball_diameter", "M_dK_upper", "M_dK_lower"),
    "chord_usable": ("h_chord", "s_chord_upper", "s_chord_lower"),
}
NOMINAL_SIZES = ("s_n", "W_k", "M_dK", "s_chord")
"""Sizes with no allowance, to which nobody should cut."""

OPTIONS = (
    *("internal", "herringbone", "groove_width", "tip_relief", "tip_relief_length", "crowning"),
    *("tip_chamfer", "tip_rounding", "tip_alteration"),
)
"""Listed only for a gear that has them."""

SPEED_LISTS = ("speeds", "overlapping_speeds", "surplus_speeds")


@dataclass(frozen=True)
class Sheet:
    title: str
    tables: list[Table]
    note: str = ""


def sheets_of(result: Result) -> list[Sheet]:
    """A section that is not known here is shown too, as plain tables."""
    units = Units.of(result)
    others = {key: value for key, value in result.items() if key not in SHOWN_ELSEWHERE}
    sheets = [
        Sheet("Gear data", list(_gear_data(result, units))),
        _rating(result, units),
        *(
            Sheet(words(key), list(tables_of("", _tidied(key, value), units)))
            for key, value in others.items()
        ),
        Sheet("Limits", all_limits(result)),
    ]
    return [sheet for sheet in sheets if sheet.tables]


def mesh_name(mesh: Entry) -> str:
    """Both gears' names, with the words that they start with given once."""
    first, second = (name.split("-") for name in mesh["gears"])
    same = next((n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), 0)
    return f"{'-'.join(first)} / {'-'.join(second[same:])}"


def _gear_data(result: Result, units: Units) -> Iterator[Table]:
    gears = {gear["name"]: gear for gear in toothed_entries(result)}
    meshes = {mesh_name(mesh): mesh for mesh in result["meshes"]}
    yield from compared("Gears", {name: _gear(gear, units) for name, gear in gears.items()}, units)
    yield from compared("Meshes", {name: _short(m, "gears") for name, m in meshes.items()}, units)
    sizes = {name: _sizes(g["inspection"]) for name, g in gears.items() if "inspection" in g}
    yield from compared("Inspection sizes", sizes, units, "symbols")
    flanks = {name: gear["tolerances"] for name, gear in gears.items() if "tolerances" in gear}
    yield from compared("Flank tolerances", flanks, units, "symbols")
    yield from _further(gears, ("inspection", "tolerances"), units)
    yield from _further(meshes, ("rating", "strength"), units)


def _gear(gear: Entry, units: Units) -> dict[str, Any]:
    entry = _short(gear, "name", *(key for key in OPTIONS if not gear.get(key)))
    if entry.get("part") == gear["name"]:
        del entry["part"]
    if not entry.get("internal"):
        entry.pop("cutter_teeth", None)
    if entry.get("tip_form_diameter") == entry.get("tip_diameter"):
        entry = {key: value for key, value in entry.items() if not key.startswith("tip_form_")}
    if helix := entry["helix_angle"]:
        entry |= {"helix_angle": abs(helix), "hand": "right" if helix > 0 else "left"}
    if units.inch:
        entry["diametral_pitch"] = units.tooth_size(entry["module"])[1]
    return _in_order(entry, list(glossary("words")))


def _sizes(inspection: Entry) -> dict[str, Any]:
    sizes = {k: v for k, v in inspection.items() if k not in (*GAUGES, *NOMINAL_SIZES)}
    for usable, keys in GAUGES.items():
        if not inspection.get(usable, True):
            sizes |= dict.fromkeys(keys, "unusable")
    return _in_order(sizes, list(glossary("symbols")))


def _further(entries: Mapping[str, Entry], known: tuple[str, ...], units: Units) -> Iterator[Table]:
    """Whatever else the gears or meshes hold that does not fit in a cell."""
    keys = dict.fromkeys(k for e in entries.values() for k, v in e.items() if not is_short(v))
    for key in (key for key in keys if key not in known):
        held = {name: entry[key] for name, entry in entries.items() if entry.get(key)}
        if all(isinstance(value, Mapping) for value in held.values()):
            yield from compared(words(key), held, units)
        else:
            yield from tables_of(words(key), held, units)


def _rating(result: Result, units: Units) -> Sheet:
    meshes = {mesh_name(mesh): mesh for mesh in result["meshes"]}
    strengths = {name: mesh["strength"] for name, mesh in meshes.items() if mesh.get("strength")}
    tables = compared("Stresses at each pair's hardest duty", strengths, units)
    rated = {name: mesh for name, mesh in meshes.items() if mesh.get("rating")}
    for name, mesh in rated.items():
        for table in _rating_tables(result, mesh, units):
            if len(rated) > 1:
                folded = table.title != "Safety"
                table = replace(table, title=f"{name}: {table.title.lower()}", folded=folded)
            tables.append(table)
    editions = {mesh["rating"].get("edition") for mesh in rated.values()} - {None}
    note = "".join(f"Pitting and root strength after ISO 6336:{year}. " for year in editions)
    return Sheet("Rating", tables, note and note + "Scuffing and micropitting are not rated.")


def _rating_tables(result: Result, mesh: Entry, units: Units) -> Iterator[Table]:
    rating = mesh["rating"]
    listed = {"edition", "assumed"}
    for gear in result["gears"]:
        listed |= {*gear.get("inspection", ()), *gear.get("tolerances", ())}
    groups: dict[str, dict[str, Any]] = {}
    for key, value in _in_order(rating, list(glossary("symbols"))).items():
        if key not in listed and value not in (None, []):
            each = isinstance(value, list) and len(value) == 2 and key != "given"
            group = groups.setdefault(term_of(key, "symbols").group or "Further values", {})
            group[key] = value if each else [value]
    for title, values in groups.items():
        yield side_by_side(title, mesh["gears"], values, units, "symbols")
    if assumed := rating.get("assumed"):
        yield facts("Assumed, since the design does not state them", assumed, units)


def _tidied(key: str, section: Any) -> Any:
    """Without what a plot shows better, or another table already has."""
    if key == "optimization":
        return {k: v for k, v in section.items() if k != "convergence"}
    if key != "gearbox":
        return section
    section = {k: v for k, v in section.items() if k != "teeth"}
    for name in SPEED_LISTS:
        section[name] = [
            {"target_speed" if k == "target" else k: v for k, v in speed.items()}
            for speed in section.get(name, ())
        ]
    section["stages"] = [{"stage": n} | stage for n, stage in enumerate(section["stages"], 1)]
    section["positions"] = [
        {"name": entry["name"], "speed": entry["speed"], "pairs": entry["pairs"]}
        | {part.replace("-", "_") + "_distance": slide for part, slide in entry["slides"].items()}
        for entry in section.get("positions", ())
    ]
    for name in {"alternatives", "pareto"} & set(section):
        section[name] = [_short(design) for design in section[name]]
    return section


def _short(entry: Entry, *without: str) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if is_short(value) and key not in without}


def _in_order(entry: Entry, order: list[str]) -> dict[str, Any]:
    return {key: entry[key] for key in (*order, *entry) if key in entry}
