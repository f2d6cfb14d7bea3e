"""The keys of a kind of design as one flat list, from which the front ends make their forms."""

import csv
import math
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel

from gearcad.spec.keys import key_of
from gearcad.spec.kinds import file_model
from gearcad.spec.schema import Schema, design_schema
from gearcad.spec.templates import template_text, templates

ValueType: TypeAlias = Literal["integer", "number", "boolean", "choice", "text", "table"]
Count: TypeAlias = Literal["one", "each", "range", "list"]

SIDES = {2: ("pinion", "wheel"), 3: ("sun", "planet", "ring")}
ENDS = ("least", "most")


@dataclass(frozen=True)
class FormKey:
    """A key of a design file. `path` holds its tables and its name.

    `type` is that of one value. `choices` are all the values of a "choice", or the words, such as
    "auto", that may stand for a number. A "text" is anything else that `read_value` reads.
    `count` says how many values the key takes: "each" is one for each of `sides`, or one for all;
    "range" is [least, most]; "list" is any number. `fields` are the keys of a table that a value
    is, or may be. `default` is None if there is none, or if it depends on other keys. A `required`
    key is so only where its table is written. `allowed` gives the range in words, and `bounds` the
    least and the greatest number, if the key takes numbers.
    """

    path: tuple[str, ...]
    type: ValueType
    count: Count = "one"
    sides: tuple[str, ...] = ()
    unit: str = ""
    allowed: str = ""
    choices: tuple[str | bool, ...] = ()
    fields: tuple["FormKey", ...] = ()
    default: Any = None
    required: bool = False
    usual: bool = False
    help: str = ""
    bounds: tuple[float, float] | None = None

    @property
    def name(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True)
class _Note:
    help: str = ""
    sides: tuple[str, ...] = ()
    usual: bool = False
    rank: float = math.inf


@cache
def form_keys(kind: str) -> tuple[FormKey, ...]:
    """Every key of a kind of design, table by table, and within a table in the order of `help/`.

    A key is usual if its own table requires it, if `help/` says so, or if most templates of the
    kind state it. A row of `help/` such as `worm.rating.standard` holds for that kind alone, and
    one such as `[worm]` names the two sides of the kind's keys.
    """
    model = file_model(kind)
    common, mates = _common_paths(kind), _notes().get((f"[{kind}]",), _Note(sides=SIDES[2])).sides
    return tuple(
        replace(
            key,
            usual=key.usual or key.path in common or (key.required and kind in key.path),
            sides=mates if key.sides == SIDES[2] else key.sides,
            help=_notes().get((kind, *key.path), key).help,
        )
        for key in _keys(model, _definitions()[model.__name__], ())
    )


def _keys(model: type[BaseModel], table: Schema, above: tuple[str, ...]) -> Iterator[FormKey]:
    def rank(name: str) -> float:
        return math.inf if "$ref" in table["properties"][name] else _note((*above, name)).rank

    for name in sorted(model.model_fields, key=rank):
        entry, info, path = table["properties"][name], key_of(model, name), (*above, name)
        forms = list(_forms(entry))
        inner = next((_definitions()[f["$ref"].split("/")[-1]] for f in forms if "$ref" in f), None)
        fields = tuple(_keys(info.table, inner, path)) if info.table and inner else ()
        if "$ref" in entry:
            yield from fields
            continue
        note, choices = _note(path), _choices(forms, fields) or info.words
        count, sides = _count(entry, forms) if info.listed else ("one", ())
        described = next((form["description"] for form in forms if "description" in form), "")
        yield FormKey(
            path=path,
            type=_type(forms, choices),
            count=count,
            sides=note.sides if len(note.sides) == len(sides) else sides,
            unit=info.unit,
            allowed=described,
            choices=choices,
            fields=fields,
            default=entry.get("default"),
            required=name in table.get("required", ()),
            usual=note.usual,
            help=note.help,
            bounds=next(((f["minimum"], f["maximum"]) for f in forms if "maximum" in f), None),
        )


def _forms(entry: Schema) -> Iterator[Schema]:
    """The entry, and each form that it or its items may take."""
    yield entry
    items = entry.get("items", [])
    for form in (*entry.get("anyOf", ()), *(items if isinstance(items, list) else [items])):
        yield from _forms(form)


def _type(forms: list[Schema], choices: tuple[str | bool, ...]) -> ValueType:
    types = {form.get("type") for form in forms}
    if "number" in types:
        return "number"
    if "integer" in types:
        return "integer"
    if choices:
        return "choice" if types & {"string", "boolean"} or not _has_rule(forms) else "text"
    if "boolean" in types:
        return "boolean"
    return "table" if any("$ref" in form for form in forms) else "text"


def _has_rule(forms: list[Schema]) -> bool:
    """Whether only a key's own validator knows what it takes."""
    return not any("enum" in form or "$ref" in form for form in forms)


def _choices(forms: list[Schema], fields: tuple[FormKey, ...]) -> tuple[str | bool, ...]:
    words = [word for form in forms for word in form.get("enum", ())]
    types = {form.get("type") for form in forms}
    if "string" in types:  # A name stands for a table with that name.
        words += [word for key in fields if key.path[-1] == "name" for word in key.choices]
    flags = (True, False) if words and "boolean" in types else ()
    return tuple(dict.fromkeys((*flags, *words)))


def _count(entry: Schema, forms: list[Schema]) -> tuple[Count, tuple[str, ...]]:
    lists = [form for form in forms if "items" in form]
    if not lists:
        return "one", ()
    size = lists[0].get("maxItems")
    if size == 2 and (lists[0] is entry or lists[1:]):
        return "range", ENDS
    return ("each", SIDES[size]) if size in SIDES else ("list", ())


def _note(path: tuple[str, ...]) -> _Note:
    """The row of `help/` for the longest ending of the path, or else for its table's `*`."""
    endings = [path[start:] for start in range(len(path))]
    names = [endings[0], (*path[:-1], "*"), *endings[1:]]
    return next((_notes()[name] for name in names if name in _notes()), _Note())


@cache
def _notes() -> dict[tuple[str, ...], _Note]:
    notes: dict[tuple[str, ...], _Note] = {}
    for file in sorted((Path(__file__).parent / "help").glob("*.csv")):
        for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines()):
            note = _Note(row["help"], tuple(row["sides"].split()), bool(row["usual"]), len(notes))
            notes[tuple(row["key"].split("."))] = note
    return notes


@cache
def _definitions() -> dict[str, Schema]:
    return design_schema()["definitions"]


def _common_paths(kind: str) -> set[tuple[str, ...]]:
    designs = [tomllib.loads(template_text(name)) for name in templates()]
    own = [design for design in designs if kind in design]
    uses = Counter(path for design in own for path in _paths(design, ()))
    return {path for path, count in uses.items() if count > len(own) / 2}


def _paths(table: Mapping[str, Any], above: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for name, value in table.items():
        yield (*above, name)
        if isinstance(value, Mapping):
            yield from _paths(value, (*above, name))
