"""Change one key in a design file's text, and keep its comments, its order and its spelling."""

import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, TypeAlias

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable, Item

from gearcad.editor.reading import DEEPEST_VALUE, inline
from gearcad.spec.decoding import plain_text
from gearcad.spec.form import FormKey, form_keys, read_value
from gearcad.spec.spelling import proper
from gearcad.spec.table import quote
from gearengine.errors import InputError

KeyPath: TypeAlias = Sequence[str | int]

MOST_LINES_TRIED = 20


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
        value = _typed(key, change.cells, _at(wanted, path))
        _put(wanted, path, value, lambda value, parent: value)
        if value is None:
            drafts = _with_line(text, path[-1], r"^( *)({} *=.*?)( *)(#.*)", "# ")
        else:
            drafts = _with_line(text, path[-1], r"^( *)# ?({} *=.*?)( *)(#.*|)$", "")
        for draft in (*drafts, text):
            with suppress(TOMLKitError, tomllib.TOMLDecodeError):
                document = tomlkit.parse(draft)
                _put(document, path, value, _item)
                # As text, since nan equals nothing.
                if inline(_sorted(tomllib.loads(document.as_string()))) == inline(_sorted(wanted)):
                    return _moved_up(draft, document.as_string())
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
        above, table = _names(path[:depth]), _at(data, written)
        beside = {key[len(above)] for key in known if key[:-1][: len(above)] == above}
        spellings = table if isinstance(table, dict) else ()
        written.append(next((key for key in spellings if proper(key, beside) == part), part))
    return written


def _at(data: Any, path: KeyPath) -> Any:
    """The value at a path, or None."""
    try:
        for part in path:
            data = data[part]
    except (LookupError, TypeError):
        return None
    return data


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


def _with_line(text: str, name: str | int, pattern: str, mark: str) -> Iterator[str]:
    """The text with one line of that key turned into a comment or back, for each such line.

    So a key that is removed leaves its comment, and one that is added takes the place of its
    example. The pattern's groups are the indent, the key with its value, a gap, and a comment.
    """
    lines = re.finditer(pattern.format(re.escape(str(name))), text, re.MULTILINE)
    for line in list(lines)[:MOST_LINES_TRIED]:
        start, comment = line[1] + mark + line[2], line[4]
        gap = _gap(line.start(4) - line.start() - len(start)) if comment else ""
        yield text[: line.start()] + start + gap + comment + text[line.end() :]


def _moved_up(before: str, after: str) -> str:
    """The text with a key that was added to a table above the comments on the next table."""
    old, new = before.split("\n"), after.split("\n")
    at = next((n for n, (a, b) in enumerate(zip(old, new, strict=False)) if a != b), 0)
    if new[:at] + new[at + 1 :] != old or not old[at].startswith("["):
        return after
    between = list(takewhile(lambda n: old[n].strip()[:1] in ("", "#"), reversed(range(at))))
    place = min((n for n in between if not old[n].strip()), default=at)
    return "\n".join([*old[:place], new[at], *old[place:]])


def _gap(width: int) -> str:
    return " " * max(width, 1)


def _put(root: Any, path: KeyPath, value: Any, make: Callable[[Any, Any], Any]) -> None:
    """Set a value in plain data or in a document, with the tables above it; None removes it."""
    parent, last = root, path[-1]
    if value is None:
        if _at(root, path) is not None:
            del _at(root, path[:-1])[last]
        return
    for depth, part in enumerate(path[:-1]):
        if _at(parent, [part]) is None:
            parent[part] = make([] if isinstance(path[depth + 1], int) else {}, parent)
        parent = parent[part]
    if last == len(parent):
        parent.append(make(value, parent))
        return
    old = _at(parent, [last])
    width = len(old.as_string()) if isinstance(old, Item) else 0
    if isinstance(old, Array) and isinstance(value, list) and len(old) == len(value):
        for index, item in enumerate(value):  # which keeps any comments between the items
            if inline(old.unwrap()[index]) != inline(item):
                old[index] = make(item, old)
    else:
        parent[last] = make(value, parent)
    if isinstance(new := parent[last], Item) and width and new.trivia.comment:
        new.trivia.comment_ws = _gap(len(new.trivia.comment_ws) + width - len(new.as_string()))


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
