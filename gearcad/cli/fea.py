"""The command `fea`."""

import math
from pathlib import Path
from typing import Annotated

import typer

from gearcad.cli.options import JsonOption, option
from gearcad.cli.progress import print_kept, progress_display
from gearcad.storage.result import Result


def fea(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A folder that a build wrote.")],
    gear: Annotated[str | None, option("Which gear.", "NAME", "the first")] = None,
    torque: Annotated[float | None, option("At that gear.", "N·M", "the design's load")] = None,
    teeth: Annotated[int | None, option("How many the sector has.", "COUNT", "3")] = None,
    refine: Annotated[float, option("Divides every element size; 0.5 to 4.", "FACTOR", True)] = 1,
    solve: Annotated[
        bool, typer.Option("--solve", help="Run CalculiX, and compare with ISO 6336.")
    ] = False,
    out: Annotated[Path | None, option("Output folder.", "FOLDER", "DIR/fea")] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a sector of a gear's teeth as a finite-element deck, and solve it if asked."""
    from gearcad.fea.api import write_decks

    with progress_display() as progress:
        result = write_decks(
            folder,
            gear,
            torque=torque,
            teeth=teeth,
            refine=refine,
            solve=solve,
            out=out,
            progress=progress,
        )
    print_kept(result.kept)
    if as_json:
        print(result.to_json(), end="")
    else:
        _print(result)


def _print(result: Result) -> None:
    material, iso = result["material"], result["sigma_F0"]
    rows = {
        "mesh": f"{result['teeth']} teeth, {result['elements']:,} C3D15, {result['nodes']:,} nodes",
        "material": f"{material['name']}, E {material['youngs_modulus']:g} MPa",
        "held": f"on the cut faces, and at diameter {result['support_diameter']:.5g} mm",
        "load": _load(result["force"], result["torque"])
        + f", at diameter {result['load_diameter']:.5g} mm",
    }
    if solution := result.get("solution"):
        rows["reactions"] = _load(solution["reaction"], solution["reaction_torque"])
        rows["root stress"] = (
            f"{solution['root_stress']:.4g} MPa, at diameter {solution['diameter']:.5g} mm and "
            f"z = {solution['location'][2]:.4g} mm"
        )
    rows["ISO 6336"] = f"{iso:.4g} MPa (sigma_F0)" if iso else "gives no stress for these teeth"
    if solution and iso:
        rows["difference"] = f"{solution['difference']:+.1f} %"
    print(result["gear"] + (f", in mesh with {result['mate']}" if result["mate"] else ""))
    for name, text in rows.items():
        print(f"  {name:<13}{text}")
    for warning in result["warnings"]:
        print(f"Warning: {warning}")
    print(f"Wrote {', '.join(result['sha256'])} in {result.folder}")


def _load(force: list[float], torque: float) -> str:
    return f"{math.hypot(*force):.6g} N, {torque:.6g} N·m"
