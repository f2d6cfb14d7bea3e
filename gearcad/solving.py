"""From a design to its numbers. Nothing here loads the CAD kernel."""

import math
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from gearcad.kinds.solution import Progress
from gearcad.remedies import advise
from gearcad.spec.design_file import is_safe_name
from gearcad.spec.inch_slips import inch_warnings
from gearcad.spec.source import Design, Source, read_design
from gearcad.spec.table import suggest
from gearcad.storage.digest import edit_warnings
from gearcad.storage.record import record
from gearcad.storage.result import Result
from gearcad.storage.stored import is_stored, open_stored, require_unedited
from gearengine.errors import GearError, InputError

KINDS = ("gear", "pair", "gearbox", "planetary", "rack")
"""Each is a table of a design file, and a module of `gearcad.kinds` that is loaded on demand."""

BUILD_KEYS = ("tolerance", "files", "checks", "checksums", "own_checksum", "unverified")
"""What a build adds to a result."""

LONGEST_NAME = 80


def quiet(step: str) -> None:
    """The `progress` of a caller who wants none."""


def solve(design: Design, *, progress: Progress = quiet) -> Result:
    """Find a design's numbers.

    `design` is the path of a TOML file or a saved `design.json`, a template's name, or a dict.
    `progress` is called with a few words as each step starts. Raises `InputError` for bad input
    and `InfeasibleError` if no design meets the limits.
    """
    return solve_source(read_design(design), progress)


def solve_source(source: Source, progress: Progress) -> Result:
    if is_stored(source.data):
        result = open_stored(source.data)
        require_unedited(result)
        result["warnings"][:0] = edit_warnings(result)
        return Result({key: value for key, value in result.items() if key not in BUILD_KEYS})
    kind = kind_of(source.data)
    solve_kind = import_module(f"gearcad.kinds.{kind}").solve
    try:
        solution = solve_kind(source.data, progress)
    except GearError as refusal:
        advise(refusal, kind, source.data, lambda changed: solve_kind(changed, quiet))
        raise
    result = record(name_of(source), kind, solution, source.data)
    toothed = [*result["gears"], *filter(None, [result.get("rack")])]
    narrowest = min((entry["face_width"] / entry["module"] for entry in toothed), default=math.inf)
    result["warnings"][:0] = inch_warnings(kind, source.data, narrowest)
    return result


def kind_of(data: Mapping[str, Any]) -> str:
    found = [kind for kind in KINDS if kind in data]
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"a design has one kind, but this has [{'] and ['.join(found)}]")
    for key in data:
        if "?" in (hint := suggest(key, KINDS)):
            raise InputError(f"unknown table [{key}]; {hint}")
    present = f"; this has only: {', '.join(map(str, data))}" if data else "; this is empty"
    raise InputError(f"a design needs one of the tables [{'], ['.join(KINDS)}]{present}")


def name_of(source: Source) -> str:
    """The design's own name; else its file's, made safe; else its kind."""
    from_file = (source.name or "")[:LONGEST_NAME].lstrip("+()- .").rstrip(" .")
    from_file = from_file if is_safe_name(from_file) else ""
    return source.data.get("name") or from_file or kind_of(source.data)
