"""The design files that the editor may read and write: the one it was given, and those it saved."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import tomlkit

from gearcad.publishing.disk import publish_new, publish_over
from gearcad.spec.decoding import decode, encoding_of, read_bytes
from gearcad.spec.design_file import checked_name
from gearcad.spec.source import Source, locate, parse
from gearcad.spec.table import quote
from gearcad.spec.templates import template_text, templates
from gearengine.errors import InputError

LARGEST_DESIGN = 100_000
"""Bytes. Its text, escaped, must fit into a request."""


@dataclass(frozen=True)
class Document:
    """A design's text and file name. `checksum` is that of the file, or None if it is not saved."""

    name: str
    text: str
    checksum: str | None = None


def template_document(name: str) -> Document:
    """A copy of a template. Raises `InputError` for an unknown name."""
    return Document(f"{name}.toml", template_text(name))


class DesignFiles:
    """The files by name. New ones go beside the first, or else into the current folder.

    `design` is a TOML file; or a template or a JSON file, of which a copy is edited. Raises
    `InputError` if it cannot be read.
    """

    def __init__(self, design: str | None) -> None:
        self._folder, self._names, self._first = Path(), set[str](), None
        if design is None:
            return
        path = locate(Path(design))
        if design in templates() and path != Path(design):
            self._first = template_document(design)
            return
        self._folder, text = path.parent, decode(read_bytes(path), path)
        if text.lstrip().startswith("{") or path.suffix.lower() == ".json":
            self._first = _from_json(text, path)
        else:
            self._names.add(path.name)
            self._first = self.read(path.name)

    def first(self) -> Document | None:
        """The design that the editor was started with, as it is now."""
        return self.read(self._first.name) if self._first and self._first.checksum else self._first

    def read(self, name: str) -> Document:
        """A file as it is on disk, with plain line ends."""
        raw = read_bytes(path := self._path(name))
        if len(raw) > LARGEST_DESIGN:
            raise InputError(f"{path} is too large to edit: the limit is {LARGEST_DESIGN:,} bytes")
        decode(raw, path)  # refuses what is not text
        text = raw.decode(encoding_of(raw)).removeprefix("\ufeff").rstrip("\x1a\x00")
        return Document(name, re.sub("\r\r?\n|\r", "\n", text), hashlib.sha256(raw).hexdigest())

    def save(self, document: Document) -> Document:
        """Write a document as UTF-8, over the file that it was read from or else as a new one.

        A file keeps its line ends. Raises `ChangedError` if it has changed since it was read, and
        `InputError` if a new file's name is taken, or is more than a name.
        """
        if len(document.text.encode()) > LARGEST_DESIGN:
            raise InputError(f"the design is too large: the limit is {LARGEST_DESIGN:,} bytes")
        if document.checksum is None:
            name = _new_name(document.name)
            publish_new(self._folder / name, document.text)
            self._names.add(name)
            return self.read(name)
        path = self._path(document.name)
        has_returns = path.is_file() and b"\r" in read_bytes(path)
        raw = document.text.replace("\n", "\r\n" if has_returns else "\n").encode()
        publish_over(path, raw, document.checksum)
        return Document(document.name, document.text, hashlib.sha256(raw).hexdigest())

    def _path(self, name: str) -> Path:
        if name not in self._names:
            raise InputError(f"{quote(name)} was not opened in this editor")
        return self._folder / name


def _new_name(name: str) -> str:
    try:
        return f"{checked_name(name.strip().removesuffix('.toml'))}.toml"
    except ValueError as error:
        raise InputError(f"the file's name {error}") from None


def _from_json(text: str, path: Path) -> Document:
    """A design file in JSON, or the input of a saved result, as TOML."""
    source = Source(parse(text, path), path.stem)
    tables, stem = source.data, path.stem
    if source.is_saved:
        tables, stem = source.data.get("input") or {}, source.data.get("name", stem)
    try:
        return Document(f"{stem}.toml", tomlkit.dumps(tables))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{path} cannot be written as TOML: {error}") from None
