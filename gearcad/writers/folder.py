"""Move a finished build into its folder: all of it or none, and touching only gearcad's files."""

import json
import os
import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path, PurePosixPath
from typing import Any

from gearcad.result.result import RESULT_FILE
from gearcad.spec.design_file import SAFE_NAME
from gearcad.writers.guard import guarded
from gearengine.errors import InputError

WORK = ".gearcad-publishing"
"""The hidden folder that holds the files on their way in (`new`) and out (`old`)."""

JOURNAL = "arriving.json"
"""Lists the new files, and exists just as long as the folder may hold a mix of two builds."""


def require_usable(folder: Path) -> None:
    """Refuse, before any work is done, a folder that cannot be one. Mend what a kill left there."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"cannot write to {folder}: {existing} is a file, not a folder")
    if not os.access(existing, os.W_OK):
        raise InputError(f"cannot write to {folder}: {existing} is read-only")
    if (folder / WORK).is_dir():
        with _sole_writer(folder):
            _settle(folder)


def holds_build(folder: Path) -> bool:
    """Whether a build that passed is there."""
    return _passed(_earlier_result(folder))


def failure_folder(folder: Path) -> Path:
    """Where a failed build goes: the folder itself, unless that holds a build that passed."""
    return failure_folder(_beside(folder)) if holds_build(folder) else folder


def publish(staged: Path, files: Sequence[str], folder: Path) -> None:
    """Replace the earlier build in `folder` with `files` from `staged`.

    The slow copy, which a full disk can stop, goes to a hidden folder first. Only renames follow.
    If anything interrupts them they are undone: at once, after a kill by a guard process, and
    after a power cut by the next build.
    """
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _sole_writer(folder), nullcontext() if created else guarded(folder):
            _settle(folder)
            try:
                _exchange(staged, files, folder)
            finally:
                _settle(folder)
    except BaseException as error:
        _remove_if_empty(created)
        if isinstance(error, OSError):
            raise InputError(f"cannot write to {folder}: {error.strerror or error}") from None
        raise
    _clear_failure(folder)


def is_inside(name: object) -> bool:
    """Whether a listed file's name is a plain path, which cannot leave its folder."""
    parts = PurePosixPath(name).parts if isinstance(name, str) else ()
    return bool(parts) and all(map(SAFE_NAME.fullmatch, parts))


def _exchange(staged: Path, files: Sequence[str], folder: Path) -> None:
    earlier = _files_of(_earlier_result(folder), folder)
    for name in files:
        _require_free(folder, name, earlier)
    work = folder / WORK
    for name in files:
        (work / "new" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(staged / name, work / "new" / name)
        # Some file systems tell of a full disk only when the data is flushed.
        with (work / "new" / name).open("r+b") as stream:
            os.fsync(stream.fileno())
    (work / "draft").write_text(json.dumps(list(files)), encoding="utf-8")
    (work / "draft").replace(work / JOURNAL)
    # design.json leaves first and arrives last, so it never describes a mix of two builds.
    for name in sorted(earlier, key=RESULT_FILE.__ne__):
        _move(folder / name, work / "old" / name)
    for name in sorted(files, key=RESULT_FILE.__eq__):
        _move(work / "new" / name, folder / name)
    (work / JOURNAL).unlink()


def _settle(folder: Path) -> None:
    """Undo an unfinished exchange, and remove the hidden folder. It may itself be interrupted."""
    work = folder / WORK
    if not work.is_dir():
        return
    held = {side: _files_under(work / side) for side in ("old", "new")}
    if (work / JOURNAL).is_file():
        arriving = list(filter(is_inside, json.loads((work / JOURNAL).read_bytes())))
        for name in sorted(arriving, key=RESULT_FILE.__ne__):
            if name not in held["new"]:
                _take_back(folder / name, work / "new" / name)
        for name in sorted(held["old"], key=RESULT_FILE.__eq__):
            _require_free(folder, name, ())
            _move(work / "old" / name, folder / name)
        (work / JOURNAL).unlink()
        held["old"] = arriving
    _remove_subfolders(folder, held["old"])
    shutil.rmtree(work)


def _take_back(arrived: Path, place: Path) -> None:
    if arrived.is_file():
        _move(arrived, place)
    else:
        # Someone deleted it. Mark its place, or a second undo would take the old file for it.
        place.touch()


def _require_free(folder: Path, name: str, replaceable: Iterable[str]) -> None:
    target = folder / name
    blocked = _false_folders(folder, name)
    if os.path.lexists(target) and name not in replaceable:
        blocked.append(target)
    if blocked:
        raise InputError(
            f"{blocked[0]} is not from a gearcad build, and will not be overwritten; move it, or "
            "choose another output folder"
        )


def _false_folders(folder: Path, name: str) -> list[Path]:
    """The files and links that stand where `name` needs a sub-folder."""
    above = [folder / parent for parent in PurePosixPath(name).parents[:-1]]
    return [path for path in above if path.is_symlink() or path.is_file()]


def _clear_failure(folder: Path) -> None:
    """Remove the record of an earlier failed attempt, once the same design has passed."""
    current, beside = _earlier_result(folder), _beside(folder)
    failed = _earlier_result(beside)
    if _passed(current) and failed.get("name") == current.get("name") and _has_failed(failed):
        names = _files_of(failed, beside)
        with suppress(OSError):
            for name in sorted(names, key=RESULT_FILE.__eq__):
                (beside / name).unlink()
        _remove_subfolders(beside, names)
        _remove_if_empty([beside])


@contextmanager
def _sole_writer(folder: Path) -> Iterator[None]:
    """Make two builds into one folder take turns, where the system can lock a folder."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _files_under(root: Path) -> list[str]:
    return [path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file()]


def _remove_subfolders(folder: Path, names: Iterable[str]) -> None:
    above = {folder / parent for name in names for parent in PurePosixPath(name).parents[:-1]}
    _remove_if_empty(sorted(above, reverse=True))


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for folder in folders:
        with suppress(OSError):
            folder.rmdir()


def _beside(folder: Path) -> Path:
    return Path(f"{folder.resolve()}-failed")


def _passed(result: dict[str, Any]) -> bool:
    return any(name.endswith(".step") for name in _listed(result))


def _has_failed(result: dict[str, Any]) -> bool:
    return bool(_listed(result)) and not _passed(result)


def _earlier_result(folder: Path) -> dict[str, Any]:
    try:
        data = json.loads((folder / RESULT_FILE).read_bytes())
    except (OSError, ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) and {"format", "kind", "gears"} <= set(data) else {}


def _listed(result: dict[str, Any]) -> list[str]:
    listed = result.get("files")
    return list(filter(is_inside, listed)) if isinstance(listed, list) else []


def _files_of(result: dict[str, Any], folder: Path) -> set[str]:
    """What an earlier build lists as its own, and is still a plain file within its folder."""
    return {
        name
        for name in ((RESULT_FILE, *_listed(result)) if result else ())
        if (folder / name).is_file()
        and not (folder / name).is_symlink()
        and not _false_folders(folder, name)
    }
