"""What the form shows of a design file's text: its values as typed, and its first fault."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from gearcad.spec.decoding import plain_text
from gearcad.spec.field_text import DEEPEST_VALUE, field_text
from gearcad.spec.kinds import file_model, kind_of
from gearcad.spec.source import ParseError, Source, name_from, parse, read_design
from gearcad.spec.table import validate
from gearengine.errors import GearError, InputError


@dataclass(frozen=True)
class Fault:
    """A refusal, and the dotted path of its `key` or its `line`, as far as they are known."""

    message: str
    key: str | None = None
    line: int | None = None


Inner: TypeAlias = "list[Value] | dict[str, Value] | None"


@dataclass(frozen=True)
class Value:
    """A value as the `text` of a field, and those inside it if it is a list or a table."""

    text: str
    inner: Inner = None


@dataclass(frozen=True)
class Reading:
    """A text, and its `kind` and `values` if it is TOML of a known kind."""

    text: str
    kind: str | None = None
    values: Value | None = None
    fault: Fault | None = None


def source_of(text: str, name: str) -> Source:
    """The data in the text of a file of that name. Raises `InputError` if it is not TOML."""
    file = Path(name)
    source = Source(parse(plain_text(text), file), name_from(file.stem))
    if source.is_saved or text.lstrip().startswith("{"):
        raise InputError("this is not a design file in TOML; open JSON with: gearcad edit FILE")
    return read_design(source)


def read_text(text: str, name: str) -> Reading:
    """The reading of a text. Its faults are those that show before the design is solved."""
    try:
        data = source_of(text, name).data
        kind = kind_of(data)
    except InputError as error:
        line = error.line if isinstance(error, ParseError) else None
        return Reading(text, fault=Fault(str(error), line=line))
    try:
        validate(file_model(kind), data)
    except GearError as error:
        fault = Fault(str(error), next(iter(error.subjects), None))
        return Reading(text, kind, value_of(data), fault)
    return Reading(text, kind, value_of(data))


def value_of(data: Any, depth: int = 0) -> Value:
    """The value as the form shows it."""
    inner: Inner = None
    if isinstance(data, Mapping) and depth < DEEPEST_VALUE:
        inner = {key: value_of(item, depth + 1) for key, item in data.items()}
    elif isinstance(data, list | tuple) and depth < DEEPEST_VALUE:
        inner = [value_of(item, depth + 1) for item in data]
    return Value(field_text(data), inner)
