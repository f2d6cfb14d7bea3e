"""A check as data, the ways to make one, and how a failed one reads."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

from gearcad.checks import allowances

Point: TypeAlias = tuple[float, float, float]
Values: TypeAlias = float | Iterable[float]

MOST_FAILURES_SHOWN = 12


class Subject(NamedTuple):
    """What is checked: how it reads, and the names of its parts or of their placements."""

    label: str
    parts: tuple[str, ...] = ()

    @classmethod
    def of(cls, *parts: str) -> "Subject":
        """The subject that reads as these parts' names."""
        return cls(" and ".join(parts), parts)


@dataclass(frozen=True)
class Check:
    """One measurement against its claim. All checks of one kind have the same `code`.

    `subjects` names parts or placements, and `location` is in the assembly's frame. `position` and
    `mesh` are indices. Where teeth overlap, the first gear has `turned` so many degrees.
    `contact` outlines where the flanks touch, as z and radius on the gear with more teeth.
    """

    code: str
    name: str
    subject: str
    subjects: tuple[str, ...]
    expected: float | str
    measured: float | str | None
    passed: bool
    allowed: float | None = None
    unit: str | None = None
    location: Point | None = None
    turned: float | None = None
    position: int | None = None
    mesh: int | None = None
    contact: tuple[tuple[float, float], ...] | None = None

    @property
    def difference(self) -> float | None:
        """Measured less expected; None if this is no comparison of two numbers."""
        if self.allowed is None or self.measured is None:
            return None
        return float(self.measured) - float(self.expected)

    def describe(self) -> str:
        """Which parts, what was measured, by how much it is off, and where."""
        expected, measured, text = self.expected, self.measured, f"{self.subject}: {self.name}"
        if self.unit is None:
            found = "not measurable" if measured is None else measured
            return f"{text}: {found}; expected {expected}"
        unit = f" {self.unit}" if self.unit else ""
        text += f" is {measured:.6g}{unit}; expected "
        text += expected if isinstance(expected, str) else f"{expected:.6g}{unit}"
        if self.allowed and self.difference:
            text += f" (off by {abs(self.difference):.3g}, allowed {self.allowed:.2g})"
        if self.location:
            text += ", at x {:.2f}, y {:.2f}, z {:.2f}".format(*self.location)
        return text


def verdict(
    kind: str, subject: Subject, expected: float | str, measured: float | str | None, passed: bool
) -> Check:
    """A check that is not a comparison of two numbers. Its `kind` gives its code and its name."""
    code = "-".join(kind.lower().replace("'", "").replace("+", "").split())
    return Check(code, kind, *subject, expected, measured, bool(passed))


def compare(
    kind: str,
    subject: Subject,
    expected: float,
    measured: Values,
    allowed: float,
    unit: str = "mm",
    *,
    name: str = "",
    location: Point | None = None,
) -> Check:
    """A measurement against its claim; of several, the one farthest from it, or a NaN.

    `name` is for a check that says more than its kind, such as a gear or a height.
    """
    if isinstance(measured, Iterable):
        measured = max(measured, key=lambda value: (math.isnan(value), abs(value - expected)))
    check = verdict(kind, subject, expected, measured, abs(measured - expected) <= allowed)
    return replace(check, name=name or kind, allowed=allowed, unit=unit, location=location)


def above_zero(
    kind: str, subject: Subject, gap: float, *, name: str = "", location: Point | None = None
) -> Check:
    """A gap, in mm, that must be open."""
    check = verdict(kind, subject, "above 0", gap, gap > 0)
    return replace(check, name=name or kind, unit="mm", location=location)


def at_least(kind: str, subject: Subject, least: float, length: float) -> Check:
    """A length, in mm, that must reach a limit."""
    check = verdict(kind, subject, f"at least {least:.3g} mm", length, length >= least)
    return replace(check, unit="mm")


def at_most(kind: str, subject: Subject, most: float, length: float) -> Check:
    """A length, in mm, that must keep within a limit."""
    check = verdict(kind, subject, f"at most {most:.3g} mm", length, length <= most)
    return replace(check, unit="mm")


class Gauge(NamedTuple):
    """Compares the sizes of one subject, to within multiples of the mesh tolerance."""

    subject: Subject
    tolerance: float

    def length(self, kind: str, expected: float, measured: Values, allowance: int) -> Check:
        """A length in mm, which may be off by `allowance` times the tolerance."""
        return compare(kind, self.subject, expected, measured, allowance * self.tolerance)

    def angle(self, kind: str, expected: float, slopes: Values, over: float) -> Check:
        """An angle in degrees, from the slopes of flanks that were measured `over` so many mm."""
        several = slopes if isinstance(slopes, Iterable) else [slopes]
        measured = [math.degrees(math.atan(slope)) for slope in several]
        allowed = math.degrees(math.atan(allowances.FLANK * self.tolerance / over))
        return compare(kind, self.subject, expected, measured, allowed, "degrees")


def failure_message(checks: Sequence[Check]) -> str | None:
    """The failed checks, a line each; None if all passed."""
    failed = [check.describe() for check in checks if not check.passed]
    if not failed:
        return None
    lines = [f"{len(failed)} of {len(checks)} checks failed:", *failed[:MOST_FAILURES_SHOWN]]
    if len(failed) > MOST_FAILURES_SHOWN:
        lines.append(f"and {len(failed) - MOST_FAILURES_SHOWN} more")
    return "\n  ".join(lines)
