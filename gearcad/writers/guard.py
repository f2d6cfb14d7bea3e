"""Have another process mend an output folder, should this one be killed while it changes it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

MEND = """
import pathlib, sys
sys.stdin.read()  # ends only when the parent is gone
from gearcad.writers.folder import require_usable
require_usable(pathlib.Path(sys.argv[1]))
"""


@contextmanager
def guarded(folder: Path) -> Iterator[None]:
    guard = _start(folder)
    try:
        yield
    finally:
        if guard:
            guard.kill()
            guard.communicate()


def _start(folder: Path) -> "subprocess.Popen[bytes] | None":
    """None if there is no Python to start, as in a program that embeds it."""
    if not Path(sys.executable or "").name.lower().startswith("python"):
        return None
    try:
        # In a session of its own, it outlives a kill of the whole process group.
        return subprocess.Popen(
            [sys.executable, "-P", "-c", MEND, str(folder.absolute())],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
    except OSError:
        return None
