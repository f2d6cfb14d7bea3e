"""Tell whether a result is still as it was solved."""

import hashlib
import json

from gearcad.storage.result import Result
from gearengine.findings import Finding

COVERED = ("input", "gears", "rack", "meshes")

EDITED = (
    "this result was edited after it was solved. Its ratings and limits are still those of the "
    "original, and a change under input has no effect; make changes in the design file"
)


def digest(result: Result) -> str:
    """A checksum that stays the same after a program has sorted the keys or written 20.0 as 20."""
    covered = json.dumps([result.get(key) for key in COVERED])
    text = json.dumps(json.loads(covered, parse_int=_number, parse_float=_number), sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def edit_warnings(result: Result) -> tuple[Finding, ...]:
    """A warning if a saved result no longer has its digest, unless it has that warning already."""
    is_edited = "digest" in result and result["digest"] != digest(result)
    is_new = is_edited and EDITED not in result["warnings"]
    return (Finding("edited result", (), EDITED),) if is_new else ()


def _number(digits: str) -> float:
    return float(digits) + 0.0  # -0.0 becomes 0.0
