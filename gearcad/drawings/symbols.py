"""Tolerance frames (ISO 1101), datums (ISO 5459) and surface finish (ISO 1302), on paper.

A label is a sketch that starts at the origin, where its leader ends, and runs to the right.
"""

import cmath
import math
from typing import Literal, NamedTuple, TypeAlias

from gearcad.drawings.sketch import CAPITAL, FINE, SIZE, SOLID, THIN_OPAQUE, Sketch, text_width
from gearcad.drawings.view import DIAMETER, View

LIFT = 1.0
"""From a line up to its text."""

BOX = 6.0
"""The height of a frame, and the side of a datum's box."""

TAIL = 1.5
DATUM_STEM = 4.0

Characteristic: TypeAlias = Literal[
    "runout",
    "total runout",
    "flatness",
    "cylindricity",
    "coaxiality",
    "angularity",
    "parallelism",
    "perpendicularity",
    "position",
    "symmetry",
]

STROKES: dict[Characteristic, tuple[tuple[complex, ...], ...]] = {
    "runout": ((-1.2 - 2j, 1.2 + 2j),),
    "total runout": ((-0.1 + 2j, -2.1 - 2j, -2j, 2 + 2j),),
    "flatness": ((-2.3 - 1.2j, 1 - 1.2j, 2.3 + 1.2j, -1 + 1.2j, -2.3 - 1.2j),),
    "coaxiality": (),
    "angularity": ((2 - 1.6j, -2 - 1.6j, 1.6 + 1.6j),),
    "cylindricity": ((-2.4 - 1.3j, -0.5 + 2j), (0.5 - 2j, 2.4 + 1.3j)),
    "parallelism": ((-1.9 - 2j, 0.1 + 2j), (-0.1 - 2j, 1.9 + 2j)),
    "perpendicularity": ((-2 - 1.8j, 2 - 1.8j), (-1.8j, 2j)),
    "position": ((-2.2, 2.2), (-2.2j, 2.2j)),
    "symmetry": ((-2.2, 2.2), (-1.2 + 1.2j, 1.2 + 1.2j), (-1.2 - 1.2j, 1.2 - 1.2j)),
}
ARROWS: dict[Characteristic, tuple[tuple[complex, complex], ...]] = {
    "runout": ((1.2 + 2j, 1.2 + 2j),),
    "total runout": ((-0.1 + 2j, 1 + 2j), (2 + 2j, 1 + 2j)),
}
"""The tip and the direction of each arrowhead."""

CIRCLES = {"cylindricity": (1.35,), "position": (1.35,), "coaxiality": (1.1, 2.0)}


class Tolerance(NamedTuple):
    """A geometric tolerance: the width of its zone in mm, its datums in order, and whether
    that zone is a cylinder.
    """

    characteristic: Characteristic
    zone: float
    datums: tuple[str, ...] = ()
    is_cylinder: bool = False


def arrowhead(
    sketch: Sketch, tip: complex, direction: complex, length: float, flare: float
) -> None:
    """Draw a filled triangle that points along `direction`; `flare` is half its base per length."""
    back = -length * direction / abs(direction)
    sketch.polygon([tip, tip + back * (1 + flare * 1j), tip + back * (1 - flare * 1j)], SOLID)


def words(text: str, finish: str = "") -> Sketch:
    """A label of text on a line, and after it the symbol of a machined surface with a `finish`."""
    label, end = Sketch(), text_width(text) + 1
    label.text(0.5 + 1j * LIFT, text, anchor=0.0)
    if finish:
        tip, slope = end + 3, cmath.rect(1, math.pi / 3)
        left, right, top = tip - 3 * slope.conjugate(), tip + 3 * slope, tip + 6.4 * slope
        label.line([right, left, tip, top, top + text_width(finish, 3.0) + 1], FINE)
        label.text(top + 0.5 - 3j, finish, size=3.0, anchor=0.0)
        end = tip + 2
    label.line([0, end])
    return label


def frame(view: View, tolerance: Tolerance, remark: str = "", *, leftward: bool = False) -> Sketch:
    """A label that is a tolerance frame, with a remark after it; or one that runs to the left."""
    label, kind = Sketch(), tolerance.characteristic
    zone = (DIAMETER if tolerance.is_cylinder else "") + view.length(tolerance.zone)
    cells = [
        (text, max(BOX + 0.5, text_width(text) + 2.4)) for text in ("", zone, *tolerance.datums)
    ]
    x = -TAIL - sum(width for _, width in cells) if leftward else TAIL
    center = x + cells[0][1] / 2
    label.line([0, -TAIL if leftward else TAIL])
    for text, width in cells:
        _boxed(label, x + width / 2, width, text)
        x += width
    for stroke in STROKES[kind]:
        label.line([center + point for point in stroke], FINE)
    for tip, direction in ARROWS.get(kind, ()):
        arrowhead(label, center + tip, direction, 1.8, 0.25)
    for radius in CIRCLES.get(kind, ()):
        label.circle(center, radius, FINE)
    label.text(x + 1 - 0.5j * CAPITAL * SIZE, remark, anchor=0.0)
    return label


def datum(
    sketch: Sketch, foot: complex, outward: complex, letter: str, stem: float = DATUM_STEM
) -> None:
    """Draw a datum's triangle on `foot`, and its letter a `stem` away in a direction of size 1."""
    arrowhead(sketch, foot + 2.4 * outward, outward, 2.4, 0.58)
    sketch.line([foot, foot + stem * outward])
    _boxed(sketch, foot + (stem + BOX / 2) * outward, BOX, letter)


def _boxed(sketch: Sketch, center: complex, width: float, text: str) -> None:
    half = complex(width, BOX) / 2
    sketch.box(center - half, center + half, THIN_OPAQUE)
    sketch.text(center - 0.5j * CAPITAL * SIZE, text)
