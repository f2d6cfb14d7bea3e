"""A check as data, and how a failed one reads."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

Check: TypeAlias = dict[str, Any]
Point: TypeAlias = tuple[float, float, float]

MOST_FAILURES_SHOWN = 12


def compare(
    name: str,
    subject: str,
    expected: float,
    measured: float | Iterable[float],
    allowed: float,
    unit: str = "mm",
    location: Point | None = None,
) -> Check:
    """Set a measurement against the engine's claim; of several, the one farthest from it.

    `location` is where it was taken, in the assembly's frame.
    """
    if isinstance(measured, Iterable):
        measured = max(measured, key=lambda value: abs(value - expected))
    check = verdict(name, subject, expected, measured, bool(abs(measured - expected) <= allowed))
    return check | {"allowed": allowed, "unit": unit} | ({"location": location} if location else {})


def above_zero(name: str, subject: str, measured: float, location: Point | None = None) -> Check:
    """A gap, in mm, that must be open."""
    check = verdict(name, subject, "above 0", measured, bool(measured > 0)) | {"unit": "mm"}
    return check | ({"location": location} if location else {})


def verdict(name: str, subject: str, expected: Any, measured: Any, passed: bool) -> Check:
    """A check that is not a comparison of two numbers."""
    return {
        "name": name,
        "subject": subject,
        "expected": expected,
        "measured": measured,
        "passed": passed,
    }


def describe(check: Mapping[str, Any]) -> str:
    """Which parts, what was measured, by how much it is off, and where."""
    expected, measured = check["expected"], check["measured"]
    text = f"{check['subject']}: {check['name']}"
    if "unit" not in check:
        return f"{text}: {'not measurable' if measured is None else measured}; expected {expected}"
    unit = f" {check['unit']}" if check["unit"] else ""
    text += f" is {measured:.6g}{unit}; expected "
    text += expected if isinstance(expected, str) else f"{expected:.6g}{unit}"
    if check.get("allowed"):
        text += f" (off by {abs(measured - expected):.3g}, allowed {check['allowed']:.2g})"
    if "location" in check:
        text += ", at x {:.2f}, y {:.2f}, z {:.2f}".format(*check["location"])
    return text


def failure_message(checks: Sequence[Mapping[str, Any]]) -> str | None:
    """The failed checks, a line each; None if all passed."""
    failed = [describe(check) for check in checks if not check["passed"]]
    if not failed:
        return None
    lines = [f"{len(failed)} of {len(checks)} checks failed:", *failed[:MOST_FAILURES_SHOWN]]
    if len(failed) > MOST_FAILURES_SHOWN:
        lines.append(f"and {len(failed) - MOST_FAILURES_SHOWN} more")
    return "\n  ".join(lines)
