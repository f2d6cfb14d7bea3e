"""Dimension lines and leaders after ISO 129-1, on paper. Their text is given."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from gearcad.drawings.sketch import CHAIN, SIZE, SOLID, THIN, THIN_OPAQUE, Sketch, text_width
from gearcad.drawings.symbols import LIFT, arrowhead, words

ARROW = 3.0
FIRST = 11.0
"""From a part to its nearest dimension line."""

STEP = 7.5
"""From one dimension line to the next."""

OVERSHOOT = 1.5

JOG = 7.0
"""The length over which an extension line steps aside to reach its text."""

LEAN = 1.8
"""How far the leader of an inner corner steps aside from it."""

Callout = tuple[complex, str]
"""A point on a part, and what is said about it."""


class Label(NamedTuple):
    """A label of `symbols`, and the first points of its leader, from the arrowhead on.

    The leader of a diameter is its dimension line: it starts `across` the x axis.
    """

    leader: tuple[complex, ...]
    content: Sketch
    across: bool = False


def arrow(sketch: Sketch, tip: complex, direction: complex, length: float = ARROW) -> None:
    """Draw a filled arrowhead that points along `direction`."""
    arrowhead(sketch, tip, direction, length, 0.15)


def center_line(sketch: Sketch, start: complex, end: complex) -> None:
    """Draw a chain line that runs a little past both points."""
    beyond = 3 * (end - start) / abs(end - start)
    sketch.line([start - beyond, end + beyond], CHAIN)


def center_cross(sketch: Sketch, center: complex, radius: float) -> None:
    """Draw the two center lines of a circle."""
    for reach in (radius, 1j * radius):
        center_line(sketch, center - reach, center + reach)


def horizontal(sketch: Sketch, a: complex, b: complex, y: float, text: str) -> None:
    """Dimension the distance from `a` to `b` at height `y`. Text too long for it goes past `a`."""
    _dimension(sketch, (a, b), (complex(a.real, y), complex(b.real, y)), text, 1)


def vertical(sketch: Sketch, a: complex, b: complex, x: float, text: str) -> None:
    """Dimension the rise from `a` to `b`, on a line at `x`. Text too long for it goes past `a`."""
    _dimension(sketch, (a, b), (complex(x, a.imag), complex(x, b.imag)), text, 1j)


def _dimension(
    sketch: Sketch, features: Sequence[complex], ends: Sequence[complex], text: str, along: complex
) -> None:
    for feature, end in zip(features, ends, strict=True):
        if abs(end - feature) > 0.1:
            sketch.line([feature, end + OVERSHOOT * (end - feature) / abs(end - feature)])
    first, last = ends
    span, width = abs(last - first), text_width(text)
    forward = (last - first) / span if span else along
    inside = span > 2.5 * ARROW
    arrow(sketch, first, -forward if inside else forward)
    arrow(sketch, last, forward if inside else -forward)
    before = after = 0.0 if inside else 1.6 * ARROW
    middle = (first + last) / 2
    if span < width + 2:
        before = max(before, 2.0) + width
        middle = first - forward * (before - width / 2)
    sketch.line([first - before * forward, last + after * forward])
    sketch.text(middle + 1j * along * LIFT, text, vertical=along == 1j, masked=True)


def running(
    sketch: Sketch,
    origin: complex,
    lengths: Sequence[Callout],
    y: float,
    labels: Sequence[Label] = (),
) -> None:
    """Dimension distances from one origin on a single line at `y`; `lengths` run left to right.

    The `labels`, which run to the left, stand upright in the row of their numbers.
    """
    sketch.line([complex(origin.real, y), complex(lengths[-1][0].real, y)])
    sketch.circle(complex(origin.real, y), 1.0, THIN)
    previous = origin.real
    row: list[tuple[Sequence[complex], Sketch]] = []
    for point, text in [(origin, "0"), *lengths]:
        if (room := point.real - previous) > ARROW:
            arrow(sketch, complex(point.real, y), 1)
        elif room > 0:
            sketch.circle(complex(point.real, y), 0.4, SOLID)
        previous, number = point.real, Sketch()
        number.line([0, -1])
        number.text(-2 - 0.36j * SIZE, text, anchor=1.0)
        row.append(((point,), number.upright()))
    for label in labels:
        _leader_arrow(sketch, label, -1j)
        row.append((label.leader, label.content.upright()))
    _row(sketch, row, y - 2, -JOG, 1.1)


def ordinates(
    sketch: Sketch,
    origin: complex,
    marks: Sequence[Callout],
    corner: complex,
    way: complex,
    name: str,
) -> None:
    """Dimension a coordinate from an origin, on a line through the lower left `corner`.

    The coordinate has a `name`, and grows in the direction `way`, which is level or upright.
    """
    along, outward = (1, -1j) if way.real else (1j, -1)

    def foot(point: complex) -> complex:
        return corner + along * ((point - corner) / along).real

    row = sorted([(origin, f"{name} 0"), *marks], key=lambda mark: (mark[0] / along).real)
    places = [((point - corner) / along).real for point, _ in row]
    sketch.line([foot(row[0][0]), foot(row[-1][0])])
    for (point, text), place in zip(row, spread(places, [SIZE + 0.6] * len(row)), strict=True):
        end = corner + along * place + JOG * outward
        sketch.line([point, foot(point) + 1.5 * outward, end - outward, end])
        baseline = end + outward + 0.36 * SIZE * (1 if way.real else -1j)
        sketch.text(baseline, text, anchor=1.0, vertical=bool(way.real))
        away = foot(point) - foot(origin)
        if point is origin:
            sketch.circle(foot(point), 1.0, THIN_OPAQUE)
        elif sum(abs(foot(point) - foot(other)) < ARROW for other, _ in row) > 1:
            sketch.circle(foot(point), 0.4, SOLID)
        else:
            arrow(sketch, foot(point), away)


def labels_above(
    sketch: Sketch, labels: Sequence[Label], y: float, *, upright: bool = False
) -> None:
    """Draw labels in a row above `y`. Each leader rises straight to `y`, and there steps aside."""
    row = []
    for label in labels:
        _leader_arrow(sketch, label, 1j)
        leader = (label.leader[0].conjugate(),) if label.across else label.leader
        row.append((leader, label.content.upright() if upright else label.content))
    _row(sketch, row, y, JOG, 1.6 if upright else 4.0, tail=0.0 if upright else 4.0)


def corner_label(point: complex, side: int, text: str) -> Label:
    """The label of an inner corner that opens to the right if `side` is 1, and else to the left."""
    return Label((point, point + LEAN * complex(side, 2)), words(text))


def _leader_arrow(sketch: Sketch, label: Label, onward: complex) -> None:
    tip, *rest = label.leader
    if label.across:
        length = min(ARROW, 0.8 * tip.imag)
        arrow(sketch, tip, 1j, length)
        arrow(sketch, tip.conjugate(), -1j, length)
    else:
        arrow(sketch, tip, tip - rest[0] if rest else -onward)


def _row(
    sketch: Sketch,
    row: Sequence[tuple[Sequence[complex], Sketch]],
    y: float,
    jog: float,
    gap: float,
    tail: float = 0.0,
) -> None:
    """Draw sketches side by side beyond `y`, each with a line from its points to its origin."""
    row = sorted(row, key=lambda entry: entry[0][-1].real)
    middles = [(content.left + content.right) / 2 for _, content in row]
    wanted = [points[-1].real + middle for (points, _), middle in zip(row, middles, strict=True)]
    places = spread(wanted, [content.width + gap for _, content in row])
    for (points, content), middle, x in zip(row, middles, places, strict=True):
        knee, foot = points[-1], complex(x - middle, y + jog)
        turn = complex(knee.real, max(y, knee.imag) if jog > 0 else y)
        sketch.line([*points, turn, foot, foot + 1j * tail])
        sketch.add(content, foot + 1j * tail)


def spread(wanted: Sequence[float], sizes: Sequence[float]) -> list[float]:
    """Centers in the same order, as near those wanted as they can be without overlap."""
    if not wanted:
        return []
    packed = np.array(list(accumulate(sizes))) - np.array(sizes) / 2
    return list((isotonic_regression(np.array(wanted) - packed).x + packed).tolist())
