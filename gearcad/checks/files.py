"""Every file that a build lists is still there, and is as the build wrote it."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import NamedTuple

from gearcad.checks.record import Check, Subject, verdict
from gearcad.publishing.checksums import checksum


class FileReview(NamedTuple):
    """A failed check for each file that is missing or changed; and the names of the files that
    were `resaved` but pass, and of those that are `unverified`.
    """

    failures: list[Check]
    resaved: list[str]
    unverified: list[str]

    @property
    def warnings(self) -> list[str]:
        causes = {
            "changed since the build, but still true to the design": self.resaved,
            "could not be verified, as design.json has no checksum for them": self.unverified,
        }
        return [f"these files {c}: {', '.join(names)}" for c, names in causes.items() if names]


def review_files(
    folder: Path, checksums: Mapping[str, str | None], measured: Collection[str], *, passed: bool
) -> FileReview:
    """`checksums` names each file, with None if no checksum is known.

    The files that were `measured` need none, and may have changed if all measurements `passed`.
    """
    review = FileReview([], [], [])
    for name, expected in checksums.items():
        if not (folder / name).is_file():
            fault = "missing"
        elif expected is None:
            if name not in measured:
                review.unverified.append(name)
            continue
        elif checksum(folder / name) == expected:
            continue
        elif passed and name in measured:
            review.resaved.append(name)
            continue
        else:
            fault = "changed since the build"
        review.failures.append(verdict("file", Subject(name), "as built", fault, False))
    return review
