"""One row's work. It needs no disk but a temporary folder, and returns its files as bytes."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import gearcad
from gearcad.batch.figures import figures
from gearcad.result.result import Result


@cache
def own_version() -> str:
    return version("gearcad")


@dataclass(frozen=True)
class Job:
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
class Outcome:
    """A job has failed if it has a `fault`. It may still have files, which show what went wrong."""

    fault: str = ""
    warnings: tuple[str, ...] = ()
    figures: dict[str, Any] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)


def do(job: Job, folder: Path) -> Outcome:
    """Never raises for a fault of the job. `folder` must not exist yet, and is left filled."""
    if job.version != own_version():
        return Outcome(f"a worker has gearcad {own_version()}; install {job.version} on them all")
    try:
        if job.solve_only:
            return _outcome(gearcad.solve(job.design))
        return _outcome(gearcad.build(job.design, folder, tolerance=job.tolerance))
    except gearcad.CheckError as error:
        fault = " ".join(
            line.strip() for line in str(error).splitlines() if str(folder) not in line
        )
        return _outcome(error.result, fault) if error.result else Outcome(fault)
    except (gearcad.GearError, OSError) as error:
        return Outcome(str(error))
    except Exception as error:
        return Outcome(f"gearcad itself failed ({type(error).__name__}: {error}); please report it")


def _outcome(result: Result, fault: str = "") -> Outcome:
    folder = result.folder
    files = {name: (folder / name).read_bytes() for name in result["files"]} if folder else {}
    return Outcome(fault, tuple(result["warnings"]), figures(result), files)
