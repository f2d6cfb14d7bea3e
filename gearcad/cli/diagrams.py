"""The command `diagrams`."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from gearcad.cli.options import DesignArgument, JsonOption
from gearcad.cli.progress import print_kept, progress_display
from gearcad.publishing.destination import Destination
from gearcad.publishing.disk import scratch_folder
from gearcad.report.figure import default_style, figure_bytes, recognize_plot
from gearcad.solving import solve_source
from gearcad.spec.kinds import kind_of
from gearcad.spec.source import read_design
from gearcad.spec.table import validate
from gearcad.storage.writing import plain
from gearengine.errors import InfeasibleError, InputError

DIAGRAMS_PER_SHEET = 144
MOST_DRAWN = 10 * DIAGRAMS_PER_SHEET


def diagrams(
    design: DesignArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out", metavar="DIR", help="Output folder.", show_default="exports/<name>-diagrams"
        ),
    ] = None,
    file_format: Annotated[
        str, typer.Option("--format", metavar="svg|png|pdf", help="Format of the pictures.")
    ] = "svg",
    as_json: JsonOption = False,
) -> None:
    """List and draw a gearbox's speed diagrams, and the chosen design's rays and speed errors."""
    from gearcad.spec.gearbox import GearboxFile
    from gearengine.synthesis.gearbox.diagram_data import diagram_data

    if file_format not in ("svg", "png", "pdf"):
        raise InputError(f"--format {file_format}: must be svg, png or pdf")
    source = read_design(design)
    asked = source.data.get("input") if source.is_saved else source.data
    if not isinstance(asked, Mapping) or kind_of(asked) != "gearbox":
        raise InputError(f"{design} is not a gearbox; only a [gearbox] has speed diagrams")
    folder = out or Path("exports") / f"{source.name}-diagrams"
    destination = Destination(folder, ".gearcad-diagrams.json", "diagram", recognize=recognize_plot)
    destination.require_writable()
    with progress_display() as progress, scratch_folder() as scratch:
        gearbox, failure = None, None
        try:
            gearbox = solve_source(source, progress).result["gearbox"]
        except InfeasibleError as error:
            failure = error
        request = validate(GearboxFile, asked).request()
        stages = len(gearbox["stages"]) if gearbox else request.stage_counts[0]
        entries = plain(diagram_data(request.problem(stages)))
        progress("Drawing")
        with default_style():
            names = _draw(entries, gearbox, scratch, file_format)
        kept = destination.publish_all(scratch) if names else {}
    print_kept(kept)
    files = [str(folder / name) for name in names]
    if len(entries) > MOST_DRAWN:
        typer.echo(
            f"Warning: only the first {MOST_DRAWN} diagrams are drawn; gearbox.structure, such as "
            '"4 x 3 x 2", selects one order of stages',
            err=True,
        )
    if as_json:
        chosen = gearbox["structure"] if gearbox else None
        print(json.dumps({"diagrams": entries, "chosen": chosen, "files": files}, indent=2))
    else:
        _print(entries, gearbox, files)
    if failure:
        raise failure


def _draw(
    entries: Sequence[Mapping[str, Any]],
    gearbox: Mapping[str, Any] | None,
    folder: Path,
    suffix: str,
) -> list[str]:
    """Write the pictures, and return their file names."""
    from gearcad.report.ray_diagram import ray_diagram_figure
    from gearcad.report.speed_diagrams import speed_diagrams_figure
    from gearcad.report.speed_errors import speed_errors_figure

    figures = {
        "speed-diagrams" + (f"-{sheet}" if sheet > 1 else ""): speed_diagrams_figure(
            entries[start : start + DIAGRAMS_PER_SHEET], _heading(entries)
        )
        for sheet, start in enumerate(range(0, len(entries[:MOST_DRAWN]), DIAGRAMS_PER_SHEET), 1)
    }
    if gearbox:
        figures["ray-diagram"] = ray_diagram_figure(gearbox)
    if gearbox and gearbox["targets"]:
        figures["speed-errors"] = speed_errors_figure(gearbox)
    for name, figure in figures.items():
        (folder / f"{name}.{suffix}").write_bytes(figure_bytes(figure, suffix))
    return [f"{name}.{suffix}" for name in figures]


def _heading(entries: Sequence[Mapping[str, Any]]) -> str:
    count = len(entries)
    return (
        f"{count} speed diagram{'s' if count > 1 else ''} on {len(entries[0]['pairs']) + 1} shafts"
    )


def _print(
    entries: Sequence[Mapping[str, Any]], gearbox: Mapping[str, Any] | None, files: list[str]
) -> None:
    if entries:
        print(_heading(entries))
    width = max((len(entry["structure"]) for entry in entries), default=0)
    for entry in entries:
        notes = [f"widest stage spans {entry['widest_range']:.3g}"]
        notes += [
            f"{entry[key]} {key.replace('_', ' ')}"
            for key in ("overlapping", "surplus_below", "surplus_above")
            if entry[key]
        ]
        if not entry["within_ratio_limits"]:
            notes.append("too wide for limits.ratio")
        print(f"{entry['number']:5}  {entry['structure']:{width}}  {', '.join(notes)}")
    if gearbox:
        print(f"The design: {gearbox['structure']}, with teeth {gearbox['teeth']}")
    print(f"Wrote {', '.join(files)}")
