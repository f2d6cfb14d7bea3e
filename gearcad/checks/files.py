"""Every file that a build lists is still there, and is as the build wrote it."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from gearcad.checks.record import Check, Subject, verdict
from gearcad.publishing.checksums import checksum


class FileReview(NamedTuple):
    """A failed check for each missing or changed file, and the names of the files in doubt."""

    failures: list[Check]
    unverified: list[str]
    warnings: list[str]


def review_files(
    folder: Path, checksums: Mapping[str, str | None], measured: Collection[str], *, passed: bool
) -> FileReview:
    """Compare each file that `checksums` names with its checksum, which is None if unknown.

    The files that were `measured` need none, and may have changed if all measurements `passed`.
    """
    faults, resaved, unverified = {}, [], []
    for name, expected in checksums.items():
        if not (folder / name).is_file():
            faults[name] = "missing"
        elif expected is None and name not in measured:
            unverified.append(name)
        elif expected is not None and checksum(folder / name) != expected:
            if passed and name in measured:
                resaved.append(name)
            else:
                faults[name] = "changed since the build"
    causes = {
        "changed since the build, but still true to the design": resaved,
        "could not be verified, as design.json has no checksum for them": unverified,
    }
    return FileReview(
        [verdict("file", Subject(name), "as built", text, False) for name, text in faults.items()],
        unverified,
        [f"these files {cause}: {', '.join(names)}" for cause, names in causes.items() if names],
    )
