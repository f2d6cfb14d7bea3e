"""The base of every table in a design file, and the one message that a fault in it gets."""

import difflib
import json
from collections.abc import Iterable, Mapping
from typing import Any, ClassVar, Self, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails, PydanticCustomError

from gearcad.spec.keys import respelled
from gearcad.spec.quantity import THREE_DIGITS, AmbiguousNumberError, ambiguity, split_quantity
from gearcad.spec.spelling import folded, proper, readings
from gearengine.errors import InputError

LONGEST_QUOTE = 80
"""Characters of a user's value that a message repeats."""

TOP_KEYS = ("name", "units")


class Table(BaseModel):
    """A table that knows its keys, in any letter case, with hyphens, or in British spelling.

    A validator on a key raises `ValueError("must be ...")`, and the message gains the key and
    its value. A validator on a whole table raises a full sentence that names its keys.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    hints: ClassVar[Mapping[str, str]] = {}
    """What to say of a key that the table lacks, where a key of similar spelling would mislead."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        if isinstance(data, cls):
            return data
        if not isinstance(data, Mapping):
            raise ValueError(f"must be a table with keys from: {', '.join(cls.model_fields)}")
        known = cls.model_fields
        for key, value in data.items():
            if not (names := readings(key, known)):
                hint = cls.hints.get(proper(key, cls.hints) or "") or suggest(key, known)
                context = {"key": str(key), "value": value, "hint": hint}
                raise PydanticCustomError("unknown_key", "unknown key", context)
            if len(names) > 1:
                raise ValueError(f"{key} may be {' or '.join(names)}; write it in that letter case")
            if key != names[0]:
                twins = [other for other in data if proper(other, known) == names[0]]
                if len(twins) > 1:
                    raise ValueError(f"{twins[0]} and {twins[1]} are one key; give it once")
        return respelled(cls, data)

    def given(self, key: str) -> bool:
        """Whether the user wrote the key."""
        return key in self.model_fields_set

    def refuse_both(self, first: str, second: str) -> Self:
        """Raise if two keys that say the same thing are both written."""
        if self.given(first) and self.given(second):
            raise ValueError(f"give {first} or {second}, not both")
        return self


T = TypeVar("T", bound=Table)


def validate(model: type[T], data: Mapping[str, Any]) -> T:
    """The data as a table of a model.

    Raises `InputError` for its first fault, whose subject is the dotted path of its key or table.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelled key also shows up as a missing one, and is the more useful to hear of.
        faults = sorted(error.errors(), key=lambda fault: fault["type"] != "unknown_key")
        refusal = InputError(_explain(faults[0]))
        refusal.subjects = (".".join(map(str, faults[0]["loc"])),) if faults[0]["loc"] else ()
        raise refusal from None


def closest(word: object, known: Iterable[str]) -> str | None:
    """The known word that `word` is likely a slip for, if there is one."""
    by_fold = {folded(choice): choice for choice in known}
    close = difflib.get_close_matches(folded(str(word)[:LONGEST_QUOTE]), by_fold, n=1)
    return by_fold[close[0]] if close else None


def suggest(word: object, known: Iterable[str]) -> str:
    """A "did you mean", or failing that, all the choices."""
    choices = list(known)
    near = closest(word, choices)
    return f"did you mean {near}?" if near else f"choose from: {', '.join(choices)}"


def quote(value: object) -> str:
    """A value much as it is written in a design file."""
    try:
        text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    except (ValueError, RecursionError):
        return "(too large to show)"
    return text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "..."


def _explain(fault: ErrorDetails) -> str:
    path = [part for part in fault["loc"] if isinstance(part, str)]
    key, context = ".".join(path), fault.get("ctx", {})
    if fault["type"] == "unknown_key":
        name = ".".join([*path, context["key"][:LONGEST_QUOTE]])
        if isinstance(context["value"], Mapping):
            return f"unknown table [{name}]; {context['hint']}"
        if path and (top := proper(context["key"], TOP_KEYS)):
            return f"{top} is no key of [{key}]; move it to the top of the file, above all tables"
        return f"unknown key {name} = {quote(context['value'])}; {context['hint']}"
    if fault["type"] == "missing":
        return f"{key} is missing, and has no default"
    reason = str(context.get("error", fault["msg"])).replace("Input should be", "must be")
    if isinstance(fault["input"], Mapping | Table) and not reason.startswith("must"):
        return f"[{key}]: {reason}" if key else reason
    # A key's own validator may have summed up a list's faults, and lost this one's cause.
    listed = fault["input"] if isinstance(fault["input"], list) else [fault["input"]]
    for item in listed if not isinstance(context.get("error"), AmbiguousNumberError) else ():
        parts = split_quantity(item) if isinstance(item, str) else None
        if parts and THREE_DIGITS.fullmatch(parts[0]) and "," in parts[0]:
            reason += f"; {quote(item)} {ambiguity(parts[0])}"
            break
    return f"{key} = {quote(fault['input'])}: {reason}"
