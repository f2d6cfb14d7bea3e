"""Tell which parts of an earlier build need not be modelled again, and copy their files."""

import hashlib
import shutil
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

LIBRARIES = ("cadquery", "cadquery-ocp", "manifold3d", "numpy", "scipy", "trimesh")
"""Those that decide the bytes of a part's files."""


def fingerprints(machine: Machine, tolerance: float) -> dict[str, str]:
    """By each part's name, a checksum of all that its STL and STEP files depend on."""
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
        with suppress(OSError):
            if folder and (manifest := (build := build_destination(folder)).read_manifest()):
                known = manifest.get(FINGERPRINTS)
                same = (n for n in wanted if isinstance(known, dict) and known.get(n) == wanted[n])
                return cls(folder, frozenset(same), build.listed())
        return NO_EARLIER_PARTS

    def copy(self, part: str, files: Sequence[str], to: Path) -> bool:
        """Copy a part's files to a folder. False if the part has changed, or a file was edited."""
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
def _code_digest() -> str:
    """Of gearcad's source and its libraries' versions. Its own version misses most changes."""
    digest = hashlib.sha256()
    for package in (Path(__file__).parents[1], Path(gearengine.__file__).parent):
        for file in sorted(package.rglob("*.py")):
            digest.update(file.read_bytes())
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):  # some channels give the kernel another name
            digest.update(version(library).encode())
    return digest.hexdigest()
