"""A plain chart for the template to draw as SVG.

A pair's plots are drawn this way since importing matplotlib would take longer than all the rest
of its report.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gearcad.report.terms import MINUS

BLUE, ORANGE, GRAY, INK = "#1f5f99", "#c2571a", "#8a939c", "#1c2530"
DASHES = {"-": "none", "--": "7 4", "-.": "9 3 2 3", ":": "2 3"}
MOST_TICKS = 8

TAG = 9 - 8j
"""From a point to the middle of its tag."""


@dataclass(frozen=True)
class Series:
    """NaN parts a line or an area into pieces. `tags` label the points. "design" is ringed."""

    label: str
    x: ArrayLike
    y: ArrayLike
    color: str = BLUE
    kind: Literal["line", "area", "dots", "design"] = "line"
    style: str = "-"
    tags: Sequence[str] = ()

    @property
    def dash(self) -> str:
        return DASHES[self.style]


@dataclass(frozen=True)
class Chart:
    """A range that is None fits the series. `marks` are labelled lines across, at values of x."""

    title: str
    caption: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    marks: Sequence[tuple[float, str]] = ()

    left, top, right, bottom = 58, 20, 468, 286
    """The frame, in a drawing of 480 by 330."""

    @cached_property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        return (
            self.x_range or _fitted([series.x for series in self.series]),
            self.y_range or _fitted([series.y for series in self.series]),
        )

    def across(self, x: float) -> float:
        low, high = self.ranges[0]
        return round(self.left + (self.right - self.left) * (x - low) / (high - low), 1)

    def down(self, y: float) -> float:
        low, high = self.ranges[1]
        return round(self.bottom + (self.top - self.bottom) * (y - low) / (high - low), 1)

    @property
    def x_ticks(self) -> list[tuple[float, str]]:
        return [(self.across(value), text) for value, text in _ticks(*self.ranges[0])]

    @property
    def y_ticks(self) -> list[tuple[float, str]]:
        return [(self.down(value), text) for value, text in _ticks(*self.ranges[1])]

    def points(self, series: Series) -> list[tuple[float, float, str]]:
        """Place and tag of each point; a tag that could be taken for another's is left out."""
        x, y = _floats(series.x), _floats(series.y)
        places = [
            (complex(self.across(a), self.down(b)), tag)
            for a, b, tag in zip(x, y, series.tags or [""] * len(x), strict=True)
            if math.isfinite(a + b)
        ]
        points: list[tuple[float, float, str]] = []
        for at, tag in places:
            unclear = tag and (
                any(abs(at + TAG - other) < abs(TAG) for other, own in places if own != tag)
                or any(t and abs(at.real - p) < 14 and abs(at.imag - q) < 10 for p, q, t in points)
            )
            points.append((at.real, at.imag, "" if unclear else tag))
        return points

    def path(self, series: Series) -> str:
        steps, pen = [], "M"
        for x, y in zip(_floats(series.x), _floats(series.y), strict=True):
            if math.isfinite(x + y):
                steps.append(f"{pen}{self.across(x)} {self.down(y)}")
            pen = "L" if math.isfinite(x + y) else "M"
        return "".join(steps)


def round_step(least: float) -> float:
    """The next 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next((power * factor for factor in (1, 2, 5) if power * factor >= least), 10 * power)


def _floats(values: ArrayLike) -> list[float]:
    return list(np.asarray(values, dtype=float).ravel().tolist())


def _fitted(columns: Sequence[ArrayLike]) -> tuple[float, float]:
    values = [value for column in columns for value in _floats(column) if math.isfinite(value)]
    low, high = min(values, default=0.0), max(values, default=0.0)
    pad = max(0.06 * (high - low), 1e-3 * abs(high)) or 1.0
    return low - pad, high + pad


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    step = round_step((high - low) / MOST_TICKS)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    values = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(value, f"{value:.{decimals}f}".replace("-", MINUS)) for value in values]
