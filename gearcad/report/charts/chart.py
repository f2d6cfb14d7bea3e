"""A chart, and where its parts go in the SVG of `templates/chart.html`. Places are in pixels."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from contourpy import contour_generator
from numpy.typing import ArrayLike

from gearcad.report.terms import MINUS
from gearengine.arrays import Floats

BLUE, ORANGE, RED, GRAY, INK = "#1f5f99", "#c2571a", "#b3261e", "#8a939c", "#1c2530"
RAMP = ((238, 210, 70), (110, 196, 140), (40, 145, 175), (35, 75, 155), (30, 15, 75))
MARKERS = {
    "dot": "m-2 0a2 2 0 0 0 4 0a2 2 0 0 0-4 0",
    "design": "m-5 0a5 5 0 0 0 10 0a5 5 0 0 0-10 0",
    "ring": "m-7 0a7 7 0 0 0 14 0a7 7 0 0 0-14 0",
    "cross": "m-3-3l6 6m0-6l-6 6",
    "triangle": "m0-3l3 6h-6z",
    "dash": "m-7 0h14",
}
MOST_TICKS = 10
LETTER = 6.8
"""The width of a digit, which few letters exceed."""

Tick: TypeAlias = tuple[float, str]


@dataclass(frozen=True)
class Series:
    """Points, drawn as an "area", as one of the `MARKERS`, or as a line.

    A line is "solid", "dashed", "dash-dot" or "dotted". NaN parts a line or an area into pieces.
    A series with no label is left out of the legend.
    """

    label: str
    x: ArrayLike
    y: ArrayLike
    color: str = BLUE
    style: str = "solid"
    width: float = 1.7

    @property
    def marker(self) -> str:
        """The path that is drawn at each point; empty for a line or an area."""
        return MARKERS.get(self.style, "")


@dataclass(frozen=True)
class Label:
    """Text at a point. One that is "near" goes to a corner that no other point is nearer to."""

    x: float
    y: float
    text: str
    side: Literal["left", "right", "on", "near"] = "near"
    color: str = INK


@dataclass(frozen=True)
class Axis:
    """One scale of a chart. With no `ticks` it has round ones.

    With no `span` it fits the series; a logarithmic one needs a span.
    """

    label: str = ""
    span: tuple[float, float] | None = None
    ticks: Sequence[Tick] | None = None
    logarithmic: bool = False

    def fitted(self, columns: Sequence[ArrayLike]) -> "Axis":
        """The same with a span and ticks, for these values."""
        low, high = self.span or _span_of(np.concatenate([_floats(c) for c in columns]))
        if (ticks := self.ticks) is None:
            ticks = _log_ticks(low, high) if self.logarithmic else _ticks(low, high)
        return replace(self, span=(low, high), ticks=ticks)

    def share(self, values: ArrayLike) -> Floats:
        """How far along the span the values are, from 0 to 1."""
        numbers = np.append(_floats(self.span or ()), _floats(values))
        low, high, *places = np.log(numbers) if self.logarithmic else numbers
        return (np.array(places) - low) / (high - low)

    @property
    def tick_width(self) -> float:
        """The room that the longest tick's text takes."""
        return LETTER * max((len(text) for _, text in self.ticks or ()), default=0)


@dataclass(frozen=True)
class Chart:
    """Series on two axes. `marks` are labelled lines across, at values of x.

    `size` is that of the frame, without the ticks and labels around it.
    """

    title: str
    x: Axis
    y: Axis
    series: Sequence[Series]
    caption: str = ""
    labels: Sequence[Label] = ()
    marks: Sequence[Tick] = ()
    size: tuple[float, float] = (410, 266)

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        """Both axes, fitted to the series."""
        across = self.x.fitted([series.x for series in self.series])
        return across, self.y.fitted([series.y for series in self.series])

    @property
    def is_crowded(self) -> bool:
        """Whether the ticks of x must stand upright to fit."""
        across, share = self.axes[0], 0.75 if self.x.ticks else 0.95
        return across.tick_width * len(across.ticks or ()) > share * self.size[0]

    @cached_property
    def corner(self) -> tuple[float, float]:
        """The frame's upper left."""
        ticks = self.axes[1].tick_width
        return round(max(ticks + 28, 58) if ticks else 12), 20 if self.marks else 8

    @property
    def outer_size(self) -> tuple[float, float]:
        """The width and height of the whole drawing."""
        (left, top), (width, height), ticks = self.corner, self.size, self.axes[0].tick_width
        below = ticks + 32 if self.is_crowded else 44 if ticks else 22
        return left + width + 14, round(top + height + below)

    def across(self, x: ArrayLike) -> list[float]:
        """The places of values of x, from the left."""
        return list((self.corner[0] + self.size[0] * self.axes[0].share(x)).round(1).tolist())

    def down(self, y: ArrayLike) -> list[float]:
        """The places of values of y, from the top."""
        return list((self.corner[1] + self.size[1] * (1 - self.axes[1].share(y))).round(1).tolist())

    def path(self, series: Series) -> str:
        """A series as the data of one SVG path."""
        steps, pen, marker = [], "M", series.marker
        for x, y in zip(self.across(series.x), self.down(series.y), strict=True):
            if is_point := math.isfinite(x + y):
                steps.append(f"{pen}{x:g} {y:g}{marker}")
            pen = "L" if is_point and not marker else "M"
        return "".join(steps)

    def placed_labels(self) -> Iterator[tuple[Label, complex]]:
        """Each label with the middle of its text, as x + iy. One with no room is left out."""
        points = [complex(*self.across(label.x), *self.down(label.y)) for label in self.labels]
        taken: list[complex] = []
        for label, point in zip(self.labels, points, strict=True):
            aside = LETTER * len(label.text) / 2 + 5
            if label.side != "near":
                yield label, point + {"left": -aside, "right": aside, "on": 0}[label.side]
                continue
            for at in (point + complex(x, y) for y in (-9, 9) for x in (aside, -aside)):
                is_nearest = all(abs(at - other) >= abs(at - point) for other in points)
                if is_nearest and all(abs(at - other) > 2 * aside - 8 for other in taken):
                    taken.append(at)
                    yield label, at
                    break


def segments(starts: ArrayLike, ends: ArrayLike) -> Floats:
    """The x or the y of a series of separate straight lines, such as bars or rays."""
    return np.column_stack(np.broadcast_arrays(starts, ends, np.nan)).ravel()


def joined(pieces: Iterable[Floats]) -> tuple[Floats, Floats]:
    """The x and the y of a series of separate pieces, each of shape (n, 2)."""
    gap = np.full((1, 2), np.nan)
    x, y = np.vstack([gap, *(np.vstack([piece, gap]) for piece in pieces)])[1:].T
    return x, y


def filled_contours(x: Floats, y: Floats, values: Floats, ends: tuple[float, float]) -> Floats:
    """The x and the y, as two rows, of an area: where values on a grid lie between two ends."""
    outlines, offsets, *_ = contour_generator(x, y, values).filled(*ends)
    loops = (
        loop
        for outline, starts in zip(outlines, offsets, strict=True)
        for loop in np.split(np.asarray(outline), np.asarray(starts)[1:-1])
    )
    return np.array(joined(loops))


def round_step(least: float) -> float:
    """The next 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(least))
    return next((power * factor for factor in (1, 2, 5) if power * factor >= least), 10 * power)


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=float).ravel()


def _span_of(values: Floats) -> tuple[float, float]:
    finite = values[np.isfinite(values)].tolist()
    low, high = min(finite, default=0.0), max(finite, default=0.0)
    pad = max(0.06 * (high - low), 1e-3 * abs(high)) or 1.0
    return low - pad, high + pad


def _ticks(low: float, high: float) -> list[Tick]:
    step = round_step((high - low) / MOST_TICKS)
    decimals = max(-math.floor(math.log10(step) + 1e-9), 0)
    values = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(value, f"{value:.{decimals}f}".replace("-", MINUS)) for value in values]


def _log_ticks(low: float, high: float) -> list[Tick]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    values = (factor * 10.0**power for power in powers for factor in (1, 2, 5))
    return [(value, f"{value:g}") for value in values if low <= value <= high]


def ramp_colors(count: int) -> list[str]:
    """`count` colors for rising values, from light to dark."""
    stops = np.linspace(0, len(RAMP) - 1, count)
    channels = [np.interp(stops, range(len(RAMP)), one) for one in zip(*RAMP, strict=True)]
    return ["#" + bytes(map(round, color)).hex() for color in zip(*channels, strict=True)]
