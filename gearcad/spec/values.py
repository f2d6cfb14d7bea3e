"""The kinds of value that keys take. Each says what is allowed when it refuses."""

from collections.abc import Sequence
from numbers import Real
from typing import Annotated, Any, TypeAlias, TypeVar

from pydantic import BeforeValidator, PlainValidator

from gearcad.spec.table import quote, suggest

T = TypeVar("T")


def is_list(value: object) -> bool:
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def number(low: float, high: float, unit: str = "", *, words: Sequence[str] = ()) -> Any:
    """Annotation for a number from `low` to `high`, or else one of `words`."""
    allowed = f"must be a number from {low:g} to {high:g}{' ' + unit if unit else ''}"
    allowed += "".join(f", or {quote(word)}" for word in words)

    def check(value: Any) -> float | str:
        if isinstance(value, str) and value in words:
            return value
        if not _within(value, low, high):
            raise ValueError(allowed)
        return float(value)

    return PlainValidator(check)


def whole(low: int, high: int) -> Any:
    """Annotation for a whole number from `low` to `high`; 21.0 counts as 21."""

    def check(value: Any) -> int:
        if not _within(value, low, high) or value != int(value):
            raise ValueError(f"must be a whole number from {low} to {high}")
        return int(value)

    return PlainValidator(check)


def one_of(*words: str) -> Any:
    """Annotation for one of a few words."""

    def check(value: Any) -> str:
        if not isinstance(value, str) or value not in words:
            hint = suggest(value, words)
            choices = ", ".join(map(quote, words))
            raise ValueError(f"must be one of {choices}" + (f"; {hint}" if "?" in hint else ""))
        return value

    return PlainValidator(check)


def _within(value: Any, low: float, high: float) -> bool:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    return is_number and low <= value <= high


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("must be true or false")
    return value


def _only_false(value: Any) -> bool:
    if value is not False:
        raise ValueError("must be false: gearcad models external spur and helical gears only")
    return False


def _per_gear(value: Any) -> Any:
    if not is_list(value):
        return value, value
    if len(value) != 2:
        raise ValueError("must be one value, or two as [pinion, wheel]")
    return value


def _shared(value: Any) -> Any:
    first, second = _per_gear(value)
    if is_list(value) and first != second:
        raise ValueError("must be the same for both gears, or they cannot mesh")
    return first


def _opposite_hands(value: Any) -> Any:
    first, second = _per_gear(value)
    if is_list(value) and not (isinstance(second, Real) and first == -second):
        raise ValueError("must be the pinion's angle alone, or two equal angles of opposite sign")
    return first


def _ends(value: Any) -> Any:
    if not is_list(value) or len(value) != 2:
        raise ValueError("must be a range, as [least, most]")
    if all(isinstance(end, Real) for end in value) and value[0] > value[1]:
        raise ValueError("must be a range with the smaller value first")
    return value


Flag: TypeAlias = Annotated[bool, PlainValidator(_flag)]
OnlyFalse: TypeAlias = Annotated[bool, PlainValidator(_only_false)]
PerGear: TypeAlias = Annotated[tuple[T, T], BeforeValidator(_per_gear)]
SharedByPair: TypeAlias = Annotated[T, BeforeValidator(_shared)]
Range: TypeAlias = Annotated[tuple[T, T], BeforeValidator(_ends)]

# The ranges lie well beyond real use; they keep slips and wrong units from reaching the kernel.
Teeth: TypeAlias = Annotated[int, whole(3, 2000)]
Module: TypeAlias = Annotated[float, number(0.05, 100, "mm")]
DiametralPitch: TypeAlias = Annotated[float, number(0.254, 508, "per inch")]
FaceWidth: TypeAlias = Annotated[float, number(0.05, 5000, "mm")]
Length: TypeAlias = Annotated[float, number(0.05, 100_000, "mm")]
PressureAngle: TypeAlias = Annotated[float, number(5, 50, "degrees")]
HelixAngle: TypeAlias = Annotated[float, number(-60, 60, "degrees")]
PinionHelix: TypeAlias = Annotated[HelixAngle, BeforeValidator(_opposite_hands)]
Shift: TypeAlias = Annotated[float, number(-5, 5, "modules")]
ToothHeight: TypeAlias = Annotated[float, number(0.1, 3, "modules")]
RootRadius: TypeAlias = Annotated[float, number(0, 1.5, "modules")]
Allowance: TypeAlias = Annotated[float, number(-50, 50, "mm")]
Backlash: TypeAlias = Annotated[float, number(0, 50, "mm")]
BoreDiameter: TypeAlias = Annotated[float, number(0, 100_000, "mm")]
Speed: TypeAlias = Annotated[float, number(0.001, 500_000, "rpm")]
