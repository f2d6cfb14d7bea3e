"""One row's work. It needs no disk but a temporary folder, and returns its files as bytes."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib.metadata import version
from typing import Any

from gearcad.batch.figures import Figures, figures
from gearcad.building import build_into
from gearcad.publishing.disk import scratch_folder
from gearcad.solving import solve
from gearcad.spec.source import read_design
from gearengine.errors import GearError


@cache
def own_version() -> str:
    return version("gearcad")


@dataclass(frozen=True)
class Job:
    """`design` holds the tables of a design file."""

    design: dict[str, Any]
    solve_only: bool
    tolerance: float | None
    version: str = field(default_factory=own_version)

    @property
    def fingerprint(self) -> str:
        """The same for two jobs just if they make the same result."""
        text = json.dumps(asdict(self), sort_keys=True, default=str)
        return hashlib.sha256(text.encode()).hexdigest()


@dataclass(frozen=True)
class JobResult:
    """A job has failed if it has a `fault`. It may still have files, which show what went wrong."""

    fault: str = ""
    warnings: tuple[str, ...] = ()
    figures: Figures = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)


def run_job(job: Job) -> JobResult:
    """Solve or build a row's design. A fault of the job is returned, never raised."""
    if job.version != own_version():
        return JobResult(f"a worker has gearcad {own_version()}; install {job.version} on them all")
    try:
        if job.solve_only:
            result = solve(job.design)
            return JobResult("", tuple(result["warnings"]), figures(result))
        with scratch_folder() as scratch:
            result, faults = build_into(scratch, read_design(job.design), job.tolerance)
            files = {name: (scratch / name).read_bytes() for name in result["files"]}
        fault = " ".join(" ".join(faults).split())
        return JobResult(fault, tuple(result["warnings"]), figures(result), files)
    except (GearError, OSError) as error:
        return JobResult(str(error))
    except Exception as error:
        return JobResult(
            f"gearcad itself failed ({type(error).__name__}: {error}); please report it"
        )
