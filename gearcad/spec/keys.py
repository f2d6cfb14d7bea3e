"""What a table's annotations say of its keys, and data respelled to match them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_args, get_origin

import numpy as np
from pydantic import BaseModel

from gearcad.spec.spelling import proper

DEEPEST_LIST = 4


@dataclass(frozen=True)
class KeyInfo:
    """What a key takes: the `table` that it holds, if any, its `words` and its unit.

    It is `listed` if it may hold several values that differ.
    """

    table: type[BaseModel] | None
    words: tuple[str, ...]
    unit: str
    whole: bool
    flag: bool
    listed: bool


@cache
def key_of(model: type[BaseModel], name: str) -> KeyInfo:
    """What a table's key of that name takes."""
    field = model.model_fields[name]
    parts = [part for top in (field.annotation, *field.metadata) for part in _parts(top)]
    rules = [part.func for part in parts if hasattr(part, "func")]
    classes = {part for part in parts if isinstance(part, type)}
    tables = [part for part in classes if issubclass(part, BaseModel)]
    words = [word for part in parts if get_origin(part) is Literal for word in get_args(part)]
    words += [word for rule in rules for word in getattr(rule, "words", ())]
    return KeyInfo(
        table=tables[0] if len(tables) == 1 else None,
        words=tuple(dict.fromkeys(word for word in words if isinstance(word, str))),
        unit=next((rule.unit for rule in rules if hasattr(rule, "unit")), ""),
        whole=int in classes and float not in classes,
        flag=bool in classes,
        listed=any(get_origin(part) in (tuple, list) for part in parts),
    )


def respelled(model: type[BaseModel], data: Mapping[Any, Any]) -> dict[Any, Any]:
    """The data with its keys, words and whole numbers in their proper spelling, at every depth.

    What cannot be respelled, such as an unknown key or a key's second spelling, stays as it is.
    """
    result: dict[Any, Any] = {}
    for written, value in data.items():
        name = proper(written, model.model_fields)
        if name is None or (name != written and (name in data or name in result)):
            result[written] = value
        else:
            result[name] = _value(key_of(model, name), value)
    return result


def _value(key: KeyInfo, value: Any, depth: int = 0) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return respelled(key.table, value) if key.table else value
    if type(value) in (list, tuple) and depth < DEEPEST_LIST:
        return type(value)(_value(key, item, depth + 1) for item in value)
    if key.whole and isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return proper(value, key.words) or value


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _parts(argument)
