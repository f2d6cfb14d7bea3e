"""Put a gear's files in their folder, replacing only what `fea` wrote and nobody has changed."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from gearcad.writers.folder import require_usable
from gearengine.errors import InputError

MODEL_FILES = (".inp", ".msh", ".vtu")
SOLVER_FILES = (".frd", ".dat")
SUMMARY = ".json"


def digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def replaceable(folder: Path, stem: str, suffixes: Sequence[str]) -> list[Path]:
    """An earlier run's files. Raises `InputError` if another file is in the way of the new ones."""
    require_usable(folder)
    summary = folder / f"{stem}{SUMMARY}"
    try:
        earlier = json.loads(summary.read_bytes())
        digests = dict(earlier["sha256"]) if "load_diameter" in earlier else {}
    except (OSError, ValueError, KeyError, TypeError):
        digests = {}
    own = [summary] if digests and not summary.is_symlink() else []
    for path in (folder / f"{stem}{suffix}" for suffix in (*MODEL_FILES, *SOLVER_FILES)):
        if path.is_file() and not path.is_symlink() and digests.get(path.name) == digest(path):
            own.append(path)
    for path in (folder / f"{stem}{suffix}" for suffix in (*suffixes, SUMMARY)):
        if (path.exists() or path.is_symlink()) and path not in own:
            raise InputError(
                f"{path} is not as gearcad fea wrote it, and will not be overwritten; move it, or "
                "choose another folder with --out"
            )
    return own


def publish(staged: Path, folder: Path, stem: str, suffixes: Sequence[str]) -> None:
    """The slow copy, which a full disk can stop, goes to a hidden folder; only renames follow."""
    earlier = replaceable(folder, stem, suffixes)
    folder.mkdir(parents=True, exist_ok=True)
    names = [f"{stem}{suffix}" for suffix in (SUMMARY, *suffixes)]
    with TemporaryDirectory(prefix=".gearcad-", dir=folder) as temporary:
        for name in names:
            shutil.copyfile(staged / name, Path(temporary, name))
        # The summary leaves last and arrives first, so no file is ever without its owner.
        for path in reversed(earlier):
            path.unlink()
        for name in names:
            Path(temporary, name).replace(folder / name)
