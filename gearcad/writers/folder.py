"""Move a finished build into its folder: all of it or none, and touching only gearcad's files."""

import json
import shutil
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from gearcad.result.result import RESULT_FILE
from gearcad.spec.design_file import SAFE_NAME
from gearengine.errors import InputError


def require_usable(folder: Path) -> None:
    """Refuse, before any work is done, a folder that cannot be one."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is a file, not a folder")


def failure_folder(folder: Path) -> Path:
    """Where a failed build goes: the folder itself, unless that holds a build that passed."""
    earlier = _earlier_result(folder)
    if any(name.endswith(".step") for name in _files_of(earlier)):
        return Path(f"{folder.resolve()}-failed")
    return folder


def publish(staged: Path, files: Sequence[str], folder: Path) -> None:
    """Replace the earlier build in `folder` with `files` from `staged`.

    The slow copy, which a full disk can stop, goes to a hidden folder first. Only renames
    follow, and they are undone if anything interrupts them.
    """
    earlier = _files_of(_earlier_result(folder))
    for name in files:
        target = folder / name
        if target.is_dir() or ((target.exists() or target.is_symlink()) and name not in earlier):
            raise InputError(
                f"{target} is not from a gearcad build, and will not be overwritten; move it, or "
                "choose another output folder"
            )
    folder.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".gearcad-", dir=folder) as temporary:
        incoming, outgoing = Path(temporary, "new"), Path(temporary, "old")
        for name in files:
            (incoming / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(staged / name, incoming / name)
        # design.json leaves first and arrives last, so it never describes a mix of two builds.
        leaving = sorted((n for n in earlier if (folder / n).is_file()), key=RESULT_FILE.__ne__)
        arriving = sorted(files, key=RESULT_FILE.__eq__)
        _rename_all(
            [(folder / name, outgoing / name) for name in leaving]
            + [(incoming / name, folder / name) for name in arriving]
        )
    for emptied in {(folder / name).parent for name in earlier} - {folder}:
        with suppress(OSError):
            emptied.rmdir()


def _rename_all(moves: Sequence[tuple[Path, Path]]) -> None:
    started: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            started.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(started):
            if not source.exists():
                target.replace(source)
        raise


def _earlier_result(folder: Path) -> dict[str, Any]:
    try:
        data = json.loads((folder / RESULT_FILE).read_bytes())
    except (OSError, ValueError):
        return {}
    return data if isinstance(data, dict) and {"format", "kind", "gears"} <= set(data) else {}


def _files_of(result: dict[str, Any]) -> set[str]:
    """What an earlier build lists as its own, apart from any path that leaves its folder."""
    if not result:
        return set()
    listed = result.get("files")
    return {RESULT_FILE} | {
        name
        for name in (listed if isinstance(listed, list) else ())
        if isinstance(name, str) and all(map(SAFE_NAME.fullmatch, PurePosixPath(name).parts))
    }
