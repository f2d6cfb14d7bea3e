"""The values of a design file as the text of a form's field, and back."""

import json
import re
import tomllib
from collections.abc import Mapping, Sequence
from datetime import date, time
from typing import Any

DEEPEST_VALUE = 8


def read_value(text: str) -> Any:
    """What a person typed for a key: a TOML value, or else the text itself, as "4 mm" or auto."""
    try:
        [value] = tomllib.loads(f"value = {text}").values()
    except (ValueError, RecursionError):
        return text.strip()
    return value if isinstance(value, str | int | float | list | dict) else text.strip()


def field_text(value: Any) -> str:
    """The text that `read_value` reads as the value. A word needs no quotes."""
    is_word = isinstance(value, str) and value.isprintable() and read_value(value) == value
    return value if is_word and value else inline(value)


def inline(value: Any, depth: int = 0) -> str:
    """A value as TOML on one line, with "..." for what lies deeper than `DEEPEST_VALUE`."""
    if depth > DEEPEST_VALUE:
        return "..."
    if isinstance(value, Mapping):
        stated = ((key, item) for key, item in value.items() if item is not None)
        pairs = ", ".join(f"{_key(key)} = {inline(item, depth + 1)}" for key, item in stated)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(inline(item, depth + 1) for item in value)}]"
    if isinstance(value, float | date | time):
        return str(value)
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def value_at(data: Any, path: Sequence[str | int]) -> Any:
    """The value at a path of keys and places in lists, or None."""
    try:
        for part in path:
            data = data[part]
    except (LookupError, TypeError):
        return None
    return data


def _key(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else inline(name)
