"""Bare numbers are metric, which people who work in inches may not expect."""

import math
from collections.abc import Iterator, Mapping
from numbers import Real
from typing import Any

from pydantic import BaseModel

from gearcad.spec.keys import key_of
from gearcad.spec.kinds import file_model
from gearcad.spec.quantity import INCHES, split_quantity
from gearcad.spec.table import quote
from gearcad.spec.values import is_list
from gearengine.design import Design
from gearengine.findings import Finding

NARROW = 3
"""Modules. A face narrower than this, beside a diametral pitch, was likely meant in inches."""

SLIPS = {
    "mm": ("millimeters", "inches", "1.25 in"),
    "kW": ("kW", "horsepower", "10 hp"),
    "N·m": ("N·m", "other torques", "300 lbf·ft"),
}


def inch_warnings(design: Design) -> list[Finding]:
    """A warning for each unit whose bare numbers in a design's file may be meant otherwise."""
    data = design.input
    narrowest = min((t.face_width / t.module for t in design.teeth.values()), default=math.inf)
    stated = list(_quantities(file_model(design.kind), data))
    in_inches = any(
        isinstance(item, str) and item.casefold().rstrip(". ").endswith(INCHES)
        for _, unit, value in stated
        for item in _items(value)
        if unit == "mm"
    )
    keys = {name for name, _, _ in stated}
    has_pitch = "diametral_pitch" in keys or (in_inches and "circular_pitch" in keys)
    if data.get("units") != "inch" and not (has_pitch and (in_inches or narrowest < NARROW)):
        return []
    warnings = []
    for unit, (read, meant, example) in SLIPS.items():
        bare = [
            f"{name} = {quote(value)}"
            for name, own, value in stated
            if own == unit and not name.endswith("module") and any(map(_is_bare, _items(value)))
        ]
        if bare:
            text = (
                f"read as {read}, since they have no unit: {', '.join(bare)}; write {meant} in "
                f'quotes, such as "{example}"'
            )
            warnings.append(Finding("bare number", (), text))
    return warnings


def _quantities(
    model: type[BaseModel], data: Mapping[str, object]
) -> Iterator[tuple[str, str, Any]]:
    """Each key, at any depth, with its unit and its value."""
    for name in (name for name in data if name in model.model_fields):
        key, value = key_of(model, name), data[name]
        if key.table and (tables := [item for item in _items(value) if isinstance(item, Mapping)]):
            yield from (found for table in tables for found in _quantities(key.table, table))
        else:
            yield name, key.unit, value


def _items(value: Any) -> list[Any]:
    return list(value) if is_list(value) else [value]


def _is_bare(item: Any) -> bool:
    if isinstance(item, str):
        digits, unit = split_quantity(item) or ("", "")
        return not unit and bool(digits.strip("0.,"))
    return isinstance(item, Real) and bool(item)
