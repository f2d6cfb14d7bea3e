"""From a design file to the properties of a FreeCAD object, and back.

A property always has a value, but a key may be left out, and that often means something else than
its default. So each property has a `blank` value that stands for a key that is left out.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from gearcad.spec.field_text import field_text, read_value, value_at
from gearcad.spec.form import FormKey, form_keys
from gearcad.spec.kinds import file_model, kind_of
from gearcad.spec.table import validate
from gearengine.errors import InputError

DEFAULT = "default"
"""The entry of a list of choices that leaves the key out."""

TEXT = "App::PropertyString"
TABLE = "App::PropertyBool"
TOP_GROUP = "design"


@dataclass(frozen=True)
class Property:
    """A key, or a switch that writes a table with no keys. `key` is its dotted path."""

    name: str
    key: str
    group: str
    type: str
    tooltip: str
    value: Any
    blank: Any
    usual: bool = False
    choices: tuple[str, ...] = ()


def properties_of(data: Mapping[str, Any]) -> list[Property]:
    """A property for every key of the design's kind. Raises `InputError` if it is malformed."""
    kind = kind_of(data)
    validate(file_model(kind), data)
    keys = form_keys(kind)
    return [*(found for key in keys for found in _properties(key, data)), *_tables(kind, data)]


def design_data(kind: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The design file's content, from the values that are not blank, by their dotted paths."""
    data: dict[str, Any] = {kind: {}}
    tables = {".".join(path) for path in _table_paths(kind)}
    for key in sorted(values):  # a table comes before its keys
        *above, name = key.split(".")
        table, value = data, values[key]
        for outer in above:
            table = table.setdefault(outer, {})
            if not isinstance(table, dict):
                raise InputError(f"give {'.'.join(above)} or {key}, not both")
        if key in tables:
            table[name] = {}
        else:
            table[name] = read_value(value) if isinstance(value, str) else value
    return data


def _properties(key: FormKey, data: Mapping[str, Any]) -> Iterator[Property]:
    """The key's property; and if it may also be a table, as a keyway may, those of its keys."""
    value = value_at(data, key.path)
    has_fields = key.count == "one" and key.fields
    yield _property(key, None if has_fields and isinstance(value, Mapping) and value else value)
    for field in key.fields if has_fields else ():
        yield from _properties(field, data)


def _property(key: FormKey, value: Any) -> Property:
    """A count or a choice where that loses nothing, and else the text of a design file.

    Lengths and angles are text too: FreeCAD 0.20 would round a typed module of 1.125 to 1.13.
    """
    group = "_".join(key.path[:-1]) or TOP_GROUP
    written = "" if value is None else field_text(value)
    name = f"{group}_{key.path[-1]}"
    text = Property(name, key.name, group, TEXT, _tooltip(key, "Empty"), written, "", key.usual)
    if key.count != "one":
        return text
    if key.type in ("boolean", "choice"):
        # In this order, a script may also assign False or True, which FreeCAD takes for an index.
        flags = ("false", "true") if key.type == "boolean" or True in key.choices else ()
        choices = tuple(dict.fromkeys((*flags, *map(field_text, key.choices), DEFAULT)))
        if value is None or written in choices:
            return replace(
                text,
                type="App::PropertyEnumeration",
                tooltip=_tooltip(key, f'"{DEFAULT}"'),
                value=written or DEFAULT,
                blank=DEFAULT,
                choices=choices,
            )
    elif _is_count(key) and isinstance(value, int | None):
        tooltip = _tooltip(key, "0")
        return replace(
            text, type="App::PropertyInteger", tooltip=tooltip, value=value or 0, blank=0
        )
    return text


def _is_count(key: FormKey) -> bool:
    """Whether the key takes only a whole number above 0, and has no default."""
    is_whole = key.type == "integer" and not key.choices and key.default is None
    return is_whole and key.bounds is not None and key.bounds[0] > 0


def _tooltip(key: FormKey, blank: str) -> str:
    allowed = key.allowed or ", ".join(map(field_text, key.choices))
    fields = ", ".join(field.path[-1] for field in key.fields)
    lines = (
        key.help,
        allowed and f"Takes {allowed}.",
        fields and f"As a table, it has the keys {fields}.",
        key.sides and f"Written as [{', '.join(key.sides)}].",
        key.default is not None and f"The default is {field_text(key.default)}.",
        f"{blank} leaves the key out.",
    )
    return "\n".join(line for line in lines if line)


def _tables(kind: str, data: Mapping[str, Any]) -> Iterator[Property]:
    """A switch for each table that may be written empty. It is usual if that adds something."""
    required = {key.path[:-1] for key in form_keys(kind) if key.required}
    optional = {(n,) for n, field in file_model(kind).model_fields.items() if field.default is None}
    for path in _table_paths(kind):
        if path not in required:
            group, key = "_".join(path), ".".join(path)
            tooltip = f"Write [{key}] even if it has no keys. Any of its keys writes it too."
            is_empty = value_at(data, path) == {}
            yield Property(
                f"{group}_table", key, group, TABLE, tooltip, is_empty, False, path in optional
            )


def _table_paths(kind: str) -> list[tuple[str, ...]]:
    paths = (key.path[:end] for key in form_keys(kind) for end in range(1, len(key.path)))
    return [path for path in dict.fromkeys(paths) if path != (kind,)]
