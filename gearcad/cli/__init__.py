"""The `gearcad` command: its list of commands, and its exit statuses."""

import atexit
import gc
import os
import signal
import sys
from importlib.metadata import version
from typing import Annotated, NoReturn

import typer

from gearcad.cli import batch, design, design_files, edit, fea, freecad, measure, plots
from gearengine.errors import GearError, InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
app.command()(edit.edit)
app.command()(design.build)
app.command()(design.solve)
app.command()(design.check)
app.command("map")(plots.draw_maps)
app.command()(plots.diagrams)
app.command()(design.gear)
app.command()(measure.measure)
app.command()(measure.identify)
app.command()(fea.fea)
app.command()(batch.batch)
app.command()(design_files.templates)
app.command()(design_files.new)
app.command()(design_files.schema)
app.add_typer(freecad.app, name="freecad")


def _show_version(asked: bool) -> None:
    if asked:
        print(f"gearcad {version('gearcad')}")
        raise typer.Exit


@app.callback()
def _options(
    show_version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Design gears, pairs and gearboxes, and export them as checked STEP and STL files.

    Exit status: 0 done; 1 no feasible design, or a check failed; 2 bad input.
    """


def main() -> None:
    """Run a command; every failure ends as one message and a status, never a traceback."""
    gc.set_threshold(50_000)  # the default spends a tenth of a short command on searching imports
    atexit.register(gc.freeze)  # and Python would search them again and again as it ends
    signals: list[int] = []

    def interrupt(number: int, frame: object) -> NoReturn:
        signals.append(number)
        raise KeyboardInterrupt

    # A polite kill then unwinds like Ctrl-C, which removes half-written files.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="gearcad")
    except InputError as error:
        _fail(str(error), 2)
    except GearError as error:
        _fail(str(error), 1)
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error), 2)
    except Exception as error:
        if signals:  # a library that is still loading turns the interruption into its own error
            sys.exit(130)
        if os.environ.get("GEARCAD_TRACEBACK"):
            raise
        _fail(
            f"gearcad itself failed ({type(error).__name__}: {error}). Please report it, with "
            "what the same command prints when GEARCAD_TRACEBACK=1 is set",
            1,
        )


def _fail(message: str, status: int) -> NoReturn:
    print(f"Error: {message}", file=sys.stderr)
    sys.exit(status)
