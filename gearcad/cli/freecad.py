"""The command `freecad install`."""

from pathlib import Path
from typing import Annotated

import typer

from gearcad.freecad.install import install_workbench, mod_folder
from gearcad.publishing.destination import kept_notes

app = typer.Typer(help="Set up the FreeCAD workbench.", no_args_is_help=True)


@app.command()
def install(
    mod: Annotated[
        Path | None,
        typer.Option("--dir", metavar="DIR", help="A Mod folder; by default the user's own."),
    ] = None,
) -> None:
    """Put the workbench into FreeCAD's Mod folder, or replace it there."""
    folder = (mod or mod_folder()) / "gearcad"
    for note in kept_notes(install_workbench(folder)):
        print(note)
    print(f"Installed the workbench in {folder}. Restart FreeCAD, and choose gearcad.")
