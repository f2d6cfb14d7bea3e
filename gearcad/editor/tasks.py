"""What the editor's workers do: preview a design, and build it. This loads the CAD kernel."""

import pickle
from collections.abc import Iterator

from gearcad.building import CheckError, build_and_publish
from gearcad.checks.polyhedron import Polyhedron
from gearcad.display import Units
from gearcad.editor.choices import choice_tables
from gearcad.editor.jobs import Build, Update
from gearcad.editor.pages import render
from gearcad.publishing.checksums import checksum
from gearcad.publishing.destination import kept_notes
from gearcad.report.page.findings import limit_tables
from gearcad.report.page.scene import scene_of
from gearcad.report.page.shapes import polyhedron_of
from gearcad.report.page.tables import Tabulator
from gearcad.report.page.verdict import banner_of, main_figures, reserve_table
from gearcad.report.page.write import charts_of
from gearcad.report.terms import cells_of
from gearcad.report.verdict_text import VerdictText
from gearcad.solids.preview import preview_manifold
from gearcad.solids.tolerance import mesh_tolerance
from gearcad.solving import solve_source
from gearcad.spec.source import Source
from gearcad.storage.result import Result
from gearcad.storage.writing import plain
from gearcad.workers import tell, usable_cores
from gearengine.design import Design
from gearengine.machine.model import Machine

PREVIEW_MESH = 0.02
"""Modules between the triangles of the view and the solids."""

_shapes_shown: dict[bytes, Polyhedron] = {}
"""The parts of the latest preview, by all that decides their shapes."""


def preview(source: Source) -> None:
    """Tell the figures of a design, then its scene, and then its charts."""
    design = solve_source(source, _step).design
    units = Units.of(design)
    tell(Update("figures", _figures(design, units)))
    if design.machine is None:
        tell(Update("view", None))
    else:
        module = min(float(teeth.module) for teeth in design.machine.teeth.values())
        tolerance = max(PREVIEW_MESH * module, mesh_tolerance(design.machine, None))
        scene = plain(scene_of(design, dict(_shapes(design.machine, tolerance)), tolerance, ()))
        tell(Update("view", {"scene": scene, "controls": render("viewer.html", scene=scene)}))
    charts = list(charts_of(design, units)) if design.machine else []
    tell(Update("charts", render("charts.html", charts=charts)))


def build(source: Source) -> Build:
    """Build a design into its usual folder. One that fails its checks has a report too."""
    result: Result | None
    try:
        _, result = build_and_publish(source, None, None, None, usable_cores(), _step)
        fault = ""
    except CheckError as error:
        result, fault = error.result, str(error)
    assert result and result.folder  # noqa: PT018
    checksums = {name: checksum(result.folder / name) for name in result["files"]}
    notes = () if fault else tuple(kept_notes(result.kept))
    return Build(result.folder.absolute(), checksums, len(result["checks"]), fault, notes)


def _step(words: str) -> None:
    tell(Update("step", words))


def _figures(design: Design, units: Units) -> str:
    verdict = VerdictText.of(design)
    counts_only = design.machine is None
    return render(
        "figures.html",
        design=design,
        units=units,
        verdict=verdict,
        banner=banner_of(verdict, (), is_exported=True),
        found=() if counts_only else list(main_figures(design, units)),
        facts=Tabulator(units).facts("", cells_of(design.gearbox)) if counts_only else None,
        choices=list(choice_tables(design, units)),
        reserves=reserve_table(verdict),
        limits=limit_tables(design.limits, units),
    )


def _shapes(machine: Machine, tolerance: float) -> Iterator[tuple[str, Polyhedron]]:
    """Each part's triangles. A part that is as it was in the last preview is not made again."""
    used = set()
    for number, part in enumerate(machine.parts, 1):
        teeth = [
            teeth
            for name, teeth in machine.teeth.items()
            if any(placement.part == part.name for placement in machine.placements_of(name))
        ]
        used.add(key := pickle.dumps((part, teeth, tolerance)))
        if key not in _shapes_shown:
            _step(f"Modelling {part.name} ({number} of {len(machine.parts)})")
            _shapes_shown[key] = polyhedron_of(preview_manifold(machine, part, tolerance))
        yield part.name, _shapes_shown[key]
    for key in _shapes_shown.keys() - used:
        del _shapes_shown[key]
