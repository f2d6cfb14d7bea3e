"""Bare numbers are millimeters, which people who work in inches may not expect."""

from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from pydantic import BaseModel

from gearcad.spec.keys import key_of
from gearcad.spec.kinds import file_model
from gearcad.spec.table import quote

NARROW = 3
"""Modules. A face narrower than this, beside a diametral pitch, was likely meant in inches."""


def inch_warnings(kind: str, data: Mapping[str, Any], narrowest: float) -> list[str]:
    """For a valid design file, whose narrowest face is so many modules wide."""
    has_pitch = "diametral_pitch" in data[kind]
    if data.get("units") != "inch" and not (has_pitch and narrowest < NARROW):
        return []
    bare = list(_bare_lengths(file_model(kind), data))
    if not bare:
        return []
    return [
        f"read as millimeters, since they have no unit: {', '.join(bare)}; write inches in quotes, "
        'such as "1.25 in"'
    ]


def _bare_lengths(model: type[BaseModel], data: Mapping[str, Any]) -> Iterator[str]:
    for name in (name for name in data if name in model.model_fields):
        key, value = key_of(model, name), data[name]
        if key.table and isinstance(value, Mapping):
            yield from _bare_lengths(key.table, value)
        elif key.unit == "mm" and name != "module":
            values = value if isinstance(value, list | tuple) else [value]
            if any(isinstance(item, Real) and item for item in values):
                yield f"{name} = {quote(value)}"
