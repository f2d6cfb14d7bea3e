"""The checks of a build: the failed ones with their places, and all of them as tables."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gearcad.checks.record import Check
from gearcad.display import Units
from gearcad.report.page.action import action_of
from gearcad.report.page.motion import motions_in
from gearcad.report.page.seats import pitch_point, seats_of, shared_face
from gearcad.report.page.tables import Row, Table
from gearcad.report.terms import MINUS, plain_text, unit_label
from gearcad.storage.result import Result
from gearengine.design import Design

HEADER = ("Check", "Subject", "Engine", "Measured", "Difference", "Allowed", "Unit", "Result")
MOST_UNFOLDED = 70
DECIMALS = {"mm": 4, "mm³": 0, "degrees": 4}


@dataclass(frozen=True)
class Failure:
    """`position` indexes the one in which to show it; `parts` are the placements concerned.

    It shows at `location` once the input has made `turns`.
    """

    text: str
    parts: list[str]
    position: int
    location: Sequence[float] | None
    turns: float


def failures(result: Result, design: Design) -> list[Failure]:
    units, machine = Units.of(result), design.modelled
    return [
        Failure(
            _describe(check, units),
            [p.name for p in machine.placements if {p.name, p.part} & set(check.subjects)],
            *_place(check, result, design),
        )
        for check in _checks(result)
        if not check.passed
    ]


def check_tables(result: Result) -> list[Table]:
    """Every check, the failed ones first. A long list is folded, below the worst of each kind."""
    units = Units.of(result)
    checks = sorted(_checks(result), key=lambda check: check.passed)
    every = [_row(check, units) for check in checks]
    if len(checks) <= MOST_UNFOLDED:
        return [Table("", HEADER, every, text_columns=2)]
    kinds: dict[str, list[Check]] = {}
    for check in checks:
        kinds.setdefault(check.code, []).append(check)
    worst = [
        _row(replace(max(group, key=_severity), name=f"{_title(group)} ({len(group)})"), units)
        for group in kinds.values()
    ]
    return [
        Table("The worst of each kind, and how many there are", HEADER, worst, text_columns=2),
        Table(f"All {len(checks)} checks", HEADER, every, text_columns=2, folded=True),
    ]


def _checks(result: Result) -> list[Check]:
    return [Check(**entry) for entry in result["checks"]]


def _title(group: list[Check]) -> str:
    """The name that checks of one kind share, or else their code in words."""
    first = group[0]
    return first.name if all(c.name == first.name for c in group) else first.code.replace("-", " ")


def _severity(check: Check) -> tuple[bool, float]:
    if isinstance(check.expected, str) and isinstance(check.measured, float):
        return not check.passed, -check.measured  # a gap that must be open
    return not check.passed, abs(check.difference or 0.0) / (check.allowed or math.inf)


def _values(check: Check, units: Units) -> list[str]:
    """Expected, measured, their difference, what is allowed, and the unit."""
    expected, measured, unit = check.expected, check.measured, check.unit or ""
    if check.difference is None or check.allowed is None:
        found = "not measurable" if measured is None else plain_text(measured)
        if isinstance(measured, float):
            found = units.number(measured, unit, DECIMALS["mm"]).replace("-", MINUS)
        return [plain_text(expected), found, "", "", unit_label(unit, units)]
    unit = unit.replace("mm3", "mm³")
    numbers = float(expected), float(measured or 0), check.difference, check.allowed
    decimals = DECIMALS.get(unit, 0 if all(n == round(n) for n in numbers) else 4)
    if unit in DECIMALS:
        while 0 < check.allowed < 10.0 ** (1 - decimals):
            decimals += 1
    if unit == "mm³" and units.inch:
        decimals += 4  # a cubic inch is 16,387 of them
    texts = [units.number(number, unit, decimals).replace("-", MINUS) for number in numbers]
    return [*texts, unit_label(unit, units)]


def _row(check: Check, units: Units) -> Row:
    outcome = "passed" if check.passed else "failed"
    return Row([check.name, check.subject, *_values(check, units), outcome], outcome)


def _describe(check: Check, units: Units) -> str:
    expected, measured, _, allowed, unit = _values(check, units)
    unit = f" {unit}" if unit else ""
    text = f"{check.subject}: {check.name} is {measured}{unit}; expected {expected}"
    return f"{text} ± {allowed}{unit}" if check.allowed and allowed else text + unit


def _place(
    check: Check, result: Result, design: Design
) -> tuple[int, Sequence[float] | None, float]:
    """Position, location and turns. A mesh's check that tells no place is at the pitch point."""
    machine = design.modelled
    shown, location = machine.shown if check.position is None else check.position, check.location
    if check.mesh is None:
        return shown, location, 0.0
    mesh, position, turns = result["meshes"][check.mesh], machine.positions[shown], 0.0
    first, second = (
        next(seat for seat in seats_of(machine, gear, position) if seat.placement.name == name)
        for gear, name in zip(mesh["gears"], check.subjects, strict=True)
    )
    if not location and (action := action_of(result, mesh)):
        point = pitch_point(first, second, action)
        location = point.real, point.imag, sum(shared_face(first, second)) / 2
    if location and check.turned is not None:
        motion = motions_in(machine, design.load_cases[shown])[first.placement.name]
        turns = check.turned / 360 / (motion.spin - motion.orbit)
        point = complex(*location[:2]) * cmath.rect(1, math.tau * motion.orbit * turns)
        location = point.real, point.imag, location[2]
    return shown, location, turns
