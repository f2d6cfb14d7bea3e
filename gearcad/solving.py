"""From a design file or a saved result to the design. Nothing here loads the CAD kernel."""

from dataclasses import replace
from typing import NamedTuple

from gearcad.spec.inch_slips import inch_warnings
from gearcad.spec.kinds import file_model, kind_of
from gearcad.spec.remedies import advise
from gearcad.spec.source import DesignInput, Source, read_design
from gearcad.spec.table import quote, validate
from gearcad.storage.result import Result, edit_warnings, naming_damage
from gearcad.storage.writing import plain, result_of, with_poses
from gearengine.design import Design
from gearengine.errors import GearError, InputError
from gearengine.progress import Progress, quiet, within

BUILD_KEYS = (
    "tolerance",
    "files",
    "checks",
    "checksums",
    "fingerprints",
    "own_checksum",
    "unverified",
)
"""What a build adds to a result."""


class Solved(NamedTuple):
    """A design and its result. The result of a saved design keeps every key that it had."""

    design: Design
    result: Result

    def at_speed(self, speed: int | None) -> "Solved":
        """The same with a gearbox shifted to one of its speeds, counted from 1; None leaves it."""
        if speed is None:
            return self
        machine = self.design.modelled
        if self.design.gearbox is None:
            raise InputError(
                f"speed = {quote(speed)} picks a gearbox's speed, but this is a {self.design.kind}"
            )
        if isinstance(speed, bool) or speed not in range(1, len(machine.positions) + 1):
            raise InputError(
                f"speed = {quote(speed)}: must be a whole number from 1, the slowest, to "
                f"{len(machine.positions)}"
            )
        design = replace(self.design, machine=replace(machine, shown=int(speed) - 1))
        return Solved(design, with_poses(self.result, design))


def solve(design: DesignInput, *, progress: Progress = quiet) -> Result:
    """Find a design's numbers.

    `design` is the path of a TOML file or a saved `design.json`, a template's name, or a dict.
    `progress` is called with a few words as each step starts. Raises `InputError` for bad input
    and `InfeasibleError` if no design meets the limits.
    """
    return solve_source(read_design(design), within(progress)).result


def solve_source(source: Source, progress: Progress = quiet) -> Solved:
    """The design that a design file asks for, or that a saved result holds."""
    if source.is_saved:
        return _reopened(source)
    kind = kind_of(source.data)
    model = file_model(kind)
    try:
        design = named(validate(model, source.data).solve(progress), source)
    except GearError as refusal:
        advise(refusal, kind, source.data, lambda changed: validate(model, changed).solve(quiet))
        raise
    design = replace(design, warnings=(*inch_warnings(design), *design.warnings))
    return Solved(design, result_of(design))


def named(design: Design, source: Source) -> Design:
    """The design with the kind, name, units and content of its file."""
    kind, units = kind_of(source.data), source.data.get("units", "mm")
    return replace(design, kind=kind, name=source.name, units=units, input=plain(source.data))


def open_saved(source: Source) -> Solved:
    """A saved result as it is, with its design. Raises `InputError` if it is damaged."""
    # Imported late, as a design file needs none of it.
    from gearcad.storage.damage import parse_document
    from gearcad.storage.reading import design_of

    document = parse_document(source.data)
    with naming_damage(is_saved=True):
        design = design_of(document)
    return Solved(design, with_poses(Result(plain(source.data)), design))


def _reopened(source: Source) -> Solved:
    from gearcad.storage.damage import require_unedited

    design, saved = open_saved(source)
    with naming_damage(is_saved=True):
        require_unedited(design)
    design = replace(design, warnings=(*edit_warnings(saved), *design.warnings))
    result = Result({key: value for key, value in saved.items() if key not in BUILD_KEYS})
    result["warnings"] = [warning.text for warning in design.warnings]
    return Solved(design, result)
