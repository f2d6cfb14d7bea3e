"""The rating of a design's meshes, as a sheet."""

from collections.abc import Iterator
from typing import Any

from gearcad.display import Units
from gearcad.report.page.tables import (
    Entry,
    Sheet,
    Table,
    compared,
    facts,
    mesh_name,
    records,
    side_by_side,
)
from gearcad.report.terms import in_order, term_of
from gearcad.storage.result import Result

SUMMARY = ("torque", "speed", "sigma_H", "S_H", "sigma_F", "S_F", "efficiency")
ASSUMED = "Assumed, since the design does not state them"
DUTIES = {
    "gearbox": "Each pair is rated at the speed that is hardest on it.",
    "planetary": "Torques are those of one planet's mesh, and speeds are seen from the carrier.",
}


def rating_sheet(result: Result) -> Sheet:
    """One mesh is listed in full. Of several, the main figures are, and the rest is folded."""
    units = Units.of(result)
    meshes = {mesh_name(mesh): mesh for mesh in result["meshes"]}
    rated = {name: mesh for name, mesh in meshes.items() if mesh.get("rating")}
    full = {name: list(_tables(result, mesh, units)) for name, mesh in rated.items()}
    tables: list[Table] = []
    if len(rated) == 1:
        _, tables = full.popitem()
    elif rated:
        rows = [
            {"mesh": name} | {key: mesh["rating"].get(key) for key in SUMMARY}
            for name, mesh in rated.items()
        ]
        tables = records("Main figures, of the driver and the driven gear", rows, units, "symbols")
        first, *others = (mesh["rating"].get("assumed", {}) for mesh in rated.values())
        if common := {k: v for k, v in first.items() if all(o.get(k) == v for o in others)}:
            tables.append(facts(ASSUMED, common, units, "symbols"))
    strengths = {name: mesh["strength"] for name, mesh in meshes.items() if mesh.get("strength")}
    if not rated or any("bending_stress" in strength for strength in strengths.values()):
        tables += compared("Stresses by the model that sized the gears", strengths, units)
    editions = {mesh["rating"]["edition"] for mesh in rated.values()}
    note = "".join(
        f"Pitting and root strength after ISO 6336:{year}. Scuffing and micropitting are not rated."
        for year in editions
    )
    if rated and result["kind"] in DUTIES:
        note += f" {DUTIES[result['kind']]}"
    return Sheet("Rating", tables, note, {f"All factors of {n}": t for n, t in full.items()})


def _tables(result: Result, mesh: Entry, units: Units) -> Iterator[Table]:
    rating = mesh["rating"]
    listed = {"edition", "assumed"}
    for gear in result["gears"]:
        listed |= {*gear.get("inspection", ()), *gear.get("tolerances", ())}
    groups: dict[str, dict[str, Any]] = {}
    for key, value in in_order(rating, "symbols").items():
        if key not in listed and value not in (None, []):
            each = isinstance(value, list) and len(value) == 2 and key != "given"
            group = groups.setdefault(term_of(key, "symbols").group or "Further values", {})
            group[key] = value if each else [value]
    names = mesh["gears"] if max(map(len, mesh["gears"])) <= 10 else ("driver", "driven")
    for title, values in groups.items():
        yield side_by_side(title, names, values, units, "symbols")
    if assumed := rating.get("assumed"):
        yield facts(ASSUMED, assumed, units, "symbols")
