"""Run `gearcad edit` as a user does."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil

from processes import have_ended

DRAWN = "#view:not(.outdated) canvas[aria-busy=false]"
"""Matches once the 3D view shows the design in the text."""


class Editor(NamedTuple):
    address: str
    folder: Path
    process: psutil.Process


@contextmanager
def running_editor(folder, *arguments):
    """Yields an `Editor`. Afterwards it must stop quietly, and leave no process behind."""
    command = [sys.executable, "-m", "gearcad", "edit", "--no-browser", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=folder, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address, process.stderr.read()
            yield (editor := Editor(address, Path(folder), psutil.Process(process.pid)))
            children = editor.process.children(recursive=True)
        finally:
            process.terminate()
        _, errors = process.communicate(timeout=60)
    assert (process.returncode, errors.splitlines()[1:]) == (0, [])
    assert have_ended(children)
