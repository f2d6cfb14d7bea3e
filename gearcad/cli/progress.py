"""Show what a long command is doing, on standard error."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from gearcad.kinds.solution import Progress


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
