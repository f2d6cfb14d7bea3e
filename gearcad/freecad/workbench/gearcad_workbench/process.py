"""The one gearcad process, which stays running so that it loads its CAD kernel only once."""

from __future__ import annotations

import atexit
import json
import os
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, Queue
from tempfile import TemporaryFile
from threading import Thread
from typing import Any

from .errors import GearcadError
from .progress import progress_window

SETTINGS = Path(__file__).parents[1] / "settings.json"
"""Written by `gearcad freecad install`: the command, and the environment that it needs."""

REINSTALL = "install gearcad, and run: gearcad freecad install"
TICK = 0.1
"""Seconds between two calls of `waiting`."""


class Process:
    """A running server. Raises `GearcadError` if it cannot be started."""

    def __init__(self) -> None:
        self._log = TemporaryFile()  # noqa: SIM115
        try:
            settings = json.loads(SETTINGS.read_bytes())
            # FreeCAD points these variables at its own Python and its own kernel.
            environment = {**os.environ, **settings["environment"]}
            self._child: Any = subprocess.Popen(
                settings["command"],
                env={name: value for name, value in environment.items() if value is not None},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._log,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except (OSError, ValueError, KeyError) as error:
            raise GearcadError(f"cannot start gearcad ({error}); {REINSTALL}") from None
        self._lines: Queue[bytes] = Queue()
        Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        with self._child.stdout as lines:
            for line in lines:
                self._lines.put(line)
        self._lines.put(b"")

    @property
    def is_running(self) -> bool:
        return self._child.poll() is None

    def exchange(self, request: dict[str, Any], waiting: Callable[[str], None]) -> dict[str, Any]:
        """Send a request, and return the reply. Meanwhile, `waiting` gets the current step."""
        line, step = json.dumps(request).encode() + b"\n", "Waiting for gearcad"
        with suppress(OSError):  # if it has ended, its log says why
            self._child.stdin.write(line)
            self._child.stdin.flush()
        while True:
            waiting(step)
            try:
                line = self._lines.get(timeout=TICK)
            except Empty:
                continue
            if not line.endswith(b"\n"):
                raise GearcadError(f"gearcad stopped: {self._cause()}")
            reply = json.loads(line)
            if "step" not in reply:
                return reply
            step = reply["step"]

    def _cause(self) -> str:
        status = self._child.wait()
        if status != 1:
            return f"its exit status was {status}"
        self._log.seek(0)
        last_line = self._log.read().decode(errors="replace").strip().rpartition("\n")[2]
        return f"{last_line}; {REINSTALL}"

    def stop(self) -> None:
        self._child.kill()
        self._child.wait()
        self._log.close()
        with suppress(OSError):
            self._child.stdin.close()


_process: Process | None = None


def start() -> Process:
    """The running process, which is started if there is none."""
    global _process
    if _process is None or not _process.is_running:
        stop()
        _process = Process()
    return _process


@atexit.register
def stop() -> None:
    """End the process, if there is one. The next request starts another."""
    global _process
    if _process is not None:
        _process.stop()
    _process = None


def ask(action: str, **arguments: Any) -> Any:
    """What one of the server's actions returns. Raises `GearcadError` if it fails."""
    try:
        with progress_window() as waiting:
            reply = start().exchange({"action": action, "arguments": arguments}, waiting)
    except BaseException:
        stop()  # or its late reply would be taken for that of the next request
        raise
    if "error" in reply:
        raise GearcadError(reply["error"])
    return reply["result"]
