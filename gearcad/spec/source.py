"""Find and parse a design: a dict, a TOML file, a saved `design.json`, or a template's name."""

import json
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from gearcad.spec.table import quote, suggest
from gearcad.spec.templates import templates
from gearengine.errors import InputError

Design: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

LARGEST_FILE = 20_000_000
"""Bytes; a hundred times the result of the largest gearbox."""


@dataclass(frozen=True)
class Source:
    """A design's data, and the name that it takes from its file, if it came from one."""

    data: Mapping[str, Any]
    name: str | None = None


def read_design(design: Design) -> Source:
    if isinstance(design, Mapping):
        return Source(design)
    if not isinstance(design, str | os.PathLike):
        raise InputError(f"a design is a path, a template's name or a dict, not {quote(design)}")
    path = _locate(Path(design))
    return Source(read_file(path), re.sub(r"[^\w .+()-]", "_", path.stem).strip(" .") or None)


def read_file(path: Path) -> dict[str, Any]:
    """The tables of a TOML or JSON file."""
    try:
        with path.open("rb") as stream:
            raw = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(raw) > LARGEST_FILE:
        raise InputError(f"{path} is too large for a design: the limit is {LARGEST_FILE:,} bytes")
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path} is not UTF-8 text (line {line}); save it as UTF-8") from None
    is_json = text.lstrip().startswith("{")
    try:
        return dict(json.loads(text) if is_json else tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid {'JSON' if is_json else 'TOML'}: {error}") from None


def _locate(path: Path) -> Path:
    known = templates()
    # os.path's tests, unlike Path's, take any text for a name, however long.
    if os.path.exists(path) and not os.path.isdir(path):  # noqa: PTH110, PTH112
        return path
    if str(path) in known:
        return known[str(path)]
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError(f"{path} is a folder; name a design file, such as {path / 'design.json'}")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"there is no file {path}")
    raise InputError(f"there is no file or template {quote(str(path))}; {suggest(path, known)}")
