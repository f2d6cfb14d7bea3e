"""The commands `solve`, `build` and `check`."""

from pathlib import Path
from typing import Annotated

import typer

from gearcad.building import CheckError, build_and_publish, check_folder
from gearcad.checks.record import failure_message
from gearcad.cli.options import DesignArgument, JsonOption, OutOption, ToleranceOption
from gearcad.cli.progress import print_kept, progress_display
from gearcad.cli.summary import print_checks, print_design
from gearcad.solving import solve_source
from gearcad.spec.source import DesignInput, read_design
from gearcad.storage.result import naming_damage
from gearcad.workers import usable_cores


def solve(design: DesignArgument, as_json: JsonOption = False) -> None:
    """Find a design's numbers, without modelling it."""
    with progress_display() as progress:
        source = read_design(design)
        solved, result = solve_source(source, progress)
    if as_json:
        print(result.to_json(), end="")
    else:
        with naming_damage(is_saved=source.is_saved):
            print_design(solved)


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
    """Build a design on all cores, and print its figures and where its files are."""
    with progress_display() as progress:
        solved, result = build_and_publish(design, out, tolerance, speed, usable_cores(), progress)
    print_design(solved)
    print_kept(result.kept)
    print(f"All {len(result['checks'])} checks passed. The files are in {result.folder}")


def check(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that a build wrote.")],
    as_json: JsonOption = False,
) -> None:
    """Repeat the checks on the files now in a folder."""
    with progress_display() as progress:
        result, checks = check_folder(folder, progress)
    if as_json:
        print(result.to_json(), end="")
    if message := failure_message(checks):
        raise CheckError(message, result)
    if not as_json:
        print_checks(checks, result["warnings"])
        print(f"All {len(checks)} checks passed.")
