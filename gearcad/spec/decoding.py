"""Turn a file into text, however an editor or a spreadsheet saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from gearengine.errors import InputError

LARGEST_FILE = 20_000_000
"""Bytes; a hundred times the result of the largest gearbox."""

LEGACY = "cp1252"

# The little-endian mark of UTF-32 starts with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_GARBLED = re.compile("[^\x00-\x7f\xa0]{4,}|[\xc2\xc3][\xa1-\xbf]")
_ODD_SPACE = re.compile("[\u00a0\u2000-\u200a\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060]")


def read_bytes(path: Path) -> bytes:
    """A file's content. Raises `InputError` if it cannot be read or is too large."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path} is too large: the limit is {LARGEST_FILE:,} bytes")
    return raw


def encoding_of(raw: bytes) -> str:
    """The encoding: by a byte-order mark; else UTF-16 or UTF-8 if it fits; else Windows-1252."""
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return LEGACY
    return "utf-8"


def decode(raw: bytes, path: Path, encoding: str | None = None) -> str:
    """The text, with plain line ends and spaces, and with accents joined to their letters."""
    chosen = encoding or encoding_of(raw)
    try:
        text = raw.decode(chosen)
    except LookupError:
        raise InputError(f"there is no encoding {encoding}; try cp1250 or shift-jis") from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        tried = "UTF-8 or Windows-1252" if chosen == LEGACY and not encoding else chosen.upper()
        raise InputError(f"{path} is not {tried} text (line {line}); save it as UTF-8") from None
    text = re.sub("\r\r?\n|\r", "\n", text.rstrip("\x1a\x00"))
    head = text[:2000]
    if len(_CONTROL.findall(head)) > len(head) / 40:
        raise InputError(f"{path} is not a text file; save it as plain text, in UTF-8")
    if chosen == LEGACY and not encoding:
        _require_western(text, path)
    return plain_text(text)


def _require_western(text: str, path: Path) -> None:
    """Any bytes decode as Windows-1252, but another code page then shows as a run of accents."""
    for number, line in enumerate(text.split("\n"), 1):
        if found := _GARBLED.search(line.partition("#")[0]):
            raise InputError(
                f"{path} is not UTF-8 or Windows-1252 text (line {number} would hold "
                f"{found[0][:20]}); save it as UTF-8"
            )


def plain_text(text: str) -> str:
    """The text without the invisible characters that pasting brings along."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", _ODD_SPACE.sub(" ", text)))
