"""Read a CSV or xlsx file as spreadsheets save them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from gearcad.batch.tables import (
    LAST_HEADER_ROW,
    LAST_ROW,
    MOST_ROWS,
    Spreadsheet,
    find_header,
    find_table,
    too_long,
)
from gearcad.spec.decoding import LEGACY, decode, encoding_of, read_bytes
from gearengine.errors import InputError

DELIMITERS = ",;\t|"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"

_QUOTED = re.compile('"[^"]*"')
_FILLED = re.compile(r"\w.*")


def read_table(path: Path, *, sheet: str | None = None, encoding: str | None = None) -> Spreadsheet:
    """The one table in a file. Raises `InputError` if there is none, or it cannot be read."""
    raw = read_bytes(path)
    if raw.startswith(OLD_WORKBOOK):
        raise InputError(f"{path} is an xls file, or has a password; save it as xlsx or CSV")
    if raw.startswith(b"PK\x03\x04"):
        if encoding:
            raise InputError(f"--encoding is for CSV files, and {path} is a workbook")
        from gearcad.batch.workbooks import read_workbook

        found = read_workbook(raw, path, sheet)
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


def _read_text(raw: bytes, path: Path, encoding: str | None) -> Spreadsheet | None:
    try:
        text = decode(raw, path, encoding)
    except InputError as error:
        if encoding:
            raise
        raise InputError(f"{error}, or name its encoding, as in --encoding cp1251") from None
    # Judging the rows takes far longer than counting them.
    if text.count("\n") > LAST_ROW or len(_FILLED.findall(_QUOTED.sub("x", text))) > 1 + MOST_ROWS:
        raise too_long(path)
    declared = re.match(r'"?sep=(.)"?\n', text)
    delimiter = max(
        declared[1] if declared else DELIMITERS,
        key=lambda mark: find_header(_records(text, mark, path, strict=False))[1],
    )
    found = find_table(_records(text, delimiter, path, strict=True), path, equal_lengths=True)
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
