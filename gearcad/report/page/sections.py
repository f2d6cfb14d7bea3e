"""The sections of a result that only some kinds of design have, as sheets of tables."""

from collections.abc import Iterator
from typing import Any

from gearcad.display import Units
from gearcad.report.page.tables import Entry, Sheet, short_values, tables_of
from gearcad.report.terms import words
from gearcad.storage.result import Result

SHOWN_ELSEWHERE = (
    *("format", "kind", "name", "units", "warnings", "input", "assembly", "tolerance"),
    *(
        "digest",
        "files",
        "checksums",
        "own_checksum",
        "checks",
        "limits",
        "gears",
        "rack",
        "meshes",
    ),
)
SPEED_LISTS = ("speeds", "overlapping_speeds", "surplus_speeds")
RELIABILITY = ("reliability_target", "deviation_of_mass", "deviation_of_gear_mass", "scatter")
LOWEST_MODES = 4


def section_sheets(result: Result) -> Iterator[Sheet]:
    """A section that is not known here is shown as it is."""
    units = Units.of(result)
    for key, section in result.items():
        if key not in SHOWN_ELSEWHERE:
            tidy = TIDIED.get(key)
            for title, value, note in tidy(section, result) if tidy else [(key, section, "")]:
                yield Sheet(words(title), list(tables_of("", value, units)), note)


Tidied = Iterator[tuple[str, Any, str]]
"""Titles, each with its data and a note: without what a plot or another table shows better."""


def _optimization(section: Entry, result: Result) -> Tidied:
    tidy = {key: value for key, value in section.items() if key != "convergence"}
    for key, name in (("variables", "name"), ("sensitivities", "variable")):
        tidy[key] = [row | {name: row[name].replace("_", " ")} for row in section.get(key, ())]
    yield "optimization", tidy, "Variables are metric." if Units.of(result).inch else ""


def _planetary(section: Entry, result: Result) -> Tidied:
    column = "speed" if "load" in result.get("input", {}) else "turns_per_turn_of_the_sun"
    speeds = [{"member": name, column: speed} for name, speed in section["speeds"].items()]
    note = "The ring is held. Speeds are seen from the housing; a minus is against the sun."
    yield "planetary set", {**section, "speeds": speeds}, note


def _shafts(section: list[Entry], result: Result) -> Tidied:
    shafts = []
    for shaft in section:
        order = [f"{step['part']} ({step['from']})" for step in shaft.get("assembly_order", ())]
        shafts.append({**shaft, "assembly_order": [{"parts_in_order": ", ".join(order)}]})
    shared = len(result.get("gearbox", {}).get("speeds", ())) > 1
    note = "A bearing's life, which its limit judges, assumes equal time in every speed."
    yield "shafts and bearings", shafts, note * shared


def _gearbox(section: Entry, result: Result) -> Tidied:
    box = {key: value for key, value in section.items() if key != "teeth"}
    torsion = [box.pop(key, None) for key in ("torsional_margin", "torsion_model", "torsion")]
    reliability = {key: box.pop(key) for key in RELIABILITY if key in box}
    at_each_speed = box.pop("reliability", None)
    for name in SPEED_LISTS:
        box[name] = [
            {"target_speed" if key == "target" else key: value for key, value in speed.items()}
            for speed in box.get(name, ())
        ]
    box["stages"] = [{"stage": n} | stage for n, stage in enumerate(box["stages"], 1)]
    box["positions"] = [
        short_values(entry)
        | {part.replace("-", "_") + "_distance": slide for part, slide in entry["slides"].items()}
        for entry in box.get("positions", ())
        if entry["slides"]
    ]
    for name in ("alternatives", "pareto"):
        box[name] = [{"number": n} | short_values(d) for n, d in enumerate(box.get(name, ()), 1)]
    yield "gearbox", box, ""
    margin, model, speeds = torsion
    if speeds:
        rows = [
            short_values(row, "first_frequency", "frequencies")
            | {"lowest_frequencies": row["frequencies"][:LOWEST_MODES]}
            for row in speeds
        ]
        data = {"torsional_margin": margin, **model, "at_each_speed": rows}
        yield "torsion", data, "All frequencies and the mode shapes are in design.json."
    if at_each_speed:
        scatter = [
            {"quantity": key.replace("_", " "), "coefficient_of_variation": share}
            for key, share in reliability.pop("scatter").items()
        ]
        yield "reliability", reliability | {"at_each_speed": at_each_speed, "scatter": scatter}, ""


TIDIED: dict[str, Any] = {
    "optimization": _optimization,
    "planetary": _planetary,
    "shafts": _shafts,
    "gearbox": _gearbox,
}
