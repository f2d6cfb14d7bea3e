"""One FreeCAD without a window, whose workbench comes from the wheel."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PROGRAMS = ("freecadcmd", "FreeCADCmd")
REPLY = "reply: "


@contextmanager
def running_freecad(home):
    """Yield a function that calls one of `scenarios.py` in FreeCAD, and returns what that does."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("needs FreeCAD's freecadcmd on the PATH")
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH" and "FREECAD" not in k}
    with subprocess.Popen(
        [program, HERE / "scenarios.py"],
        cwd=home,
        env=environment | {"FREECAD_USER_HOME": str(home), "PYTHONDONTWRITEBYTECODE": "1"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:

        def call(scenario, *arguments):
            print(json.dumps([scenario, *arguments], default=str), file=process.stdin, flush=True)
            printed = ""
            for line in process.stdout:
                if REPLY in line:
                    value, failure = json.loads(line.partition(REPLY)[2])
                    assert not failure, printed + failure
                    return value
                printed += line
            pytest.fail(f"FreeCAD ended:\n{printed}")

        yield call
        process.communicate()


@pytest.fixture(scope="session")
def freecad(tmp_path_factory):
    home = tmp_path_factory.mktemp("freecad") / "Jürgen's home"
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home]
    subprocess.run(command, cwd=HERE.parents[1], check=True, capture_output=True)
    with zipfile.ZipFile(next(home.glob("*.whl"))) as wheel:
        wheel.extractall(home / "site")
    subprocess.run(
        [sys.executable, "-m", "gearcad", "freecad", "install"],
        cwd=home,
        env=os.environ | {"PYTHONPATH": "site", "FREECAD_USER_HOME": str(home)},
        check=True,
    )
    with running_freecad(home) as call:
        yield call


@pytest.fixture
def plain_freecad(tmp_path):
    """A FreeCAD that has no workbench."""
    with running_freecad(tmp_path) as call:
        yield call
