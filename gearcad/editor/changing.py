"""Change one key in a design file's text, and keep its comments, its order and its spelling."""

import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Item

from gearcad.editor.comments import moved_up, with_comments_kept, with_example_stated
from gearcad.spec.decoding import plain_text
from gearcad.spec.field_text import DEEPEST_VALUE, inline, read_value, value_at
from gearcad.spec.form import FormKey, form_keys
from gearcad.spec.spelling import proper
from gearcad.spec.table import quote
from gearengine.errors import InputError

KeyPath: TypeAlias = Sequence[str | int]


@dataclass(frozen=True)
class Change:
    """What is typed in the cells of the field at a path, in which a number is a place in a list.

    Empty cells remove the value. A path may also name a table, which "{}" adds.
    """

    path: tuple[str | int, ...]
    cells: tuple[str, ...]


def changed(text: str, kind: str, change: Change) -> str:
    """The text with the change made. Raises `InputError` if it cannot be made."""
    keys = {key.path: key for top in form_keys(kind) for key in (top, *top.fields)}
    names = _names(change.path)
    if len(change.path) > DEEPEST_VALUE or all(known[: len(names)] != names for known in keys):
        raise InputError(f"a {kind} has no key {quote(change.path)}")
    try:
        tomllib.loads(text)
    except ValueError:  # It has spaces of another sort, as pasting brings along.
        text = plain_text(text)
    try:
        wanted = tomllib.loads(text)
        path = _as_written(wanted, change.path, list(keys))
        key = keys.get(names) if isinstance(change.path[-1], str) else None
        value = _typed(key, change.cells, value_at(wanted, path))
        _put(wanted, path, value, lambda value, parent: value)
        drafts = () if value is None else with_example_stated(text, str(path[-1]))
        for draft in (*drafts, text):
            with suppress(TOMLKitError, tomllib.TOMLDecodeError):
                document = tomlkit.parse(draft)
                _put(document, path, value, _item)
                result = with_comments_kept(draft, moved_up(draft, document.as_string()))
                # As text, since nan equals nothing.
                if inline(_sorted(tomllib.loads(result))) == inline(_sorted(wanted)):
                    return result
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        pass  # The text is not TOML, or has something else where the path needs a table.
    name = ".".join(names)
    raise InputError(f"the form cannot change {name} as the file writes it; change it in the text")


def _names(path: KeyPath) -> tuple[str, ...]:
    return tuple(part for part in path if isinstance(part, str))


def _as_written(data: Any, path: KeyPath, known: Sequence[tuple[str, ...]]) -> KeyPath:
    """The path with each key spelled as the file has it."""
    written: list[str | int] = []
    for depth, part in enumerate(path):
        above, table = _names(path[:depth]), value_at(data, written)
        beside = {key[len(above)] for key in known if key[:-1][: len(above)] == above}
        spellings = table if isinstance(table, dict) else ()
        written.append(next((key for key in spellings if proper(key, beside) == part), part))
    return written


def _typed(key: FormKey | None, cells: Sequence[str], before: Any) -> Any:
    """The value that the cells state, or None.

    An empty cell takes the key's default. Without one, it is the same as the other cells.
    """
    values = [read_value(cell) if cell.strip() else None for cell in cells]
    if not (given := [value for value in values if value is not None]):
        return None
    if key is None or len(values) == 1:
        takes_list = key and (key.count == "list" or key.type == "text")
        if takes_list and isinstance(given[0], str) and ", " in given[0]:
            return [read_value(item) for item in given[0].split(", ") if item.strip()]
        return given[0]
    if len(given) == 1 and (key.default is None or isinstance(given[0], list)):
        return given[0]
    defaults = side_defaults(key)
    values = [
        next(value for value in (own, default, given[0]) if value is not None)
        for own, default in zip(values, defaults, strict=True)
    ]
    was_shared = before is not None and not isinstance(before, list)
    return values[0] if was_shared and values.count(values[0]) == len(values) else values


def side_defaults(key: FormKey) -> list[Any]:
    """The default of each of a key's cells, or None. A whole number is an `int`."""

    def tidy(value: Any) -> Any:
        if isinstance(value, list):
            return tidy(value[0]) if len(value) == 1 else [tidy(item) for item in value]
        return int(value) if isinstance(value, float) and value.is_integer() else value

    default = tidy(key.default)
    return default if key.sides and isinstance(default, list) else [default] * (len(key.sides) or 1)


def _put(root: Any, path: KeyPath, value: Any, make: Callable[[Any, Any], Any]) -> None:
    """Set a value in plain data or in a document, with the tables above it; None removes it."""
    parent, last = root, path[-1]
    if value is None:
        if value_at(root, path) is not None:
            del value_at(root, path[:-1])[last]
        return
    for depth, part in enumerate(path[:-1]):
        if value_at(parent, [part]) is None:
            parent[part] = make([] if isinstance(path[depth + 1], int) else {}, parent)
        parent = parent[part]
    if last == len(parent):
        parent.append(make(value, parent))
        return
    old = value_at(parent, [last])
    width = len(old.as_string()) if isinstance(old, Item) else 0
    if isinstance(old, Array) and isinstance(value, list) and len(old) == len(value):
        for index, item in enumerate(value):  # which keeps any comments between the items
            if inline(old.unwrap()[index]) != inline(item):
                old[index] = make(item, old)
    else:
        parent[last] = make(value, parent)
    if isinstance(new := parent[last], Item) and width and new.trivia.comment:
        gap = len(new.trivia.comment_ws) + width - len(new.as_string())
        new.trivia.comment_ws = " " * max(gap, 1)


def _item(value: Any, parent: Any) -> Item:
    """A value as tomlkit writes it. An empty table gets a heading of its own where it can."""
    if isinstance(parent, AoT):
        return tomlkit.item(value)
    if value == {} and not isinstance(parent, Array | InlineTable):
        return tomlkit.table()
    return tomlkit.value(inline(value))


def _sorted(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _sorted(data[key]) for key in sorted(data)}
    return [_sorted(item) for item in data] if isinstance(data, list) else data
