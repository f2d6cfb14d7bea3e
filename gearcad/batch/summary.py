"""Write the summary table: each row's status, its cells, and the numbers that it led to."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from gearcad.batch.columns import Column
from gearcad.batch.jobs import JobResult
from gearcad.batch.rows import SUMMARY_FILE, DesignRow, cell_text
from gearcad.batch.tables import Cell
from gearcad.publishing.destination import Destination, FileState
from gearcad.publishing.disk import scratch_folder

FIRST_HEADINGS = ("row", "name", "status", "message")

_FORMULA = re.compile(r"[=@]|[+-](?![\d.,;\s+-]*(e[+-]?\d+)?$)")


def summary_destination(folder: Path) -> Destination:
    return Destination(folder, ".gearcad-summary.json", "batch", recognize=_recognize)


def _recognize(path: Path) -> FileState | None:
    """`UNVERIFIED` for a summary as the first release wrote it, with no manifest."""
    with path.open("rb") as stream:
        start = stream.read(100).decode("utf-8-sig", "replace").replace('"', "")
    return FileState.UNVERIFIED if re.match("[,;]".join(FIRST_HEADINGS), start) else None


def write_summary(
    folder: Path,
    columns: Sequence[Column],
    rows: Sequence[DesignRow],
    outcomes: Mapping[int, JobResult],
    *,
    semicolons: bool,
) -> dict[Path, Path]:
    """Publish the summary, and return what was kept of an earlier one.

    With `semicolons` it has decimal commas too, so that it opens where the table was made.
    """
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
    encoding = "utf-8" if content.isascii() else "utf-8-sig"  # Excel reads UTF-8 only if marked
    with scratch_folder() as scratch:
        (scratch / SUMMARY_FILE).write_bytes(content.encode(encoding, "replace"))
        return summary_destination(folder).publish_all(scratch)


def _verdict(outcome: JobResult | None) -> tuple[str, str]:
    if outcome is None:
        return "not run", ""
    return ("failed", outcome.fault) if outcome.fault else ("ok", " | ".join(outcome.warnings))


def _written(cell: Cell, semicolons: bool) -> str:
    if isinstance(cell, float):
        return f"{cell + 0.0:.10g}".replace(".", "," if semicolons else ".")
    text = " ".join(cell_text(cell).splitlines())
    # A spreadsheet would run text that looks like a formula.
    return f"'{text}" if _FORMULA.match(text) else text
