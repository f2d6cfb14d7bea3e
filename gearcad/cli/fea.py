"""The command `fea`."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gearcad.cli.options import FolderArgument, JsonOption, option
from gearcad.cli.progress import print_kept, progress_display

if TYPE_CHECKING:
    from gearcad.fea.analysis import Analysis


def fea(
    folder: FolderArgument,
    gear: Annotated[str | None, option("Which gear.", "NAME", "the first")] = None,
    torque: Annotated[float | None, option("At that gear.", "N·M", "the design's load")] = None,
    teeth: Annotated[
        int | None, option("How many the sector has.", "COUNT", "3, or all that bear")
    ] = None,
    refine: Annotated[float, option("Divides every element size; 0.5 to 4.", "FACTOR", True)] = 1,
    contact: Annotated[
        bool, typer.Option("--contact", help="Write sectors of both gears, in contact.")
    ] = False,
    position: Annotated[
        float | None, option("With --contact: how far the mesh has rolled on.", "PITCHES", "0")
    ] = None,
    solve: Annotated[
        bool, typer.Option("--solve", help="Run CalculiX, and compare with ISO 6336.")
    ] = False,
    out: Annotated[Path | None, option("Output folder.", "FOLDER", "DIR/fea")] = None,
    as_json: JsonOption = False,
) -> None:
    """Write a sector of a gear's teeth as a finite-element deck, and solve it if asked."""
    from gearcad.fea.analysis import write_decks

    with progress_display() as progress:
        analysis, manifest, kept = write_decks(
            folder,
            gear,
            torque=torque,
            teeth=teeth,
            refine=refine,
            contact=contact,
            position=position,
            solve=solve,
            out=out,
            progress=progress,
        )
    print_kept(kept)
    if as_json:
        print(manifest.read_text(encoding="utf-8"), end="")
    else:
        _print(analysis)
        print(f"Wrote {', '.join(analysis.sha256)} in {manifest.parent}")


def _print(found: "Analysis") -> None:
    iso = found.sigma_F0
    rows = {
        "mesh": f"{found.teeth} teeth, {found.elements:,} C3D15, {found.nodes:,} nodes",
        "material": f"{found.material.name}, E {found.material.youngs_modulus:g} MPa",
        "held": f"on the cut faces, and at diameter {found.support_diameter:.5g} mm",
        "load": f"{_load(found.force, found.torque)}, at diameter {found.load_diameter:.5g} mm",
    }
    if solution := found.solution:
        rows["reactions"] = _load(solution.reaction, solution.reaction_torque)
        rows["root stress"] = (
            f"{solution.root_stress:.4g} MPa, at diameter {solution.diameter:.5g} mm and "
            f"z = {solution.location[2]:.4g} mm"
        )
    rows["ISO 6336"] = f"{iso:.4g} MPa (sigma_F0)" if iso else "gives no stress for these teeth"
    if solution and iso:
        rows["difference"] = f"{solution.difference:+.1f} %"
    for name, figures in (("by slices", found.by_slices), ("by elements", found.by_elements)):
        if figures:
            rows[name] = (
                f"approach {figures.approach:.4g} µm, "
                f"mesh stiffness {figures.mesh_stiffness:.4g} N/(mm·µm)"
            )
    print(found.gear + (f", in mesh with {found.mate}" if found.mate else ""))
    for name, text in rows.items():
        print(f"  {name:<13}{text}")
    for warning in found.warnings:
        print(f"Warning: {warning}")


def _load(force: Iterable[float], torque: float) -> str:
    return f"{math.hypot(*force):.6g} N, {torque:.6g} N·m"
