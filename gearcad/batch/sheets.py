"""Read a CSV or xlsx file as spreadsheets save them, and find the table in it."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest
from pathlib import Path
from statistics import mode
from typing import Any

from gearcad.batch.columns import is_heading, read_column
from gearcad.spec.decoding import LEGACY, decode, encoding_of, plain_text, read_bytes
from gearcad.spec.quantity import split_quantity
from gearcad.spec.table import quote, suggest
from gearcad.spec.units import is_unit
from gearengine.errors import InputError

MOST_ROWS = 100_000
MOST_COLUMNS = 500
LAST_HEADER_ROW = 100
LARGEST_WORKBOOK = 200_000_000
"""Bytes, unpacked."""

DELIMITERS = ",;\t|"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Unreadable:
    """A cell that fails its row, and why."""

    shown: str
    reason: str


@dataclass(frozen=True)
class Sheet:
    """`rows` are by their number in the spreadsheet. An empty cell is "", and text is trimmed.

    The rows in `overlong` have more cells than the others, so theirs may be in the wrong columns.
    """

    header: Sequence[str]
    rows: dict[int, Sequence[Any]]
    overlong: frozenset[int] = frozenset()
    delimiter: str | None = None
    notes: tuple[str, ...] = ()


def read_sheet(path: Path, *, sheet: str | None = None, encoding: str | None = None) -> Sheet:
    raw = read_bytes(path)
    if raw.startswith(OLD_WORKBOOK):
        raise InputError(f"{path} is an xls file, or has a password; save it as xlsx or CSV")
    if raw.startswith(b"PK\x03\x04"):
        if encoding:
            raise InputError(f"--encoding is for CSV files, and {path} is a workbook")
        found = _read_workbook(raw, path, sheet)
    elif sheet:
        raise InputError(f"--sheet is for workbooks, and {path} is a text file")
    else:
        found = _read_text(raw, path, encoding)
    if found is None:
        raise InputError(
            f"{path} has no header: one of its first {LAST_HEADER_ROW} rows must name design "
            "keys, such as teeth, module and face_width"
        )
    if not found.rows:
        raise InputError(f"{path} has no rows below its header")
    return found


def _read_text(raw: bytes, path: Path, encoding: str | None) -> Sheet | None:
    text = decode(raw, path, encoding)
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = max(
        declared[1] if declared else DELIMITERS,
        key=lambda mark: _find_header(_records(text, mark, path, strict=False))[1],
    )
    found = _table(_records(text, delimiter, path, strict=True), path, even=True)
    notes: tuple[str, ...] = ()
    if not encoding and encoding_of(raw) == LEGACY:
        notes = (f"{path} is not UTF-8, so it is read as Windows-1252; --encoding names another",)
    return found and replace(found, delimiter=delimiter, notes=notes)


def _records(text: str, delimiter: str, path: Path, *, strict: bool) -> Iterator[list[str]]:
    # The strict reader notices a quote that is never closed, and would swallow all later rows.
    # It also refuses spaces after a closing quote, which are harmless.
    if strict:
        text = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for record in reader:
            yield [cell.strip() for cell in record]
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(f"{path}, line {line}: check the quotes ({error})") from None


def _read_workbook(raw: bytes, path: Path, wanted: str | None) -> Sheet | None:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > LARGEST_WORKBOOK:
                raise InputError(f"{path} unpacks to over the limit of {LARGEST_WORKBOOK:,} bytes")
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            name = _choose_sheet(values, wanted, path)
            return _table(_cells(values[name], formulas[name]), path) if name else None
    except InputError:
        raise
    except Exception as error:  # A damaged file ends in errors of zip, XML and openpyxl alike.
        raise InputError(
            f"{path} cannot be read as a workbook ({error}); save it as xlsx or CSV"
        ) from None


def _choose_sheet(book: Any, wanted: str | None, path: Path) -> str | None:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted:
        if wanted not in sheets:
            raise InputError(f"{path} has no sheet {quote(wanted)}; {suggest(wanted, sheets)}")
        return wanted
    keys = {
        name: _find_header(_cells(sheet, sheet))[1]
        for name, sheet in sheets.items()
        if sheet.sheet_state == "visible"
    }
    tables = [name for name in keys if keys[name] > 1] or [name for name in keys if keys[name]]
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables in the sheets {', '.join(map(quote, tables))}; choose with --sheet"
        )
    return tables[0] if tables else None


def _cells(values: Any, formulas: Any) -> Iterator[list[Any]]:
    # Some programs record a wrong size for the sheet, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_cell(cell, source) for cell, source in zip(cells, sources, strict=True)]


def _cell(cell: Any, source: Any) -> Any:
    value = cell.value
    if value is None:
        if source.data_type == "f" and cell.data_type != "str":
            reason = "is a formula with no stored value; open the workbook and save it again"
            return Unreadable(str(source.value), reason)
        return ""
    if cell.data_type == "e":
        return Unreadable(value, "is an error of the spreadsheet")
    if isinstance(value, str):
        return plain_text(value).strip()
    if not isinstance(value, int | float):
        return Unreadable(str(value), "is a date or time; format the cell as a number or as text")
    if re.search(r"(?<!\\)%", re.sub('".*?"', "", cell.number_format or "")):
        return f"{100 * value:.12g} %"
    return value


def _find_header(records: Iterable[Sequence[Any]]) -> tuple[int, int]:
    """The index of the first row with the most design keys, and their number."""
    counts = [
        sum(isinstance(cell, str) and is_heading(cell) for cell in record[:MOST_COLUMNS])
        for record in islice(records, LAST_HEADER_ROW)
    ]
    return (counts.index(max(counts)), max(counts)) if counts else (0, 0)


def _table(records: Iterator[Sequence[Any]], path: Path, *, even: bool = False) -> Sheet | None:
    """With `even`, rows should be equally long, counting their empty cells."""
    top = list(islice(records, LAST_HEADER_ROW))
    index, keys = _find_header(top)
    if not keys:
        return None
    header = _trimmed(top[index])
    rows: dict[int, Sequence[Any]] = {}
    lengths: dict[int, int] = {}
    below = (record for part in (top[index + 1 :], records) for record in part)
    for number, record in enumerate(below, index + 2):
        cells = _trimmed(record)
        if max(len(cells), len(header)) > MOST_COLUMNS:
            raise InputError(f"{path} is too wide: the limit is {MOST_COLUMNS} columns")
        if cells and cells != header and not _is_comment(cells):
            rows[number], lengths[number] = cells, len(record)
        if len(rows) > MOST_ROWS:
            raise InputError(f"{path} is too long: the limit is {MOST_ROWS:,} rows")
    headings = [str(cell) for cell in header]
    if rows and (units := _units_in(rows[min(rows)], headings)):
        del rows[min(rows)]
        headings = [
            f"{heading} ({unit})" if unit else heading
            for heading, unit in zip_longest(headings, units, fillvalue="")
        ]
    usual = max(len(top[index]), mode(lengths.values() or [0]))
    return Sheet(headings, rows, frozenset(n for n in rows if even and lengths[n] > usual))


def _units_in(cells: Sequence[Any], headings: Sequence[str]) -> list[str]:
    """If the row is one of units, such as "mm" or "[in]", the unit of each column that needs it."""
    units = []
    for heading, cell in zip(headings, cells, strict=False):
        column = read_column(heading)
        if column.places and not column.holds("name"):
            if not isinstance(cell, str) or (split_quantity(cell) and not is_unit(cell)):
                return []
            unit = cell[1:-1] if cell[:1] + cell[-1:] in ("()", "[]") else cell
            units.append("" if unit in ("-", "\u2013", column.unit) else unit)
        else:
            units.append("")
    stated = [str(cell).strip("()[]") for cell in cells if cell != ""]
    return units if any(map(is_unit, stated)) or set(stated) == {"-"} else []


def _is_comment(cells: Sequence[Any]) -> bool:
    return isinstance(cells[0], str) and re.match(r"#($| )", cells[0]) is not None


def _trimmed(cells: Sequence[Any]) -> Sequence[Any]:
    end = len(cells)
    while end and cells[end - 1] == "":
        end -= 1
    return cells[:end]
