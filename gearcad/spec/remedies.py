"""Try a refusal's remedies on the design file, and advise only those that work."""

from collections.abc import Callable, Mapping
from typing import Any

from gearcad.spec.keys import key_of
from gearcad.spec.kinds import file_model
from gearcad.spec.values import is_list
from gearengine.advice import Remedy
from gearengine.errors import GearError
from gearengine.gears.cylindrical.limits import PAIR_NAMES


def advise(
    refusal: GearError, kind: str, data: Mapping[str, Any], solve: Callable[[Any], object]
) -> None:
    """Put the remedies that give a design before the refusal's own advice.

    If none does, the advice says what is in the way once one is applied.
    """

    def fault(remedy: Remedy, value: float) -> GearError | None:
        try:
            solve({**data, kind: _changed(kind, data[kind], remedy, value)})
        except GearError as error:
            return error
        return None

    tried = []
    for remedy in refusal.remedies:
        values = remedy.values[:1] if "optimize" in data else remedy.values
        if working := next(([value] for value in values if not fault(remedy, value)), None):
            tried.append(remedy.sentence(*working))
    for remedy in () if tried else refusal.remedies:
        then = fault(remedy, remedy.nearest)
        if then and then.cause != refusal.cause and remedy.nearest > 0:
            refusal.cause += f". With {remedy.key} = {remedy.nearest:g}, {then.cause}"
            break
    refusal.advice = ", or ".join(filter(None, [*tried, refusal.advice]))


def _changed(kind: str, table: Mapping[str, Any], remedy: Remedy, value: float) -> object:
    """The kind's table with the value set: for the remedy's gear alone, where it has its own."""
    stated, model = table.get(remedy.key), key_of(file_model(kind), kind).table
    if model and isinstance(own := table.get(remedy.subject), Mapping):
        inner = key_of(model, remedy.subject).table
        if inner and remedy.key in inner.model_fields:
            return {**table, remedy.subject: {**own, remedy.key: value}}
    if own := remedy.entry:
        listed = [*table[own[0]]]
        listed[own[1]] = {**listed[own[1]], remedy.key: value}
        return {**table, own[0]: listed}
    if is_list(stated) and remedy.subject in PAIR_NAMES and remedy.key != "pressure_angle":
        both = zip(PAIR_NAMES, table[remedy.key], strict=True)
        return {**table, remedy.key: [value if name == remedy.subject else v for name, v in both]}
    return {**table, remedy.key: value}
