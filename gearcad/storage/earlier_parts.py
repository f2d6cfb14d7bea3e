"""Tell which parts of an earlier build need not be modelled again, and copy their files."""

import hashlib
import shutil
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

import gearengine
from gearcad.publishing.checksums import checksum
from gearcad.storage.folder import build_destination
from gearcad.storage.result import data_digest
from gearcad.storage.writing import plain
from gearengine.machine.model import Machine
from gearengine.machine.parts import AnyPart, Part, Toothed, ToothedPart

FINGERPRINTS = "fingerprints"
"""The key of `design.json` that has each part's fingerprint."""

LIBRARIES = ("cadquery", "cadquery-ocp", "manifold3d", "numpy", "scipy", "shapely", "trimesh")
"""Those that decide the bytes of a part's files."""


LOADED_AT = time.time()


def fingerprints(machine: Machine, tolerance: float) -> dict[str, str]:
    """By each part's name, a checksum of its shape, the tolerance and the code that models it.

    There are none if gearcad was changed since this process loaded it, as its code is then unknown.
    """
    if _has_changed():
        return {}
    return {
        part.name: data_digest(plain([part, _teeth_of(machine, part), tolerance, _code_digest()]))
        for part in machine.parts
    }


class EarlierParts(NamedTuple):
    """The parts in a build's folder that are `unchanged`, and the `checksums` of its files."""

    folder: Path
    unchanged: frozenset[str]
    checksums: Mapping[str, str | None]

    @classmethod
    def of(cls, folder: Path | None, wanted: Mapping[str, str]) -> "EarlierParts":
        """Those that have the `wanted` fingerprints; none, if there is no build to be read."""
        if folder is None:
            return NO_EARLIER_PARTS
        build = build_destination(folder)
        known = (build.read_manifest() or {}).get(FINGERPRINTS)
        if not isinstance(known, dict):
            return NO_EARLIER_PARTS
        unchanged = frozenset(name for name in wanted if known.get(name) == wanted[name])
        return cls(folder, unchanged, build.listed())

    def copy(self, part: str, files: Sequence[str], to: Path) -> bool:
        """Copy a part's files to a folder. False if the part has changed, or a file was edited.

        Any copies that are then left must be written over.
        """
        if part not in self.unchanged:
            return False
        try:
            copies = [shutil.copyfile(self.folder / name, to / name) for name in files]
        except OSError:
            return False
        return list(map(checksum, copies)) == list(map(self.checksums.get, files))


NO_EARLIER_PARTS = EarlierParts(Path(), frozenset(), {})


def _teeth_of(machine: Machine, part: AnyPart) -> list[object]:
    """The kind and the fields of each set of teeth that a part has."""
    sections = part.sections if isinstance(part, Part) else ()
    names = [section.gear for section in sections if isinstance(section, Toothed)]
    own = [
        machine.teeth[name] for name in ([part.name] if isinstance(part, ToothedPart) else names)
    ]
    return [(type(teeth).__name__, teeth) for teeth in own]


@cache
def _sources() -> list[Path]:
    packages = Path(__file__).parents[1], Path(gearengine.__file__).parent
    return [file for package in packages for file in sorted(package.rglob("*.py"))]


def _has_changed() -> bool:
    try:
        return any(file.stat().st_mtime > LOADED_AT for file in _sources())
    except OSError:
        return True


@cache
def _code_digest() -> str:
    """Of gearcad's source and its libraries' versions. Its own version misses most changes."""
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in _sources()))
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            digest.update(version(library).encode())
    return digest.hexdigest()
