"""The design file in words. A bare number gets the unit in which its key reads it."""

from collections.abc import Iterator, Mapping

from pydantic import BaseModel

from gearcad.report.terms import plain_text, words
from gearcad.spec.keys import key_of
from gearcad.spec.kinds import KINDS, file_model
from gearengine.design import Design

RANGES = ("belt", "cutting_speed", "workpiece_diameter", "proportions")
RANGES_IN_LIMITS = ("teeth", "ratio")
SIGNS = {"": "", "degrees": "°", "percent": " %"}


def asked_in(design: Design) -> dict[str, list[tuple[str, str]]]:
    """Each key of the design file in words, with its value as text, by table."""
    model = file_model(design.kind) if design.kind in KINDS else None
    return {
        words(name): [
            (words(key), text) for key, text in _facts(name, table, _table_of(model, name))
        ]
        for name, table in design.input.items()
        if isinstance(table, Mapping) and table
    }


def _table_of(model: type[BaseModel] | None, name: str) -> type[BaseModel] | None:
    return key_of(model, name).table if model and name in model.model_fields else None


def _facts(
    name: str, table: Mapping[str, object], model: type[BaseModel] | None
) -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):
            inner = _facts(key, value, _table_of(model, key))
            yield from ((f"{key} {label}", text) for label, text in inner)
            continue
        unit = key_of(model, key).unit if model and key in model.model_fields else ""
        if key == "speeds" and isinstance(value, list):
            unit = "rpm"  # the key's other form is a count
        items = value if isinstance(value, list) else [value]
        is_range = name == "vary" or key in RANGES or (name == "limits" and key in RANGES_IN_LIMITS)
        text = _range(items) if is_range else plain_text(value)
        bare = all(type(item) in (int, float) for item in items)
        yield key, text + (SIGNS.get(unit, f" {unit}") if bare else "")


def _range(ends: list[object]) -> str:
    """One range, or one for each stage."""
    if stages := [end for end in ends if isinstance(end, list)]:
        return "; ".join(map(_range, stages))
    return " to ".join(map(plain_text, ends))
