"""The checks of a build: the failed ones with their places, and all of them as tables."""

import cmath
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from gearcad.report.page.action import action_of
from gearcad.report.page.motion import motions_in
from gearcad.report.page.seats import pitch_point, position_engaging, shared_face, subjects_of
from gearcad.report.page.tables import Row, Table
from gearcad.report.page.terms import MINUS, plain_text, unit_label
from gearcad.report.units import Units
from gearcad.result.result import Result
from gearengine.assembly.model import Assembly

Check = Mapping[str, Any]

HEADER = ("Check", "Subject", "Engine", "Measured", "Difference", "Allowed", "Unit", "Result")
MOST_UNFOLDED = 70
KINDS = {
    r" while .+ slides$": " while sliding",
    r"^(overlap|.*gap|.*clearance) in .+$": r"\1 in each position",
    r"^tip clearance of .+$": "tip clearance",
    r" between .+$": "",
    r" (from|at) z = \S+": "",
}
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


def failures(result: Result, assembly: Assembly) -> list[Failure]:
    units = Units.of(result)
    return [
        Failure(_describe(check, units), _parts(check, assembly), *_place(check, result, assembly))
        for check in result["checks"]
        if not check["passed"]
    ]


def check_tables(result: Result) -> list[Table]:
    """Every check, the failed ones first. A long list is folded, below the worst of each kind."""
    units = Units.of(result)
    checks = sorted(result["checks"], key=lambda check: check["passed"])
    every = [_row(check, units) for check in checks]
    if len(checks) <= MOST_UNFOLDED:
        return [Table("", HEADER, every, text_columns=2)]
    kinds: dict[str, list[Check]] = {}
    for check in checks:
        kinds.setdefault(_kind(check["name"]), []).append(check)
    worst = [
        _row({**max(group, key=_severity), "name": f"{kind} ({len(group)})"}, units)
        for kind, group in kinds.items()
    ]
    return [
        Table("The worst of each kind, and how many there are", HEADER, worst, text_columns=2),
        Table(f"All {len(checks)} checks", HEADER, every, text_columns=2, folded=True),
    ]


def _kind(name: str) -> str:
    """A check's name without the gear, part, position or height that it mentions."""
    for pattern, kind in KINDS.items():
        name = re.sub(pattern, kind, name)
    return name


def _is_comparison(check: Check) -> bool:
    return "allowed" in check and None not in (check["expected"], check["measured"])


def _severity(check: Check) -> tuple[bool, float]:
    if isinstance(check["expected"], str) and isinstance(check["measured"], float):
        return not check["passed"], -check["measured"]  # a gap that must be open
    if not _is_comparison(check) or not check["allowed"]:
        return not check["passed"], 0.0
    return not check["passed"], abs(check["measured"] - check["expected"]) / check["allowed"]


def _values(check: Check, units: Units) -> list[str]:
    """Expected, measured, their difference, what is allowed, and the unit."""
    expected, measured = check["expected"], check["measured"]
    if not _is_comparison(check):
        unit = check.get("unit", "")
        found = "not measurable" if measured is None else plain_text(measured)
        if isinstance(measured, float):
            found = units.number(measured, unit, DECIMALS["mm"]).replace("-", MINUS)
        return [plain_text(expected), found, "", "", unit_label(unit, units)]
    unit = check["unit"].replace("mm3", "mm³")
    numbers = expected, measured, measured - expected, check["allowed"]
    decimals = DECIMALS.get(unit, 0 if all(n == round(n) for n in numbers) else 4)
    if unit in DECIMALS:
        while 0 < check["allowed"] < 10.0 ** (1 - decimals):
            decimals += 1
    if unit == "mm³" and units.inch:
        decimals += 4  # a cubic inch is 16,387 of them
    texts = [units.number(number, unit, decimals).replace("-", MINUS) for number in numbers]
    return [*texts, unit_label(unit, units)]


def _row(check: Check, units: Units) -> Row:
    outcome = "passed" if check["passed"] else "failed"
    return Row([check["name"], check["subject"], *_values(check, units), outcome], outcome)


def _describe(check: Check, units: Units) -> str:
    expected, measured, _, allowed, unit = _values(check, units)
    unit = f" {unit}" if unit else ""
    text = f"{check['subject']}: {check['name']} is {measured}{unit}; expected {expected}"
    return f"{text} ± {allowed}{unit}" if check.get("allowed") and allowed else text + unit


def _parts(check: Check, assembly: Assembly) -> list[str]:
    names = set(check["subject"].split(" and "))
    names |= {p.name for gear in names & set(assembly.gears) for p in assembly.carriers(gear)}
    return [p.name for p in assembly.placements if names & {p.name, p.part}]


def _place(
    check: Check, result: Result, assembly: Assembly
) -> tuple[int, Sequence[float] | None, float]:
    """Position, location and turns. A mesh's check that tells no place is at the pitch point."""
    location = check.get("location")
    for index, position in enumerate(assembly.positions):
        if check["name"].endswith(f" in {position.name}"):
            return index, location, 0.0
    for index, mesh in enumerate(result["meshes"]):
        if seats := subjects_of(assembly, index).get(check["subject"]):
            if not location and (action := action_of(result, mesh)):
                point = pitch_point(*seats, action)
                location = point.real, point.imag, sum(shared_face(*seats)) / 2
            engaging, turns = position_engaging(assembly, index), 0.0
            if location and "turned" in check:
                motions = motions_in(result, assembly, assembly.positions[engaging])
                motion = motions[seats[0].placement.name]
                turns = check["turned"] / 360 / (motion.spin - motion.orbit)
                point = complex(*location[:2]) * cmath.rect(1, math.tau * motion.orbit * turns)
                location = [point.real, point.imag, location[2]]
            return engaging, location, turns
    return assembly.shown, location, 0.0
