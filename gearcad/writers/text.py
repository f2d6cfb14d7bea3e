"""Users' text as XML and CSV files can hold it."""

import csv
import io
import re
from collections.abc import Iterable
from html import escape

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
FORMULA_STARTS = ("=", "+", "-", "@")


def printable(text: str) -> str:
    """The text with a space for each character that XML or UTF-8 lacks, or that breaks a line."""
    return UNPRINTABLE.sub(" ", text)


def xml_text(text: str) -> str:
    """The text, escaped for use between tags or in a quoted attribute."""
    return escape(printable(text))


def text_cell(text: str) -> str:
    """A cell that no spreadsheet runs, even one that splits its lines at semicolons."""
    pieces = printable(text).split(";")
    return ";".join(f"'{p}" if p.lstrip(' "').startswith(FORMULA_STARTS) else p for p in pieces)


def csv_bytes(rows: Iterable[Iterable[object]], delimiter: str = ",") -> bytes:
    """A CSV file in UTF-8. Unless it is ASCII, it has the signature that Excel needs."""
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter).writerows(rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
