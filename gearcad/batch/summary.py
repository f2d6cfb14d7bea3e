"""Write the summary table: each row's status, its cells, and the numbers that it led to."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from gearcad.batch.columns import Column
from gearcad.batch.jobs import Outcome
from gearcad.batch.rows import SUMMARY_FILE, Row, cell_text
from gearengine.errors import InputError

FIRST_HEADINGS = ("row", "name", "status", "message")

_FORMULA = re.compile(r"[=@]|[+-](?![\d.,;\s+-]*(e[+-]?\d+)?$)")


def require_own_summary(folder: Path) -> None:
    """Refuse to overwrite a file of that name that no batch wrote."""
    path = folder / SUMMARY_FILE
    if path.exists() or path.is_symlink():
        start = path.read_bytes()[:100] if path.is_file() else b""
        if not re.match(rb"(\xef\xbb\xbf)?" + "[,;]".join(FIRST_HEADINGS).encode(), start):
            raise InputError(
                f"{path} is not from a gearcad batch, and will not be overwritten; move it, or "
                "choose another output folder"
            )


def write_summary(
    folder: Path,
    columns: Sequence[Column],
    rows: Sequence[Row],
    outcomes: Mapping[int, Outcome],
    *,
    semicolons: bool,
) -> Path:
    """With `semicolons` it has decimal commas too, so that it opens where the table was made."""
    kept = [i for i, column in enumerate(columns) if column.heading and not column.holds("name")]
    done = [outcomes[row.number] for row in rows if row.number in outcomes]
    keys = list(dict.fromkeys(key for outcome in done for key in outcome.figures))
    echoed = [columns[index].heading for index in kept]
    echoed = [f"{heading} (given)" if heading in keys else heading for heading in echoed]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if semicolons else ",")
    writer.writerow([*FIRST_HEADINGS, *echoed, *keys])
    for row in rows:
        outcome = outcomes.get(row.number)
        figures = outcome.figures if outcome else {}
        cells = [
            *(row.number, row.name, *_verdict(outcome)),
            *(row.cells[index] if index < len(row.cells) else "" for index in kept),
            *(figures.get(key, "") for key in keys),
        ]
        writer.writerow([_written(cell, semicolons) for cell in cells])
    content = text.getvalue()
    draft, path = folder / ".gearcad-summary.draft", folder / SUMMARY_FILE
    try:
        # Excel reads UTF-8 only if it is marked.
        draft.write_bytes(content.encode("utf-8" if content.isascii() else "utf-8-sig", "replace"))
        draft.replace(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        draft.unlink(missing_ok=True)
    return path


def _verdict(outcome: Outcome | None) -> tuple[str, str]:
    if outcome is None:
        return "not run", ""
    return ("failed", outcome.fault) if outcome.fault else ("ok", " | ".join(outcome.warnings))


def _written(cell: Any, semicolons: bool) -> str:
    if isinstance(cell, float):
        return f"{cell + 0.0:.10g}".replace(".", "," if semicolons else ".")
    text = " ".join(cell_text(cell).splitlines())
    # A spreadsheet would run text that looks like a formula.
    return f"'{text}" if _FORMULA.match(text) else text
