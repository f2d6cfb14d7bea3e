"""Show what a command is doing, and which files it kept, on standard error."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from gearcad.publishing.destination import kept_notes
from gearengine.progress import Progress


def print_kept(kept: Mapping[Path, Path]) -> None:
    """Warn of each edited file that was kept under another name."""
    for note in kept_notes(kept):
        print(f"Warning: {note}", file=sys.stderr)


@contextmanager
def progress_display() -> Iterator[Progress]:
    """A spinner with the time so far on a terminal; a plain line per step elsewhere."""
    if not sys.stderr.isatty():
        yield lambda step: print(f"{step} ...", file=sys.stderr, flush=True)
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.SpinnerColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Reading the design", total=None)
        yield lambda step: display.update(task, description=step, refresh=True)
