"""Copy the workbench to where FreeCAD finds it."""

import json
import os
import re
import shutil
import sys
from importlib.metadata import version
from pathlib import Path

from gearcad.publishing.checksums import checksum, write_manifest
from gearcad.publishing.destination import Destination
from gearcad.publishing.disk import scratch_folder

WORKBENCH = Path(__file__).parent / "workbench"
MANIFEST = "installed.json"

SEARCH_PATHS = (
    "PYTHONHOME",
    "PYTHONPATH",
    "PYTHONUSERBASE",
    "LD_LIBRARY_PATH",
    "DYLD_LIBRARY_PATH",
)
"""Variables that FreeCAD's launchers set for its own sake. gearcad gets them as they are now."""


def mod_folder() -> Path:
    """The folder of the user's own workbenches; that of the newest FreeCAD, if each has one."""
    if sys.platform == "win32":
        data = os.environ.get("APPDATA") or Path.home() / "AppData/Roaming"
    elif sys.platform == "darwin":
        data = Path.home() / "Library/Application Support"
    else:
        data = os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share"
    if chosen := os.environ.get("FREECAD_USER_DATA") or os.environ.get("FREECAD_USER_HOME"):
        return Path(chosen, "Mod")
    shared = Path(data, "FreeCAD")
    versions = {
        (int(found[1]), int(found[2])): folder
        for folder in shared.glob("v*")
        if (found := re.fullmatch(r"v(\d+)-(\d+)", folder.name))
    }
    return (versions[max(versions)] if versions else shared) / "Mod"


def install_workbench(folder: Path) -> dict[Path, Path]:
    """Make `folder` the workbench, tied to this Python. Returns the edited files that were kept."""
    settings = {
        "command": [sys.executable, "-P", "-m", "gearcad.freecad.server", version("gearcad")],
        "environment": {name: _absolute(os.environ.get(name)) for name in SEARCH_PATHS},
    }
    destination = Destination(folder, MANIFEST, "workbench", marks=("checksums",))
    destination.require_writable()
    with scratch_folder() as scratch:
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(WORKBENCH, scratch, ignore=caches, dirs_exist_ok=True)
        (scratch / "settings.json").write_text(json.dumps(settings, indent=2), encoding="utf-8")
        files = sorted(path for path in scratch.rglob("*") if path.is_file())
        checksums = {path.relative_to(scratch).as_posix(): checksum(path) for path in files}
        write_manifest(scratch / MANIFEST, {"checksums": checksums})
        return destination.publish(scratch, list(checksums))


def _absolute(search_path: str | None) -> str | None:
    folders = [str(Path(one).absolute()) for one in (search_path or "").split(os.pathsep) if one]
    return os.pathsep.join(folders) or None
