"""The data of a design's gears and meshes, as a sheet."""

from collections.abc import Iterator, Mapping
from typing import Any

from gearcad.display import Units
from gearcad.report.page.action import toothed_entries
from gearcad.report.page.tables import (
    Entry,
    Sheet,
    Table,
    compared,
    is_short,
    mesh_name,
    short_values,
    tables_of,
)
from gearcad.report.terms import in_order, words
from gearcad.storage.result import Result

GAUGES = {
    "span_usable": ("span_teeth", "W_k_upper", "W_k_lower"),
    "ball_usable": ("ball_diameter", "M_dK_upper", "M_dK_lower"),
    "chord_usable": ("h_chord", "s_chord_upper", "s_chord_lower"),
}
NOMINAL_SIZES = ("s_n", "W_k", "M_dK", "s_chord")
"""Sizes with no allowance, to which nobody should cut."""

RING_NOTE = "A ring is measured between the balls, and its span is over gaps."

OPTIONS = (
    *("internal", "herringbone", "groove_width", "tip_relief", "tip_relief_length", "crowning"),
    *("tip_chamfer", "tip_rounding", "tip_alteration"),
)
"""Listed only if some gear has them."""


def gear_sheet(result: Result) -> Sheet:
    note = RING_NOTE if any(gear.get("internal") for gear in result["gears"]) else ""
    return Sheet("Gear data", list(_gear_data(result, Units.of(result))), note)


def _gear_data(result: Result, units: Units) -> Iterator[Table]:
    gears = {gear["name"]: gear for gear in toothed_entries(result)}
    meshes = {mesh_name(mesh): mesh for mesh in result["meshes"]}
    unused = [key for key in OPTIONS if not any(gear.get(key) for gear in gears.values())]
    if {"tip_chamfer", "tip_rounding"} <= set(unused):
        unused += ["tip_form_diameter", "tip_form_thickness"]
    if all(gear.get("part", name) == name for name, gear in gears.items()):
        unused.append("part")
    yield from compared(
        "Gears", {n: _gear(gear, unused, units) for n, gear in gears.items()}, units
    )
    yield from compared(
        "Meshes", {name: short_values(m, "gears") for name, m in meshes.items()}, units
    )
    sizes = {name: _sizes(g["inspection"]) for name, g in gears.items() if "inspection" in g}
    yield from compared("Inspection sizes", sizes, units, "symbols")
    flanks = {name: gear["tolerances"] for name, gear in gears.items() if "tolerances" in gear}
    yield from compared("Flank tolerances", flanks, units, "symbols")
    yield from _further(gears, ("inspection", "tolerances"), units)
    yield from _further(meshes, ("rating", "strength"), units)


def _gear(gear: Entry, unused: list[str], units: Units) -> dict[str, Any]:
    entry = short_values(gear, "name", *unused)
    if not entry.get("internal"):
        entry.pop("cutter_teeth", None)
    if helix := entry["helix_angle"]:
        hands = ("right", "left")[:: 1 if helix > 0 else -1]
        hand = ", then ".join(hands) if gear.get("herringbone") else hands[0]
        entry |= {"helix_angle": abs(helix), "hand": hand}
    if units.inch:
        entry["diametral_pitch"] = units.tooth_size(entry["module"])[1]
    return in_order(entry, "words")


def _sizes(inspection: Entry) -> dict[str, Any]:
    sizes = {k: v for k, v in inspection.items() if k not in (*GAUGES, *NOMINAL_SIZES)}
    for usable, keys in GAUGES.items():
        if not inspection.get(usable, True):
            sizes |= dict.fromkeys(keys, "unusable")
    return in_order(sizes, "symbols")


def _further(entries: Mapping[str, Entry], known: tuple[str, ...], units: Units) -> Iterator[Table]:
    """Whatever else the gears or meshes hold that does not fit in a cell."""
    keys = dict.fromkeys(k for e in entries.values() for k, v in e.items() if not is_short(v))
    for key in (key for key in keys if key not in known):
        held = {name: entry[key] for name, entry in entries.items() if entry.get(key)}
        if all(isinstance(value, Mapping) for value in held.values()):
            yield from compared(words(key), held, units)
        else:
            yield from tables_of(words(key), held, units)
