"""Write the summary table: each row's status, its cells, and the numbers that it led to."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from gearcad.batch.columns import Column
from gearcad.batch.jobs import JobResult
from gearcad.batch.rows import SUMMARY_FILE, DesignRow, cell_text
from gearcad.batch.tables import Cell
from gearcad.publishing.destination import Destination, FileState
from gearcad.publishing.disk import scratch_folder
from gearcad.writers.text import csv_bytes, text_cell

FIRST_HEADINGS = ("row", "name", "status", "message")

_NUMBERS = re.compile(r"[\d.,;\s+-]*(e[+-]?\d+)?")


def summary_destination(folder: Path) -> Destination:
    """Where a batch's summary is published."""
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
    lines: list[Sequence[Cell | None]] = [[*FIRST_HEADINGS, *echoed, *keys]]
    for row in rows:
        outcome = outcomes.get(row.number)
        figures = outcome.figures if outcome else {}
        given = (row.cells[index] if index < len(row.cells) else "" for index in kept)
        status = _status_and_message(outcome)
        lines.append([row.number, row.name, *status, *given, *map(figures.get, keys)])
    cells = ([_written(cell, semicolons) for cell in line] for line in lines)
    with scratch_folder() as scratch:
        (scratch / SUMMARY_FILE).write_bytes(csv_bytes(cells, ";" if semicolons else ","))
        return summary_destination(folder).publish_all(scratch)


def _status_and_message(outcome: JobResult | None) -> tuple[str, str]:
    if outcome is None:
        return "not run", ""
    return ("failed", outcome.fault) if outcome.fault else ("ok", " | ".join(outcome.warnings))


def _written(cell: Cell | None, semicolons: bool) -> str:
    if isinstance(cell, float):
        return f"{cell + 0.0:.10g}".replace(".", "," if semicolons else ".")
    text = "" if cell is None else " ".join(cell_text(cell).splitlines())
    return text if _NUMBERS.fullmatch(text) else text_cell(text)
