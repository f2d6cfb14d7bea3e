"""A row's job, which returns its files as bytes, and the record by which a second run resumes."""

import hashlib
import json
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeAlias

from pydantic import TypeAdapter

from gearcad.building import build_into
from gearcad.display import further_records, turning_teeth
from gearcad.forks import Forks
from gearcad.publishing.destination import FileState
from gearcad.publishing.disk import scratch_folder
from gearcad.report.housing import main_cells
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearcad.storage.writing import plain
from gearengine.design import Design
from gearengine.design.verdict import verdict_of
from gearengine.errors import GearError

SummaryValue: TypeAlias = str | bool | int | float | None
"""A value in the summary; None for one that this design cannot have, such as a ring's S_F."""

WEAKEST_KEYS = ("group", "subject", "name", "reserve")
GEAR_KEYS = (
    *("teeth", "module", "helix_angle", "shift", "addendum", "face_width"),
    *("reference_diameter", "tip_diameter", "root_diameter", "tip_thickness"),
)
MESH_KEYS = (
    *("center_distance", "working_pressure_angle", "contact_ratio", "overlap_ratio"),
    *("backlash", "specific_sliding"),
)
SIDES = ("width", "height", "length")
RATING_KEYS = ("sigma_H", "S_H", "sigma_F", "S_F")

LEDGER_FILE = ".gearcad-batch.jsonl"


@cache
def own_version() -> str:
    """The version of gearcad that this process runs."""
    return version("gearcad")


@dataclass(frozen=True)
class Job:
    """A row's task, which needs no disk but a temporary folder. `design` is as a file holds it."""

    design: dict[str, Any]
    solve_only: bool
    tolerance: float | None
    version: str = field(default_factory=own_version)

    @property
    def fingerprint(self) -> str:
        """A hash of the design, the options and the version, by which a done job is known."""
        text = json.dumps(asdict(self), sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class JobResult:
    """A row's outcome. With a `fault` it has failed, and any files show what went wrong."""

    fault: str = ""
    warnings: tuple[str, ...] = ()
    figures: dict[str, SummaryValue] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)


def run_job(job: Job) -> JobResult:
    """Solve or build a row's design. A fault of the job is returned, never raised."""
    if job.version != own_version():
        return JobResult(f"a worker has gearcad {own_version()}; install {job.version} on them all")
    try:
        source = read_design(job.design)
        if job.solve_only:
            return _job_result(solve_source(source).design)
        with scratch_folder() as scratch:
            (design, result), faults = build_into(scratch, source, Forks(1), job.tolerance)
            files = {name: (scratch / name).read_bytes() for name in result["files"]}
        built = _job_result(design)
        built.figures["checks_passed"] = sum(check["passed"] for check in result["checks"])
        return replace(built, fault=" ".join(" ".join(faults).split()), files=files)
    except (GearError, OSError) as error:
        return JobResult(str(error))
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        return JobResult(f"gearcad itself failed ({cause}); please report it")


def _job_result(design: Design) -> JobResult:
    return JobResult("", tuple(w.text for w in design.warnings), plain(dict(_figures(design))))


def _figures(design: Design) -> Iterator[tuple[str, SummaryValue]]:
    """Values by the summary's heading. Gears and mesh are listed if there is at most one mesh."""
    verdict = verdict_of(design)
    if weakest := verdict.weakest:
        yield from ((f"weakest.{key}", vars(weakest)[key]) for key in WEAKEST_KEYS)
    if verdict.least_life:
        yield "bearings.least_life", verdict.least_life.least_life
    if verdict.torsion:
        yield "torsion.mesh_margin", verdict.torsion.mesh_margin
    if len(design.meshes) <= 1:
        for gear in turning_teeth(design):
            yield from ((f"{gear.name}.{key}", vars(gear).get(key)) for key in GEAR_KEYS)
        for mesh in design.meshes:
            values = {key: vars(mesh)[key] for key in MESH_KEYS}
            if rating := design.ratings.get(0):
                values |= {key: rating.gears[key] for key in RATING_KEYS if key in rating.gears}
            for key, value in values.items():
                if isinstance(value, tuple):
                    yield from zip((f"{name}.{key}" for name in mesh.gears), value, strict=True)
                else:
                    yield f"mesh.{key}", value
    for name, record in further_records(design).items():
        for key, value in plain(record).items():
            if isinstance(value, str | int | float):
                yield f"{name}.{key}", value
    if housing := design.housing:
        for key, value in main_cells(design, housing).items():
            if isinstance(value, str | int | float):
                yield f"housing.{key}", value
        yield from zip((f"housing.{side}" for side in SIDES), housing.size, strict=True)


@dataclass(frozen=True)
class FinishedRow:
    """One line of the record. `files` holds each file's CRC-32."""

    name: str
    solve_only: bool
    fingerprint: str
    warnings: tuple[str, ...]
    figures: dict[str, SummaryValue]
    files: dict[str, int]


class Ledger:
    """The record in a batch's folder. Each row appends a line, so a kill spoils one at most."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / LEDGER_FILE
        self.entries: dict[tuple[str, bool], FinishedRow] = {}
        reader = TypeAdapter(FinishedRow)
        for line in self.path.read_bytes().splitlines() if self.path.is_file() else ():
            with suppress(ValueError):  # a damaged line only costs its row a second run
                entry = reader.validate_json(line)
                self.entries[entry.name, entry.solve_only] = entry
        draft = self.path.with_suffix(".draft")
        draft.write_text("".join(map(_line, self.entries.values())), encoding="utf-8")
        draft.replace(self.path)

    def earlier(self, job: Job) -> JobResult | None:
        """The outcome of the same job, if its files are still as they were written."""
        entry = self.entries.get((job.design["name"], job.solve_only))
        if entry is None or entry.fingerprint != job.fingerprint:
            return None
        try:
            for name, checksum in entry.files.items():
                if zlib.crc32((self.folder / entry.name / name).read_bytes()) != checksum:
                    return None
        except OSError:
            return None
        return JobResult(warnings=entry.warnings, figures=entry.figures)

    def recognize(self, path: Path) -> FileState | None:
        """The state of a row's file. The first release recorded checksums here alone."""
        row, *within = path.relative_to(self.folder).parts
        entry, name = self.entries.get((row, False)), "/".join(within)
        if entry is None or name not in entry.files:
            return None
        is_unedited = zlib.crc32(path.read_bytes()) == entry.files[name]
        return FileState.UNEDITED if is_unedited else FileState.EDITED

    def add(self, job: Job, outcome: JobResult) -> None:
        """Record a job that has succeeded."""
        files = {name: zlib.crc32(content) for name, content in outcome.files.items()}
        key = job.design["name"], job.solve_only
        entry = FinishedRow(*key, job.fingerprint, outcome.warnings, outcome.figures, files)
        with self.path.open("a", encoding="utf-8") as stream:
            stream.write(_line(entry))

    def built(self) -> list[str]:
        """The names of the rows that earlier runs built, and whose folders still exist."""
        names = (name for name, solve_only in self.entries if not solve_only)
        return [name for name in names if (self.folder / name).is_dir()]


def _line(entry: FinishedRow) -> str:
    return json.dumps(asdict(entry)) + "\n"
