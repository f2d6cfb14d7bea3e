"""The limits of a design, the tightest first."""

import math
from collections.abc import Mapping
from typing import Any

from gearcad.display import Units
from gearcad.report.page.tables import MOST_UNFOLDED, Row, Table
from gearcad.report.terms import Term, texts, unit_label
from gearcad.storage.result import Result
from gearengine.gears.cylindrical.limits import UNDERCUT

Limit = Mapping[str, Any]

HEADER = ("Limit", "Subject", "Value", "Bound", "Margin", "Unit", "Result")
TIGHTEST = 6


def tightest_limits(result: Result) -> Table | None:
    """Of each kind of limit its worst case: all that are broken, and then the closest."""
    worst = _worst_of_each_kind(result)
    count = max(TIGHTEST, sum(not limit["met"] for limit in worst))
    rows = [_row(limit, Units.of(result)) for limit in worst[:count]]
    return Table("Tightest limits", HEADER, rows, text_columns=2) if rows else None


def all_limits(result: Result) -> list[Table]:
    """A long list is folded, below the worst of each kind."""
    units = Units.of(result)
    rows = [_row(limit, units) for limit in _by_margin(result)]
    if len(rows) <= MOST_UNFOLDED:
        return [Table("", HEADER, rows, text_columns=2)] if rows else []
    worst = [_row(limit, units) for limit in _worst_of_each_kind(result)]
    return [
        Table("The tightest of each kind", HEADER, worst, text_columns=2),
        Table(f"All {len(rows)} limits", HEADER, rows, text_columns=2, folded=True),
    ]


def _worst_of_each_kind(result: Result) -> list[Limit]:
    worst: dict[str, Limit] = {}
    for limit in _by_margin(result):
        worst.setdefault(limit["name"], limit)
    return list(worst.values())


def _by_margin(result: Result) -> list[Limit]:
    return sorted(result.get("limits", ()), key=lambda limit: (limit["met"], _slack(limit)))


def _slack(limit: Limit) -> float:
    """The margin as a share of the bound; in its own unit, for a shift or a bound of zero."""
    if limit["margin"] is None or limit["bound"] is None:
        return math.inf if limit["met"] else -math.inf
    scale = 1.0 if limit["name"] == UNDERCUT else abs(limit["bound"]) or 1.0
    return float(round(limit["margin"] / scale, 9))


def _decimals(limit: Limit) -> int | None:
    """More than usual where a broken limit, or a probability, would look the same as its bound."""
    margin, bound = abs(limit["margin"] or 0.0), abs(limit["bound"] or 0.0)
    if 0 < margin < 1e-3 * max(bound, 1.0) and (not limit["met"] or 0.99 <= bound < 1):
        return max(min(1 - math.floor(math.log10(margin)), 8), 0)
    return None


def _row(limit: Limit, units: Units) -> Row:
    numbers = [limit["value"], limit["bound"], limit["margin"]]
    value, bound, margin = texts(numbers, Term("", "", limit["unit"], _decimals(limit)), units)
    bound = ("≤ " if limit["upper"] else "≥ ") + bound
    cells = [
        limit["name"],
        limit["subject"],
        value,
        bound,
        margin,
        unit_label(limit["unit"], units),
    ]
    return Row(
        [*cells, "met" if limit["met"] else "broken"], "passed" if limit["met"] else "failed"
    )
