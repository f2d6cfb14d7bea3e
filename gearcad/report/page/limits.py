"""The limits of a design as tables, the tightest first."""

import math
from collections.abc import Sequence

from gearcad.display import Units
from gearcad.report.page.tables import MOST_UNFOLDED, TextRow, TextTable
from gearcad.report.terms import Term, texts, unit_label
from gearengine.arrays import finite
from gearengine.findings import Limit
from gearengine.gears.cylindrical.limits import UNDERCUT

HEADER = ("Limit", "Subject", "Value", "Bound", "Margin", "Unit", "Result")
TIGHTEST = 6


def tightest_limits(limits: Sequence[Limit], units: Units) -> TextTable:
    """A table with the worst case of some kinds of limit: all that are broken, then the closest."""
    worst = _worst_of_each_kind(limits)
    count = max(TIGHTEST, sum(not limit.met for limit in worst))
    return TextTable("Tightest limits", HEADER, [_row(x, units) for x in worst[:count]], 2)


def limit_tables(limits: Sequence[Limit], units: Units) -> list[TextTable]:
    """Every limit. A long list is folded, below the worst of each kind."""
    rows = [_row(limit, units) for limit in sorted(limits, key=_slack)]
    if len(rows) <= MOST_UNFOLDED:
        return [TextTable("", HEADER, rows, text_columns=2)] if rows else []
    worst = [_row(limit, units) for limit in _worst_of_each_kind(limits)]
    return [
        TextTable("The tightest of each kind", HEADER, worst, text_columns=2),
        TextTable(f"All {len(rows)} limits", HEADER, rows, text_columns=2, folded=True),
    ]


def _worst_of_each_kind(limits: Sequence[Limit]) -> list[Limit]:
    worst: dict[str, Limit] = {}
    for limit in sorted(limits, key=_slack):
        worst.setdefault(limit.name, limit)
    return list(worst.values())


def _slack(limit: Limit) -> tuple[bool, float]:
    """Whether it is met, and its margin over its bound; for a shift or a bound of 0, the margin."""
    scale = 1.0 if limit.name == UNDERCUT else abs(float(limit.bound)) or 1.0
    return limit.met, round(float(limit.margin) / scale, 9)


def _decimals(limit: Limit) -> int | None:
    """More than usual where a broken limit, or a probability, would look the same as its bound."""
    margin, bound = abs(float(limit.margin)), abs(float(limit.bound))
    if 0 < margin < 1e-3 * max(bound, 1.0) and (not limit.met or 0.99 <= bound < 1):
        return max(min(1 - math.floor(math.log10(margin)), 8), 0)
    return None


def _row(limit: Limit, units: Units) -> TextRow:
    numbers = [finite(number) for number in (limit.value, limit.bound, limit.margin)]
    value, bound, margin = texts(numbers, Term("", "", limit.unit, _decimals(limit)), units)
    bound, unit = ("≤ " if limit.upper else "≥ ") + bound, unit_label(limit.unit, units)
    outcome, style = ("met", "passed") if limit.met else ("broken", "failed")
    return TextRow([limit.name, limit.subject, value, bound, margin, unit, outcome], style)
