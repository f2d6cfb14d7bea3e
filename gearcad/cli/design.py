"""The commands `solve`, `build` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

import gearcad
from gearcad.cli.options import DesignArgument, JsonOption, OutOption, ToleranceOption
from gearcad.cli.progress import print_kept, progress_display
from gearcad.cli.summary import print_checks, print_result
from gearcad.solving import solve_source
from gearcad.spec.source import DesignInput, read_design
from gearcad.storage.result import naming_damage
from gearcad.workers import usable_cores


def solve(design: DesignArgument, as_json: JsonOption = False) -> None:
    """Find a design's numbers, without modelling it."""
    with progress_display() as progress:
        source = read_design(design)
        result = solve_source(source, progress).result
    if as_json:
        print(result.to_json(), end="")
    else:
        with naming_damage(is_saved=source.is_saved):
            print_result(result)


def build(
    design: DesignArgument,
    out: OutOption = None,
    tolerance: ToleranceOption = None,
    speed: Annotated[
        int | None,
        typer.Option(metavar="N", help="Export a gearbox in its Nth speed; 1 is the slowest."),
    ] = None,
) -> None:
    """Solve a design, model it, check the meshes and export the files."""
    build_and_print(design, out, tolerance, speed)


def build_and_print(
    design: DesignInput, out: Path | None, tolerance: float | None, speed: int | None = None
) -> None:
    with progress_display() as progress:
        result = gearcad.build(
            design,
            out,
            tolerance=tolerance,
            speed=speed,
            jobs=usable_cores(),
            progress=progress,
        )
    print_result(result)
    print_kept(result.kept)
    print(f"All {len(result['checks'])} checks passed. The files are in {result.folder}")


def check(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that a build wrote.")],
    as_json: JsonOption = False,
) -> None:
    """Repeat the checks on the files now in a folder."""
    try:
        with progress_display() as progress:
            result = gearcad.check(folder, progress=progress)
    except gearcad.CheckError as error:
        if as_json and error.result:
            print(error.result.to_json(), end="")
        raise
    if as_json:
        print(result.to_json(), end="")
    else:
        print_checks(result)
        print(f"All {len(result['checks'])} checks passed.")
