"""The chapter with the rating of a design's meshes."""

from collections.abc import Iterator, Sequence
from dataclasses import fields

from gearcad.display import Units
from gearcad.report.page.tables import Chapter, Tabulator, TextTable, mesh_name
from gearcad.report.terms import Cell, Cells, cells_of, in_order, symbol_of
from gearengine.design import Design
from gearengine.gears.cylindrical.data import Inspection, Tolerances
from gearengine.gears.teeth import MeshData
from gearengine.rating.sheet import MeshRating

SUMMARY = ("torque", "speed", "sigma_H", "S_H", "sigma_F", "S_F", "efficiency")
IN_GEAR_DATA = {field.name for field in (*fields(Inspection), *fields(Tolerances))}
ASSUMED = "Assumed, since the design does not state them"


def rating_chapter(design: Design, units: Units) -> Chapter:
    """One mesh's rating in full. Of several, the main figures, with the rest folded."""
    make = Tabulator(units, symbol_of)
    rated = {design.meshes[index]: rating for index, rating in sorted(design.ratings.items())}
    folds = {f"All factors of {mesh_name(m)}": [*_factors(m, r, make)] for m, r in rated.items()}
    tables: list[TextTable] = []
    if len(rated) == 1:
        _, tables = folds.popitem()
    elif rated:
        rows: list[Cells] = [
            {"mesh": mesh_name(mesh), **{k: r.gears.get(k, r.mesh.get(k)) for k in SUMMARY}}
            for mesh, r in rated.items()
        ]
        tables = make.records("Main figures, of the driver and the driven gear", rows)
        first, *others = (rating.assumed for rating in rated.values())
        if common := {k: v for k, v in first.items() if all(o.get(k) == v for o in others)}:
            tables.append(make.facts(ASSUMED, common))
    if not rated or any(one.bending_stress is not None for one in design.strengths.values()):
        stresses = {mesh_name(design.meshes[n]): cells_of(s) for n, s in design.strengths.items()}
        tables += Tabulator(units).compared("Stresses by the model that sized the gears", stresses)
    notes = [
        f"Pitting and root strength after ISO 6336:{year}. Scuffing and micropitting are not rated."
        for year in {rating.edition for rating in rated.values()}
    ]
    if rated and design.gearbox:
        notes.append("Each pair is rated at the speed that is hardest on it.")
    if rated and design.planetary:
        notes.append(
            "Torques are those of one planet's mesh, and speeds are seen from the carrier."
        )
    return Chapter("Rating", tables, " ".join(notes), folds)


def _factors(mesh: MeshData, rating: MeshRating, make: Tabulator) -> Iterator[TextTable]:
    values: dict[str, Sequence[Cell]] = {
        "material": [material.name for material in rating.materials],
        **{symbol: [value] for symbol, value in rating.mesh.items()},
        **rating.gears,
        **({"given": [rating.given]} if rating.given else {}),
    }
    groups: dict[str, dict[str, Sequence[Cell]]] = {}
    for key, row in in_order(values, "symbols").items():
        if key not in IN_GEAR_DATA:
            groups.setdefault(symbol_of(key).group or "Further values", {})[key] = row
    names = mesh.gears if max(map(len, mesh.gears)) <= 10 else ("driver", "driven")
    yield from (make.side_by_side(title, names, rows) for title, rows in groups.items())
    if rating.assumed:
        yield make.facts(ASSUMED, rating.assumed)
