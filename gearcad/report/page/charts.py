"""The charts of a mesh and of a search."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from gearcad.display import Units
from gearcad.report.page.action import Action
from gearcad.report.page.chart import GRAY, INK, ORANGE, Chart, Series
from gearcad.report.terms import term_of, unit_label

Entry = Mapping[str, Any]

STEEPEST = 12.0
"""Specific sliding grows without bound toward a base circle; the chart stops here."""

MOST_NUMBERED = 25
BAND = "#8a939c26"


def sliding_chart(colors: Mapping[str, str], action: Action, units: Units) -> Chart:
    """`colors` has the driver and its mate, by name."""
    places = np.linspace(action.start, action.end, 81)
    with np.errstate(all="ignore"):
        curves = [np.clip(v, -2 * STEEPEST, 2 * STEEPEST) for v in action.specific_sliding(places)]
    low = 1.08 * max(min(float(np.nanmin(curves)), -0.2), -STEEPEST)
    high = min(max(float(np.nanmax(curves)), 0.2), STEEPEST) - 0.08 * low
    series = [
        Series(name, units.convert(places, "mm"), curve, color)
        for (name, color), curve in zip(colors.items(), curves, strict=True)
    ]
    first = max(action.end - action.base_pitch, action.start)
    last = min(action.start + action.base_pitch, action.end)
    if last - first > 1e-6 * action.base_pitch:
        across = units.convert([first, last, last, first], "mm")
        series.insert(
            0, Series("one pair in contact", across, [low, low, high, high], BAND, "area")
        )
    marks = {"A": action.start, "E": action.end} | (
        {"C": 0.0} if action.start < 0 < action.end else {}
    )
    return Chart(
        "Sliding along the path of contact",
        "Contact starts at A, near the driver's root, and ends at E. C is the pitch point.",
        f"distance from the pitch point, {units.label('mm')}",
        "specific sliding",
        series,
        y_range=(low, high),
        marks=[(units.convert(place, "mm"), name) for name, place in marks.items()],
    )


def convergence_chart(optimization: Entry) -> Chart:
    record = optimization["convergence"]
    values = np.array(record["values"], dtype=float)
    within = np.array(record["violations"], dtype=float) == 0
    steps = np.arange(len(values))
    best = np.repeat(np.where(within, values, np.nan), 2)[:-1]
    series = [Series("best so far", np.repeat(steps, 2)[1:], best)]
    if not within.all():
        series.append(Series("breaks a limit", steps[~within], values[~within], ORANGE, "dots"))
    series.append(Series("after the local finish", steps[-1:], values[-1:], INK, "design"))
    return Chart(
        "Convergence",
        f"The goal {optimization['goal']}, by {optimization['method']} with seed "
        f"{optimization['seed']}. The objective is: {record['objective']}.",
        "iteration",
        "objective",
        series,
    )


def pareto_charts(
    rows: Sequence[Entry], chosen: Entry, panels: Sequence[tuple[str, str]], units: Units
) -> Iterator[Chart]:
    """One for each pair of keys. Points are numbered in the order of the table."""

    def column(key: str, entries: Sequence[Entry]) -> Any:
        unit = term_of(key).unit
        values = np.array([entry[key] for entry in entries], dtype=float)
        return 100 * values if unit == "fraction" else units.convert(values, unit)

    def label(key: str) -> str:
        term = term_of(key)
        return f"{term.label.lower()}, {unit_label(term.unit, units)}".removesuffix(", ")

    tags = [str(n) for n in range(1, len(rows) + 1)] if len(rows) <= MOST_NUMBERED else []
    for x, y in panels:
        yield Chart(
            f"Pareto set: {term_of(y).label.lower()} against {term_of(x).label.lower()}",
            "No design here is beaten by another on every count. Numbers are rows of the table.",
            label(x),
            label(y),
            [
                Series("alternatives", column(x, rows), column(y, rows), GRAY, "dots", tags=tags),
                Series("this design", column(x, [chosen]), column(y, [chosen]), INK, "design"),
            ],
        )
