"""The kinds of value that keys take. Each says what is allowed when it refuses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Annotated, Any, Literal, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, PlainValidator, WrapValidator

from gearcad.spec.quantity import read_quantity
from gearcad.spec.spelling import proper
from gearcad.spec.table import closest, quote

T = TypeVar("T")

FLAG_WORDS = {"true": True, "yes": True, "false": False, "no": False}


def is_list(value: object) -> bool:
    """Whether a value holds several, as a list does and text does not."""
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


@dataclass(frozen=True)
class NumberRule:
    """Reads a number within a range, in a unit; or else one of some words."""

    low: float
    high: float
    unit: str = ""
    words: tuple[str, ...] = ()
    whole: bool = False

    @property
    def allowed(self) -> str:
        if self.whole:
            return f"a whole number from {self.low} to {self.high}"
        limits = f"a number from {self.low:g} to {self.high:g} {self.unit}".rstrip()
        return limits + "".join(f", or {quote(word)}" for word in self.words)

    def __call__(self, value: Any) -> float | str:
        if word := proper(value, self.words):
            return word
        amount: Any = read_quantity(value, self.unit) if isinstance(value, str) else value
        is_number = isinstance(amount, Real) and not isinstance(amount, bool)
        if not (is_number and self.low <= amount <= self.high):
            converted = is_number and isinstance(value, str) and self.unit
            read = f"; this is {amount:g} {self.unit}" if converted else ""
            raise ValueError(f"must be {self.allowed}{read}")
        if self.whole and amount != int(amount):
            raise ValueError(f"must be {self.allowed}")
        return int(amount) if self.whole else float(amount)


@dataclass(frozen=True)
class WordRule:
    """Reads one of some words, in any spelling."""

    words: tuple[str, ...]

    def __call__(self, value: Any) -> str:
        if word := proper(value, self.words):
            return word
        near = closest(value, self.words)
        choices = ", ".join(map(quote, self.words))
        raise ValueError(f"must be one of {choices}" + (f"; did you mean {near}?" if near else ""))


def read_flag(value: Any) -> bool:
    """True or false, from a flag or a word for one. Raises `ValueError` for any other value."""
    flag = FLAG_WORDS.get(value.strip().lower()) if isinstance(value, str) else value
    if not isinstance(flag, bool):
        raise ValueError("must be true or false")
    return flag


def number(low: float, high: float, unit: str = "", *, words: Sequence[str] = ()) -> Any:
    """Annotation for a number from `low` to `high`, or else one of `words`.

    A bare number is in `unit`. Text may carry any unit that `units.py` lists beside that one.
    """
    return PlainValidator(NumberRule(low, high, unit, tuple(words)))


def whole(low: int, high: int) -> Any:
    """Annotation for a whole number from `low` to `high`; 21.0 counts as 21."""
    return PlainValidator(NumberRule(low, high, whole=True))


def one_of(*words: str) -> Any:
    """Annotation for one of a few words."""
    return PlainValidator(WordRule(words))


def listing(least: int, most: int, refusal: str) -> Callable[[Any], Any]:
    """A check that a value is a list of `least` to `most` items; else it raises the refusal."""

    def check(value: Any) -> Any:
        if not is_list(value) or not least <= len(value) <= most:
            raise ValueError(refusal)
        return value

    return check


def one_or_two(names: str) -> Callable[[Any], Any]:
    """A check that gives two values, from one for both or from a list of the two `names`."""
    two = listing(2, 2, f"must be one value, or two as [{names}]")
    return lambda value: two(value) if is_list(value) else (value, value)


_per_gear = one_or_two("pinion, wheel")
_two_ends = listing(2, 2, "must be a range, as [least, most]")


def _shared(value: Any, read: Callable[[Any], Any]) -> Any:
    first, second = map(read, _per_gear(value))
    if first != second:
        raise ValueError("must be the same for both gears, or they cannot mesh")
    return first


def _opposite_hands(value: Any, read: Callable[[Any], Any]) -> Any:
    first, second = map(read, _per_gear(value))
    if is_list(value) and first != -second:
        raise ValueError(
            "must be the pinion's angle alone, or two equal angles of opposite sign; "
            "gears on crossed axes need a shaft_angle"
        )
    return first


def _in_order(ends: tuple[Any, Any]) -> tuple[Any, Any]:
    if all(isinstance(end, Real) for end in ends) and ends[0] > ends[1]:
        raise ValueError("must be a range with the smaller value first")
    return ends


Flag: TypeAlias = Annotated[bool, PlainValidator(read_flag)]
PerGear: TypeAlias = Annotated[tuple[T, T], BeforeValidator(_per_gear)]
SharedByPair: TypeAlias = Annotated[T, WrapValidator(_shared)]
Range: TypeAlias = Annotated[tuple[T, T], BeforeValidator(_two_ends), AfterValidator(_in_order)]

# The ranges lie well beyond real use; they keep slips and wrong units from reaching the kernel.
Teeth: TypeAlias = Annotated[int, whole(3, 2000)]
Module: TypeAlias = Annotated[float, number(0.05, 100, "mm")]
DiametralPitch: TypeAlias = Annotated[float, number(0.254, 508, "per inch")]
CircularPitch: TypeAlias = Annotated[float, number(0.157, 314.2, "mm")]
FaceWidth: TypeAlias = Annotated[float, number(0.05, 5000, "mm")]
Length: TypeAlias = Annotated[float, number(0.05, 100_000, "mm")]
PressureAngle: TypeAlias = Annotated[float, number(5, 50, "degrees")]
HelixAngle: TypeAlias = Annotated[float, number(-60, 60, "degrees")]
Angle: TypeAlias = Annotated[float, number(-3600, 3600, "degrees")]
PinionHelix: TypeAlias = Annotated[HelixAngle, WrapValidator(_opposite_hands)]
Shift: TypeAlias = Annotated[float, number(-5, 5, "modules")]
OpenShift: TypeAlias = Annotated[float | Literal["auto"], number(-5, 5, "modules", words=["auto"])]
ToothHeight: TypeAlias = Annotated[float, number(0.1, 3, "modules")]
RootRadius: TypeAlias = Annotated[float, number(0, 1.5, "modules")]
Allowance: TypeAlias = Annotated[float, number(-50, 50, "mm")]
Backlash: TypeAlias = Annotated[float, number(0, 50, "mm")]
BoreDiameter: TypeAlias = Annotated[float, number(0, 100_000, "mm")]
Speed: TypeAlias = Annotated[float, number(0.001, 500_000, "rpm")]
