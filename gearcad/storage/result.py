"""What `solve`, `build` and `check` return."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

from gearengine.errors import InputError

FORMAT = 1
"""The version of `design.json` that is written."""

RESULT_FILE = "design.json"
REPORT_FILE = "report.html"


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
