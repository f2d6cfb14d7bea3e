"""The command `map`: a pair's maps, as plots and as tables."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from gearcad.cli.options import DesignArgument
from gearcad.cli.progress import print_kept, progress_display
from gearcad.publishing.destination import Destination, FileState
from gearcad.publishing.disk import scratch_folder
from gearcad.report.figure import default_style, figure_bytes, recognize_plot
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearcad.storage.result import Result
from gearengine.arrays import Floats
from gearengine.design import Design
from gearengine.errors import InputError
from gearengine.progress import Progress

FORMATS = ("svg", "png")
POINTS = (2, 10_001)
DECIMALS = 8


def draw_maps(
    design: DesignArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Output folder.", show_default="exports/<name>/maps"
        ),
    ] = None,
    file_format: Annotated[
        str, typer.Option("--format", metavar="svg|png", help="Of the plots.")
    ] = "svg",
    points: Annotated[int, typer.Option(help="Values of each shift in the CSV tables.")] = 101,
) -> None:
    """Draw a pair's feasible shifts, its contact-ratio domain, and what its search found."""
    if file_format not in FORMATS:
        raise InputError(f"--format {file_format}: must be {' or '.join(FORMATS)}")
    if not POINTS[0] <= points <= POINTS[1]:
        raise InputError(f"--points {points}: must be from {POINTS[0]} to {POINTS[1]}")
    with progress_display() as progress:
        solved, result = solve_source(read_design(design), progress)
        folder = out or Path("exports", result["name"], "maps")
        destination = Destination(folder, ".gearcad-map.json", "map", recognize=_recognize)
        destination.require_writable()
        with scratch_folder() as scratch, default_style():
            names = _write_maps(solved, result, scratch, file_format, points, progress)
            kept = destination.publish_all(scratch)
    print_kept(kept)
    print(*(folder / name for name in names), sep="\n")


def _recognize(path: Path) -> FileState | None:
    """`UNVERIFIED` for a plot or table as the first release wrote them, with no manifest."""
    if path.suffix != ".csv":
        return recognize_plot(path)
    with path.open("rb") as stream:
        return FileState.UNVERIFIED if b"pinion_shift" in stream.readline(10_000) else None


def _write_maps(
    design: Design, result: Result, folder: Path, file_format: str, points: int, progress: Progress
) -> list[str]:
    """Write the plots and tables, and return their file names."""
    from gearcad.report import map_tables

    around = map_tables.neighborhood_of(design)
    progress("Drawing the maps")
    from gearcad.report.contact_domain import contact_domain_figure
    from gearcad.report.convergence import convergence_figure
    from gearcad.report.feasible_region import feasible_region_figure
    from gearcad.report.pareto import pareto_figure

    figures = {
        "feasible-region": feasible_region_figure(around),
        "contact-domain": contact_domain_figure(around),
    }
    tables = {
        "feasible-region": map_tables.feasible_region_table(around, points),
        "contact-domain": map_tables.contact_domain_table(around, points),
    }
    optimization = result.get("optimization", {})
    if "convergence" in optimization:
        figures["convergence"] = convergence_figure(optimization)
    if design.optimization and design.optimization.pareto:
        figures["pareto"] = pareto_figure(optimization)
        tables["pareto"] = map_tables.pareto_table(design.optimization.pareto)
    names = []
    for name, figure in figures.items():
        names.append(f"{name}.{file_format}")
        (folder / names[-1]).write_bytes(figure_bytes(figure, file_format))
    for name, blocks in tables.items():
        names.append(f"{name}.csv")
        progress(f"Writing {names[-1]}")
        _write_table(blocks, folder / names[-1])
    return names


def _write_table(blocks: Iterable[Mapping[str, Floats]], path: Path) -> None:
    """A cell is empty where it has no value."""
    with path.open("w", encoding="utf-8") as stream:
        for index, block in enumerate(blocks):
            if index == 0:
                stream.write(",".join(block) + "\n")
            table = np.round(np.column_stack(list(block.values())), DECIMALS) + 0.0
            rows = np.where(np.isfinite(table), table, np.nan).tolist()
            line = ",".join(["%.10g"] * len(block)) + "\n"
            stream.write("".join(line % tuple(row) for row in rows).replace("nan", ""))
