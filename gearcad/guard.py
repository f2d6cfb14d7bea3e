"""Clean up after this process if it is killed, by a small process that outlives it."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

WAIT = "import sys; sys.stdin.read(); import site; site.main()\n"
"""Goes on once the system closes the dead parent's pipe. Until then, `-S` keeps it cheap."""

KILL = """
import contextlib, os, shutil
with contextlib.suppress(OSError):
    os.kill(int(sys.argv[1]), 9)
for folder in sys.argv[2:]:
    shutil.rmtree(folder, ignore_errors=True)
"""
"""Ends the process whose id is the first argument, and removes the folders that follow."""


@contextmanager
def if_killed(program: str, *arguments: object) -> Iterator[None]:
    """Run a Python program, with arguments, should this process die within the block.

    Does nothing if there is no Python to start, as in some programs that embed it.
    """
    guard = None
    if Path(sys.executable or "").name.lower().startswith("python"):
        # In a session of its own, it outlives a kill of the whole process group.
        with suppress(OSError):
            guard = subprocess.Popen(
                [sys.executable, "-P", "-S", "-c", WAIT + program, *map(str, arguments)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
            )
    try:
        yield
    finally:
        if guard:
            guard.kill()
            guard.communicate()
