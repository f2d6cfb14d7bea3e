"""Find out early whether files can be written, and name the path if they cannot."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory, gettempdir, mkstemp

from gearcad.publishing.checksums import checksum
from gearengine.errors import InputError

LEAST_SPACE = 200_000
"""Bytes. A disk with less than this counts as full."""

NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


class WriteError(InputError, OSError):
    """A file or folder cannot be written. The message names it."""


class ChangedError(InputError):
    """A file is not the one that was read, and so is not overwritten."""


def write_error(path: Path, error: OSError) -> WriteError:
    """The system's error as a `WriteError` that names `path`."""
    is_open = isinstance(error, PermissionError) and path.is_file()
    advice = "; if it is open in another program, close it there" if is_open else ""
    named = WriteError(f"cannot write to {path}: {error.strerror or error}{advice}")
    named.errno = error.errno
    return named


def require_folder(folder: Path) -> None:
    """Raise `WriteError` unless the folder is there, or can be made, and takes new files."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise WriteError(f"cannot write to {folder}: {existing} is a file, not a folder")
    if not os.access(existing, os.W_OK):
        raise WriteError(f"cannot write to {folder}: {existing} is read-only")
    if _is_full(existing):
        raise WriteError(f"cannot write to {folder}: its disk is full")


def require_unlocked(path: Path) -> None:
    """Raise `WriteError` if a program holds the file open so that Windows would not replace it."""
    try:
        if os.access(path, os.W_OK):
            path.open("r+b").close()
        path.rename(path)
    except PermissionError as error:
        raise write_error(path, error) from None
    except FileNotFoundError:
        pass


def require_temporary_space() -> None:
    """Raise `WriteError` if the disk of the temporary folder is full."""
    if _is_full(Path(gettempdir())):
        raise _temporary_error("its disk is full")


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """Yield an empty temporary folder. Raises `WriteError` if its disk is full, or fills up."""
    require_temporary_space()
    with TemporaryDirectory(prefix="gearcad-", ignore_cleanup_errors=True) as temporary:
        try:
            yield Path(temporary)
        except InputError:
            raise
        except Exception as error:
            if isinstance(error, OSError) and error.errno in NO_SPACE:
                raise _temporary_error(error.strerror) from error
            require_temporary_space()  # libraries report a failed write in ways of their own
            raise


def _temporary_error(cause: str | None) -> WriteError:
    return WriteError(
        f"cannot write to the temporary folder {gettempdir()}: {cause}; free some space, or name "
        "another folder in the environment variable TMPDIR"
    )


def require_new(path: Path) -> None:
    """Raise `InputError` if anything has that name already."""
    if os.path.lexists(path):
        raise InputError(f"{path} already exists, and will not be overwritten; give another name")


def publish_new(path: Path, text: str) -> None:
    """Write a file that is the user's from then on: whole or not at all, and never over another."""
    require_new(path)
    require_folder(path.parent)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        stream = path.open("x", encoding="utf-8")
        try:
            with stream:
                stream.write(text)
        except BaseException:
            path.unlink()
            raise
    except OSError as error:
        raise write_error(path, error) from None


def publish_over(path: Path, content: bytes, as_read: str) -> None:
    """Replace a user's file, whole or not at all, and keep its permissions and any link to it.

    Raises `ChangedError` unless its checksum is still `as_read`, and `WriteError`.
    """
    target = path.resolve()
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise WriteError(f"cannot write to {path}: it is read-only")
        handle, name = mkstemp(dir=target.parent, prefix=".gearcad-")
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(handle)
            if not target.is_file() or checksum(target) != as_read:
                raise ChangedError(f"{path} has changed on disk since it was read")
            shutil.copymode(target, name)
            Path(name).replace(target)
        finally:
            Path(name).unlink(missing_ok=True)
    except WriteError:
        raise
    except OSError as error:
        raise write_error(path, error) from None


def _is_full(folder: Path) -> bool:
    usage = shutil.disk_usage(folder)
    return usage.total > 0 and usage.free < LEAST_SPACE  # some network drives report no sizes
