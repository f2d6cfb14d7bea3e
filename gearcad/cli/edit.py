"""The command `edit`."""

import sys
import threading
from importlib.util import find_spec
from typing import Annotated

import typer

from gearcad.cli.options import option
from gearengine.errors import InputError

LIBRARIES = ("aiohttp", "tomlkit")


def edit(
    design: Annotated[
        str | None,
        typer.Argument(metavar="[DESIGN]", help="A design file or a template; else the gallery."),
    ] = None,
    port: Annotated[int, option("The port on 127.0.0.1.", "N", "any free one")] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the page's address.")
    ] = False,
) -> None:
    """Edit a design in the browser, and see each change at once."""
    if missing := [name for name in LIBRARIES if find_spec(name) is None]:
        raise InputError(
            f"gearcad edit needs {' and '.join(missing)}, of the extra `editor`: "
            f"pip install {' '.join(missing)}"
        )
    if not 0 <= port <= 65535:
        raise InputError(f"--port {port}: must be from 1 to 65535, or 0 for any free one")
    import webbrowser

    from gearcad.editor.server import serve

    def announce(address: str) -> None:
        print(address, flush=True)
        print("The editor runs at that address. Ctrl-C stops it.", file=sys.stderr, flush=True)
        if not no_browser:  # some browsers return only when they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(design, port, announce)
