"""The folder of a build, and the one beside it that takes a failed build."""

from collections.abc import Sequence
from pathlib import Path

from gearcad.publishing.destination import Destination
from gearcad.storage.result import RESULT_FILE


def build_destination(folder: Path) -> Destination:
    """The folder, with `design.json` as its manifest."""
    return Destination(folder, RESULT_FILE, "build", marks=("format", "kind", "gears"))


def holds_build(folder: Path) -> bool:
    """Whether a build that passed is there, or one whose `design.json` is too damaged to tell."""
    destination = build_destination(folder)
    passed = any(name.endswith(".step") for name in destination.listed())
    return passed or destination.read_manifest() == {}


def failure_folder(folder: Path) -> Path:
    """Where a failed build goes: the folder itself, unless that holds a build that passed."""
    return failure_folder(_with_failed(folder)) if holds_build(folder) else folder


def publish_build(source: Path, names: Sequence[str], destination: Destination) -> dict[Path, Path]:
    """Publish a build, and if it passed, remove an earlier failure of the same design.

    Returns the files that were kept, as `Destination.publish` does.
    """
    kept = destination.publish(source, names)
    failure = build_destination(_with_failed(destination.folder))
    failed, current = failure.read_manifest(), destination.read_manifest()
    is_same_design = failed and current and failed.get("name") == current.get("name")
    if is_same_design and holds_build(destination.folder) and not holds_build(failure.folder):
        failure.remove_if_unedited()
    return kept


def _with_failed(folder: Path) -> Path:
    return Path(f"{folder.resolve()}-failed")
