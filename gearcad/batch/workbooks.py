"""Read a sheet of an xlsx file as the spreadsheet shows it."""

import io
import re
import warnings
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.reader.excel import ExcelReader
from openpyxl.worksheet.cell_range import CellRange

from gearcad.batch.cells import plain_digits
from gearcad.batch.tables import (
    LAST_ROW,
    MOST_ROWS,
    Cell,
    Spreadsheet,
    UnreadableCell,
    find_header,
    find_table,
    too_long,
)
from gearcad.spec.decoding import plain_text
from gearcad.spec.table import quote, suggest
from gearcad.spec.units import is_unit
from gearengine.errors import InputError

LARGEST_WORKBOOK = 200_000_000
"""Bytes, unpacked."""

_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_VALUE = re.compile(rb"[^>]</(?:\w+:)?[vt]>")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
"""openpyxl tells of merged cells only after it has made an object for each cell of the sheet."""

_SUFFIX = re.compile(r'[0#?]((?:"[^"]*"|\\.| )+)(?:_.)?(?:;|$)')
"""The text that a number format shows after the digits."""


def read_workbook(raw: bytes, path: Path, wanted: str | None) -> Spreadsheet | None:
    """The table in the `wanted` sheet, or in the only visible one that has one; else None."""
    try:
        with warnings.catch_warnings(action="ignore"):
            sources = _sheet_sources(raw, path, wanted)
            # Loading a long workbook takes seconds, so it is spared if no sheet could be read.
            lengths = {name: _filled_rows(source) for name, source in sources.items()}
            if min(filter(None, lengths.values()), default=0) > 1 + MOST_ROWS:
                raise too_long(path)
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            if not (name := _choose_sheet(values, wanted, path)):
                return None
            if lengths[name] > 1 + MOST_ROWS:
                raise too_long(path)
            records = _cells(values[name], formulas[name])
            if merged := [CellRange(area.decode()) for area in _MERGED.findall(sources[name])]:
                records = _unmerged(list(islice(records, LAST_ROW + 1)), merged)
            return find_table(records, path)
    except InputError:
        raise
    except Exception as error:  # A damaged file ends in errors of zip, XML and openpyxl alike.
        raise InputError(
            f"{path} cannot be read as a workbook ({error}); save it as xlsx or CSV"
        ) from None


def _sheet_sources(raw: bytes, path: Path, wanted: str | None) -> dict[str, bytes]:
    """The XML of the wanted sheet, or else of each visible one, by name."""
    reader = ExcelReader(io.BytesIO(raw), read_only=True, keep_links=False)
    if sum(entry.file_size for entry in reader.archive.infolist()) > LARGEST_WORKBOOK:
        raise InputError(f"{path} unpacks to over the limit of {LARGEST_WORKBOOK:,} bytes")
    reader.read_manifest()
    reader.read_workbook()
    return {
        sheet.name: reader.archive.read(link.target)
        for sheet, link in reader.parser.find_sheets()
        if link.target in reader.valid_files
        and (sheet.name == wanted if wanted else sheet.state == "visible")
    }


def _filled_rows(source: bytes) -> int:
    return sum(bool(_VALUE.search(row)) for row in _ROW_END.split(source))


def _choose_sheet(book: Any, wanted: str | None, path: Path) -> str | None:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if wanted:
        if wanted not in sheets:
            raise InputError(f"{path} has no sheet {quote(wanted)}; {suggest(wanted, sheets)}")
        return wanted
    keys = {
        name: find_header(_cells(sheet, sheet))[1]
        for name, sheet in sheets.items()
        if sheet.sheet_state == "visible"
    }
    tables = [name for name in keys if keys[name] > 1] or [name for name in keys if keys[name]]
    if len(tables) > 1:
        raise InputError(
            f"{path} has tables in the sheets {', '.join(map(quote, tables))}; choose with --sheet"
        )
    return tables[0] if tables else None


def _cells(values: Any, formulas: Any) -> Iterator[list[Cell]]:
    # Some programs record a wrong size for the sheet, which would cut rows off.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, sources in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [
            "" if cell is EMPTY_CELL else _cell(cell, source)
            for cell, source in zip(cells, sources, strict=True)
        ]


def _unmerged(records: list[list[Cell]], merged: Iterable[CellRange]) -> Iterator[list[Cell]]:
    """Below the header, a merged cell's value holds in each place that it covers in a used row."""
    header = find_header(records)[0] + 1
    used = [any(cell != "" for cell in record) for record in records]
    for area in (area for area in merged if header < area.min_row <= len(records)):
        first, last = area.min_col - 1, min(area.max_col, len(records[header - 1]))
        value = records[area.min_row - 1][first : first + 1]
        for row in range(area.min_row - 1, min(area.max_row, len(records))):
            if value and used[row] and first < last:
                records[row] += [""] * (last - len(records[row]))
                records[row][first:last] = value * (last - first)
    return iter(records)


def _cell(cell: Any, source: Any) -> Cell:
    value = cell.value
    if value is None:
        if source.data_type == "f" and cell.data_type != "str":
            reason = "is a formula with no stored value; open the workbook and save it again"
            return UnreadableCell(str(source.value), reason)
        return ""
    if cell.data_type == "e":
        return UnreadableCell(value, "is an error of the spreadsheet")
    if isinstance(value, str):
        return plain_text(value).strip()
    if not isinstance(value, int | float):
        return UnreadableCell(
            str(value), "is a date or time; format the cell as a number or as text"
        )
    if re.search(r"(?<!\\)%", re.sub('".*?"', "", cell.number_format or "")):
        return f"{100 * value:.12g} %"
    suffix = _SUFFIX.search(cell.number_format or "")
    unit = re.sub(r'"([^"]*)"|\\(.)', r"\1\2", suffix[1]).strip() if suffix else ""
    return f"{plain_digits(value)} {unit}" if unit and is_unit(unit) else value
