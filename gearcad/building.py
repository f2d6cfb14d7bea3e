"""From a design to checked files, and the same checks on files that already exist."""

import os
from functools import cache, partial
from pathlib import Path

from gearcad.checks.record import Check, failure_message
from gearcad.forks import Forks, has_other_threads
from gearcad.modelling import prepare_fork, start_parts
from gearcad.publishing.checksums import OWN_CHECKSUM, checksum, is_unedited, write_manifest
from gearcad.publishing.destination import kept_notes
from gearcad.publishing.disk import scratch_folder
from gearcad.publishing.exchange import is_inside
from gearcad.solids.tolerance import mesh_tolerance
from gearcad.solving import Solved, named, open_saved, solve_source
from gearcad.spec.source import DesignInput, Source, read_design, read_file
from gearcad.storage.earlier_parts import FINGERPRINTS, EarlierParts, fingerprints
from gearcad.storage.folder import build_destination, failure_folder, publish_build
from gearcad.storage.result import REPORT_FILE, RESULT_FILE, Result, naming_damage
from gearcad.storage.writing import plain, result_of
from gearengine.errors import GearError, InputError
from gearengine.machine.model import CollisionError
from gearengine.progress import Progress, quiet, split
from gearengine.synthesis.figures import colliding_design

FILES_OF_A_FAILURE = ("assembly.glb", REPORT_FILE, RESULT_FILE)
"""Enough to see what went wrong, and nothing that metal could be cut from."""

MOST_FORKS = 8
"""More would only take time to start: the mesh checks, in one process, cannot keep up with them."""


class CheckError(GearError):
    """A check on the exported meshes failed. `result["checks"]` lists them all."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


def build(
    design: DesignInput,
    out: str | os.PathLike[str] | None = None,
    *,
    tolerance: float | None = None,
    speed: int | None = None,
    jobs: int = 1,
    progress: Progress = quiet,
) -> Result:
    """Solve, model, export and check a design.

    The files go to `out`, by default `exports/<name>`, and only once every check has passed.
    An earlier file there that was edited gets another name, which the result's `kept` tells.
    `tolerance` is the meshes' largest distance from the solids, in mm. `speed` picks the shift
    position in which a gearbox is exported, from 1 for the slowest. On Linux, `jobs` above 1 forks
    that many processes for the files, up to 8; but not in a program that has other threads than
    daemons.
    Raises what `solve` raises, and `CheckError` if a check fails.
    """
    return build_and_publish(design, out, tolerance, speed, jobs, progress).result


def build_and_publish(
    design: DesignInput,
    out: str | os.PathLike[str] | None,
    tolerance: float | None,
    speed: int | None,
    jobs: int,
    progress: Progress,
) -> Solved:
    """Do what `build` does, and return the design with its result."""
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs = {jobs!r}: must be a whole number of at least 1")
    building, placing = split(progress, [99, 1])
    with scratch_folder() as scratch:
        forks = 1 if has_other_threads() else min(jobs, MOST_FORKS)
        with Forks(forks, prepare_fork) as kernel:  # it loads while the design is read and solved
            source = read_design(design)
            has_folder = out is not None or is_inside(source.name)
            destination = _folder(out, source.name) if has_folder else None
            if destination:
                build_destination(destination).require_writable()
            (built, result), faults = build_into(
                scratch, source, kernel, tolerance, speed, building, earlier=destination
            )
        placing("Putting the files in place")  # the last step at which a caller can cancel
        folder = _folder(out, built.name)
        result.folder = failure_folder(folder) if faults else folder
        result.kept = publish_build(scratch, result["files"], build_destination(result.folder))
    if faults:
        faults.append(f"No parts were exported; the details are in {result.folder}")
        raise CheckError("\n".join([*faults, *kept_notes(result.kept)]), result)
    return Solved(built, result)


def _folder(out: str | os.PathLike[str] | None, name: str) -> Path:
    return Path("exports", name) if out is None else Path(out)


def build_into(
    scratch: Path,
    source: Source,
    kernel: Forks,
    tolerance: float | None = None,
    speed: int | None = None,
    progress: Progress = quiet,
    earlier: Path | None = None,
) -> tuple[Solved, list[str]]:
    """Write a build's files to an empty folder. Returns what was built, and any faults found.

    Parts that have not changed since the build in the folder `earlier` are copied, and checked.
    """
    faults: list[str] = []
    solving, loading, exporting, reporting = split(progress, [20 * (not source.is_saved), 4, 70, 6])
    try:
        solved = solve_source(source, solving)
    except CollisionError as error:
        if error.machine is None:
            raise
        faults.append(str(error))
        colliding = named(colliding_design(error.machine, error.finding), source)
        solved = Solved(colliding, result_of(colliding))
    if tolerance is None and source.is_saved:
        tolerance = source.data.get("tolerance")
    design, result = solved.at_speed(speed)
    result["tolerance"] = tolerance = mesh_tolerance(design.modelled, tolerance)
    loading("Loading the CAD kernel")
    wanted = fingerprints(design.modelled, tolerance)
    unchanged = EarlierParts.of(earlier, wanted)
    # The forks start on these while this process imports the rest.
    parts = start_parts(design.modelled, tolerance, scratch, kernel, unchanged)
    from gearcad.exporting import export
    from gearcad.report.page import Report

    with naming_damage(is_saved=source.is_saved):
        report = cache(partial(Report, scratch, design, tolerance))
        checks = export(design, tolerance, scratch, kernel, parts, exporting, meanwhile=report)
        result["checks"] = plain(checks)
        files = sorted(p.relative_to(scratch).as_posix() for p in scratch.rglob("*") if p.is_file())
        if message := failure_message(checks):
            faults.append(message)
        result["files"] = list(FILES_OF_A_FAILURE) if faults else [*files, REPORT_FILE, RESULT_FILE]
        reporting("Writing the report")
        report().write(checks, is_exported=not faults)
        result["checksums"] = {
            n: checksum(scratch / n) for n in result["files"] if n != RESULT_FILE
        }
        result[FINGERPRINTS] = wanted
        write_manifest(scratch / RESULT_FILE, result)
    return Solved(design, result), faults


def check(folder: str | os.PathLike[str], *, progress: Progress = quiet) -> Result:
    """Repeat the checks on the files now in a build's folder, and see that each is as built.

    No file is changed. The result's `unverified` names those that have no checksum and cannot be
    measured. Raises `CheckError` if a check fails.
    """
    result, checks = check_folder(Path(folder), progress)
    if message := failure_message(checks):
        raise CheckError(message, result)
    return result


def check_folder(folder: Path, progress: Progress) -> tuple[Result, list[Check]]:
    """Do what `check` does, and return the result and the checks, whether they pass or not."""
    if not (folder / RESULT_FILE).is_file():
        raise InputError(f"{folder} holds no {RESULT_FILE}; name a folder that a build wrote")
    design, result = open_saved(Source(read_file(folder / RESULT_FILE)))
    result["tolerance"] = mesh_tolerance(design.modelled, result.get("tolerance"))
    listed = dict.fromkeys(result.get("files", ())) | result.get("checksums", {})
    result.folder, checksums = folder, {n: own for n, own in listed.items() if n != RESULT_FILE}
    loading, checking = split(progress, [1, 9])
    loading("Loading the CAD kernel")
    from gearcad.checks.files import review_files
    from gearcad.checks.run import measured_files, run_checks
    from gearcad.checks.step_reading import read_steps
    from gearcad.claims import claims_of
    from gearcad.pacing import check_progress

    with naming_damage(is_saved=True):
        claims = claims_of(design, result["tolerance"])
    paced = check_progress(checking, claims)
    checks = run_checks(folder, claims, lambda: read_steps(folder, claims), paced)
    passed = all(check.passed for check in checks)
    review = review_files(folder, checksums, measured_files(claims), passed=passed)
    checks[:0] = review.failures
    result["checks"] = plain(checks)
    result["unverified"] = review.unverified
    result["warnings"] += review.warnings
    own_checksum = result.get(OWN_CHECKSUM)
    if own_checksum and not is_unedited((folder / RESULT_FILE).read_bytes(), own_checksum):
        result["warnings"].append(f"{RESULT_FILE} was edited; the files were held to it as it is")
    return result, checks
