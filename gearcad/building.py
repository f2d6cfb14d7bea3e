"""From a design to checked files, and the same checks on files that already exist."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from gearcad.checks.record import failure_message
from gearcad.kinds.solution import Progress, Solution
from gearcad.publishing.checksums import checksum
from gearcad.result.record import plain, record
from gearcad.result.result import REPORT_FILE, RESULT_FILE, Result
from gearcad.result.stored import assembly_of, at_speed, is_stored, naming_damage, open_stored
from gearcad.solids.tolerance import mesh_tolerance
from gearcad.solving import kind_of, name_of, quiet, solve_source
from gearcad.spec.source import Design, read_design, read_file
from gearcad.writers.folder import failure_folder, publish, require_usable
from gearengine.assembly.model import CollisionError
from gearengine.errors import GearError, InputError

FILES_OF_A_FAILURE = ("assembly.glb", REPORT_FILE, RESULT_FILE)
"""Enough to see what went wrong, and nothing that metal could be cut from."""


class CheckError(GearError):
    """A check on the exported meshes failed. `result["checks"]` lists them all."""

    def __init__(self, message: str, result: Result | None = None) -> None:
        super().__init__(message)
        self.result = result


def build(
    design: Design,
    out: str | os.PathLike[str] | None = None,
    *,
    tolerance: float | None = None,
    speed: int | None = None,
    jobs: int = 1,
    progress: Progress = quiet,
) -> Result:
    """Solve, model, export and check a design.

    The files go to `out`, by default `exports/<name>`, and only once every check has passed.
    `tolerance` is the meshes' largest distance from the solids, in mm. `speed` picks the shift
    position in which a gearbox is exported, from 1 for the slowest. On Linux, `jobs` above 1 forks
    processes for that many cores. Raises what `solve` raises, and `CheckError` if a check fails.
    """
    if isinstance(jobs, bool) or not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs = {jobs!r}: must be a whole number of at least 1")
    source = read_design(design)
    faults: list[str] = []
    try:
        result = solve_source(source, progress)
    except CollisionError as error:
        if error.assembly is None:
            raise
        faults.append(str(error))
        solution = Solution(error.assembly, warnings=(str(error),))
        result = record(name_of(source), kind_of(source.data), solution, source.data)
    if tolerance is None and is_stored(source.data):
        tolerance = source.data.get("tolerance")
    result = at_speed(result, speed)
    result["tolerance"] = mesh_tolerance(assembly_of(result), tolerance)
    folder = Path("exports", result["name"]) if out is None else Path(out)
    require_usable(folder)

    progress("Loading the CAD kernel")
    from gearcad.report.page import write_report
    from gearcad.staging import stage

    with TemporaryDirectory(prefix="gearcad-") as temporary, naming_damage(source.data):
        staged = Path(temporary)
        checks, pictures = stage(result, staged, jobs, progress)
        result["checks"] = plain(checks)
        files = sorted(p.relative_to(staged).as_posix() for p in staged.rglob("*") if p.is_file())
        if message := failure_message(result["checks"]):
            faults.append(message)
        result.folder = failure_folder(folder) if faults else folder
        result["files"] = list(FILES_OF_A_FAILURE) if faults else [*files, REPORT_FILE, RESULT_FILE]
        progress("Writing the report")
        write_report(staged, result, pictures)
        result["checksums"] = {n: checksum(staged / n) for n in result["files"] if n != RESULT_FILE}
        (staged / RESULT_FILE).write_text(result.to_json(), encoding="utf-8")
        publish(staged, result["files"], result.folder)
    if faults:
        faults.append(f"No parts were exported; the details are in {result.folder}")
        raise CheckError("\n".join(faults), result)
    return result


def check(folder: str | os.PathLike[str], *, progress: Progress = quiet) -> Result:
    """Repeat the checks on the files now in a build's folder, changing none of them.

    Raises `CheckError` if a check fails.
    """
    folder = Path(folder)
    if not (folder / RESULT_FILE).is_file():
        raise InputError(f"{folder} holds no {RESULT_FILE}; name a folder that a build wrote")
    result = open_stored(read_file(folder / RESULT_FILE))
    result["tolerance"] = mesh_tolerance(assembly_of(result), result.get("tolerance"))
    result.folder = folder

    progress("Loading the CAD kernel")
    from gearcad.checks.run import read_steps, run_checks

    result["checks"] = plain(
        run_checks(folder, result, lambda: read_steps(folder, assembly_of(result)), progress)
    )
    if message := failure_message(result["checks"]):
        raise CheckError(message, result)
    return result
