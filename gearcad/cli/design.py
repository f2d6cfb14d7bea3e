"""The commands `solve`, `build`, `check` and `gear`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gearcad.building import CheckError, build_and_publish, check_folder
from gearcad.checks.record import failure_message
from gearcad.cli.options import (
    DesignArgument,
    FolderArgument,
    JsonOption,
    OutOption,
    ToleranceOption,
    option,
)
from gearcad.cli.progress import print_kept, progress_display
from gearcad.cli.summary import print_checks, print_design
from gearcad.deferred import defer_libraries
from gearcad.solving import solve_source
from gearcad.spec.source import DesignInput, read_design
from gearcad.storage.result import naming_damage
from gearcad.workers import usable_cores
from gearengine.errors import InputError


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
        int | None, option("Export a gearbox in its Nth speed; 1 is the slowest.", "N")
    ] = None,
) -> None:
    """Solve a design, model it, check the meshes and export the files."""
    _build_and_print(design, out, tolerance, speed)


def _build_and_print(
    design: DesignInput, out: Path | None, tolerance: float | None, speed: int | None = None
) -> None:
    """Build a design on all cores, and print its figures and where its files are."""
    defer_libraries()
    with progress_display() as progress:
        solved, result = build_and_publish(design, out, tolerance, speed, usable_cores(), progress)
    print_design(solved, len(result["checks"]))
    print_kept(result.kept)
    print(f"All {len(result['checks'])} checks passed. The files are in {result.folder}")


def check(folder: FolderArgument, as_json: JsonOption = False) -> None:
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


def _option(text: str, default: str | bool = False) -> Any:
    return option(text, "VALUE", default)


def _number(text: object) -> object:
    """A plain number as such; other text, such as "1.25 in", is left for the design's reader."""
    try:
        return float(text) if isinstance(text, str) else text
    except ValueError:
        return text


def gear(
    context: typer.Context,
    teeth: Annotated[str, _option("Number of teeth.")],
    face_width: Annotated[str, _option("mm.")],
    module: Annotated[str | None, _option("Normal module, mm.")] = None,
    diametral_pitch: Annotated[str | None, _option("Per inch, instead of a module.")] = None,
    circular_pitch: Annotated[str | None, _option("mm, instead of a module.")] = None,
    transverse_module: Annotated[str | None, _option("mm, instead of the normal one.")] = None,
    pressure_angle: Annotated[str | None, _option("Degrees.", "20")] = None,
    helix_angle: Annotated[str | None, _option("Degrees; positive is right-handed.", "0")] = None,
    shift: Annotated[str | None, _option("Profile shift, modules.", "0")] = None,
    addendum: Annotated[str | None, _option("Modules.", "1")] = None,
    dedendum: Annotated[str | None, _option("Modules.", "1.25")] = None,
    root_radius: Annotated[
        str | None, _option("The cutter's tip radius, modules.", "0.38, or the largest that fits")
    ] = None,
    thickness_allowance: Annotated[str | None, _option("mm; negative thins.", "0")] = None,
    bore: Annotated[str | None, _option("Diameter, mm.", "none")] = None,
    keyway: Annotated[bool, typer.Option("--keyway", help="Add a DIN 6885 keyway.")] = False,
    inch_keyway: Annotated[bool, typer.Option("--inch-keyway", help="Or ANSI B17.1's.")] = False,
    keyway_width: Annotated[str | None, _option("mm; or a keyway of this size.")] = None,
    keyway_depth: Annotated[str | None, _option("mm, from the bore's surface.")] = None,
    herringbone: Annotated[bool, typer.Option("--herringbone", help="Two helices.")] = False,
    internal: Annotated[bool, typer.Option("--internal", help="A ring gear.")] = False,
    name: Annotated[str, _option("The design's name.", True)] = "gear",
    out: OutOption = None,
    tolerance: ToleranceOption = None,
) -> None:
    """Build one gear, with no design file. Values may carry units, such as "1.25 in"."""
    apart = ("name", "out", "tolerance", "inch_keyway", "keyway_width", "keyway_depth")
    given = {k: _number(v) for k, v in context.params.items() if v is not None and v is not False}
    table = {key: value for key, value in given.items() if key not in apart}
    size = {key: given[f"keyway_{key}"] for key in ("width", "depth") if f"keyway_{key}" in given}
    if size and inch_keyway:
        raise InputError("give --inch-keyway, or --keyway-width and --keyway-depth, not both")
    if inch_keyway or size:
        table["keyway"] = size or "inch"
    _build_and_print({"name": name, "gear": table}, out, tolerance)
