"""Find and parse a design: a dict, a TOML file, a saved `design.json`, or a template's name."""

import json
import os
import re
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from gearcad.spec.decoding import decode, plain_text, read_bytes
from gearcad.spec.design_file import DEVICE, is_mark, is_safe_name
from gearcad.spec.kinds import kind_of, respelled_design
from gearcad.spec.table import LONGEST_QUOTE, quote, suggest
from gearcad.spec.templates import templates
from gearengine.errors import InputError

LONGEST_NAME = 80
DEEPEST_KEY = 64
DEEP_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){{{DEEPEST_KEY}}}"""
)
"""The TOML parser needs time and memory as the square of a key's parts."""

SLIPS = {
    r"[\u201c\u201d\u2018\u2019]": "use straight quotes",
    r"=\s*[+-]?\d+,\d": "write decimals with a point, and thousands with no mark",
    r"=\s*(True|False|TRUE|FALSE)\b": "write true and false in lower case",
    r"=\s*[+-]?\.\d": "write a zero before the decimal point",
    r"=\s*[+-]?\d[\d./ ]*[^\d\s.,#\]}]": 'put a value with a unit in quotes, as in "4 mm"',
    r"=\s*[A-Za-z]": "put text in quotes",
    r"^\s*\w+ +\w[\w ]*=": "join the words of a key with _",
    r"^\s*(;|//)": "start a comment with #",
    r"^\s*[\w-]+\s*:": "write key = value",
}
"""What a line that is not TOML often looks like, and its cure."""


class ParseError(InputError):
    """The text is not TOML or JSON. `line` is where the TOML parser stopped, if it says so."""

    line: int | None = None


@dataclass(frozen=True)
class Source:
    """A design's data, and the name that it takes from its file, if it came from one."""

    data: Mapping[str, Any]
    stem: str | None = None

    @property
    def is_saved(self) -> bool:
        """Whether it is a saved result rather than a design file."""
        return "format" in self.data and "kind" in self.data

    @property
    def name(self) -> str:
        """The design's own name; else its file's, made safe; else its kind."""
        from_file = (self.stem or "")[:LONGEST_NAME].lstrip("+()- .").rstrip(" .")
        from_file = from_file if is_safe_name(from_file) else ""
        return self.data.get("name") or from_file or kind_of(self.data)


DesignInput: TypeAlias = str | os.PathLike[str] | Mapping[str, Any] | Source


def read_design(design: DesignInput) -> Source:
    """The data of a dict, a file or a template, with its keys in their proper spelling."""
    if isinstance(design, Mapping | Source):
        return _respelled(design if isinstance(design, Source) else Source(design))
    if not isinstance(design, str | os.PathLike):
        raise InputError(f"a design is a path, a template's name or a dict, not {quote(design)}")
    path = locate(Path(design))
    return _respelled(Source(read_file(path), name_from(path.stem)))


def name_from(text: str) -> str | None:
    """A file's stem, or other text, with only the characters that a design's name may have."""
    name = re.sub(
        r"[^\w .+()-]",
        lambda found: found[0] if found.start() and is_mark(found[0]) else "_",
        plain_text(text),
    ).strip(" .")
    return f"_{name}" if DEVICE.fullmatch(name) else name or None


def read_file(path: Path) -> dict[str, Any]:
    """The tables of a TOML or JSON file."""
    return parse(decode(read_bytes(path), path), path)


def parse(text: str, path: Path) -> dict[str, Any]:
    """The tables of the text of a TOML or JSON file. Raises `InputError`, which names the path."""
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    if not is_json and (deep := DEEP_KEY.search(text)):
        line = text.count("\n", 0, deep.start()) + 1
        raise InputError(f"{path}: line {line} has a key of more than {DEEPEST_KEY} dotted parts")
    try:
        data = json.loads(text, object_pairs_hook=_once_each) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r"at line (\d+)", str(error))
        slip = _slip(text, int(place[1]), str(error)) if place else ""
        refusal = ParseError(f"{path} is not valid {'JSON' if is_json else 'TOML'}: {error}{slip}")
        refusal.line = int(place[1]) if place else None
        raise refusal from None
    if not isinstance(data, dict):
        raise InputError(f"{path} must hold a JSON object, in braces, not {quote(data)}")
    # The key by which a JSON file tells an editor of its schema.
    data.pop("$schema", None)
    return data


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table = dict(pairs)
    if len(table) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise ValueError(f"the key {quote(key)} is given twice")
    return table


def _slip(text: str, number: int, error: str) -> str:
    """The line that the parser stopped at, and what is likely wrong with it."""
    line = text.split("\n")[number - 1].strip()[:LONGEST_QUOTE]
    if error.startswith(("Cannot overwrite", "Cannot declare", "Duplicate")):
        return f": {line}; give each key and table once"
    code = line.partition("#")[0]
    cure = next((cure for look, cure in SLIPS.items() if re.search(look, code)), None)
    return f": {line}; {cure}" if cure else f": {line}"


def _respelled(source: Source) -> Source:
    return source if source.is_saved else Source(respelled_design(source.data), source.stem)


def locate(path: Path) -> Path:
    """The file of that name, or else the template. Raises `InputError` if there is neither."""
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
