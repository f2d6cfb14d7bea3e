"""What `solve`, `build` and `check` return, and whether it is still as it was solved."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from gearengine.errors import InputError
from gearengine.findings import Finding

FORMAT = 1
"""The version of `design.json` that is written."""

RESULT_FILE = "design.json"
REPORT_FILE = "report.html"
COVERED = ("input", "gears", "rack", "meshes")

EDITED = (
    "this result was edited after it was solved. Its ratings and limits are still those of the "
    "original, and a change under input has no effect; make changes in the design file"
)


class Result(dict[str, Any]):
    """The content of `design.json`, as a dict.

    `folder` is where a build's files are. `kept` has the new path of each earlier file there that
    the build kept because it was, or may have been, edited; the key is its old path.
    """

    folder: Path | None = None
    kept: Mapping[Path, Path] = MappingProxyType({})

    def to_json(self) -> str:
        """The result as the text of a `design.json`."""
        return json.dumps(self, indent=2, allow_nan=False) + "\n"

    def __repr__(self) -> str:
        teeth = ", ".join(str(gear["teeth"]) for gear in self.get("gears", ()))
        facts = [f"{self.get('kind')} {self.get('name')!r}"]
        if teeth:
            facts.append(f"teeth {teeth}")
        if self.get("warnings"):
            facts.append(f"{len(self['warnings'])} warning(s)")
        if checks := self.get("checks"):
            facts.append(f"{sum(c['passed'] for c in checks)} of {len(checks)} checks passed")
        if self.folder:
            facts.append(f"in {self.folder}")
        return f"<Result: {'; '.join(facts)}>"


@contextmanager
def naming_damage(*, is_saved: bool) -> Iterator[None]:
    """Turn an error in the use of a saved result, whose values clash, into an `InputError`."""
    try:
        yield
    except (ArithmeticError, LookupError, TypeError, ValueError) as error:
        if not is_saved:
            raise
        fault = (
            f"it lacks {error}" if isinstance(error, KeyError) else f"its values clash ({error})"
        )
        raise InputError(
            f"design.json seems damaged: {fault}. Build it again from its design file; if it was "
            "never edited, please report this"
        ) from error


def digest(result: Result) -> str:
    """The `data_digest` of what a result's teeth follow from."""
    return data_digest([result.get(key) for key in COVERED])


def data_digest(data: object) -> str:
    """A checksum that stays the same after a program has sorted the keys or written 20.0 as 20."""
    numbers_alike = json.loads(json.dumps(data), parse_int=_number, parse_float=_number)
    return hashlib.sha256(json.dumps(numbers_alike, sort_keys=True).encode()).hexdigest()[:16]


def edit_warnings(result: Result) -> tuple[Finding, ...]:
    """A warning if a saved result no longer has its digest, unless it has that warning already."""
    is_edited = "digest" in result and result["digest"] != digest(result)
    is_new = is_edited and EDITED not in result["warnings"]
    return (Finding("edited result", (), EDITED),) if is_new else ()


def _number(digits: str) -> float:
    return float(digits) + 0.0  # -0.0 becomes 0.0
