"""Lines and text that know their extent. Points are x + iy, in mm on paper, with y upward."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal, NamedTuple, TypeAlias
from unicodedata import category, east_asian_width

import numpy as np
import shapely
from reportlab.pdfbase.pdfmetrics import stringWidth

from gearcad.solids.contours import Contour

SIZE = 3.5
CAPITAL = 0.72
"""The height of a capital letter, in font sizes."""

SUBSCRIPT, SUBSCRIPT_DROP = 0.75, 0.2
"""A subscript's size, and how far it stands below the line, in font sizes."""


def helvetica(bold: bool) -> str:
    """The PDF name of the font."""
    return "Helvetica-Bold" if bold else "Helvetica"


def has_known_width(text: str) -> bool:
    """Whether Helvetica, and so Arial, has all letters of the text."""
    return text.isascii() or all(
        c.encode("cp1252", "ignore") or c == "\N{MINUS SIGN}" for c in text
    )


@lru_cache(maxsize=4096)
def text_width(text: str, size: float = SIZE, bold: bool = False) -> float:
    """The width of the text in Helvetica. Letters of other scripts are estimated."""
    return size * sum(_letter_width(letter, bold) for letter in text)


@cache
def _letter_width(letter: str, bold: bool) -> float:
    if has_known_width(letter):
        return stringWidth(letter, helvetica(bold), 1.0)
    if category(letter) == "Mn":  # a mark above or below another letter
        return 0.0
    return 1.0 if east_asian_width(letter) in "WF" else 0.72


class Text(NamedTuple):
    """One line of text. `at` is on the baseline, a share `anchor` (0, 0.5 or 1) of the way along.

    Vertical text reads from the right. `masked` text breaks the lines that pass behind it.
    """

    at: complex
    text: str
    size: float = SIZE
    anchor: float = 0.5
    vertical: bool = False
    bold: bool = False
    masked: bool = False
    subscript: str = ""

    @property
    def width(self) -> float:
        subscript = text_width(self.subscript, SUBSCRIPT * self.size, self.bold)
        return text_width(self.text, self.size, self.bold) + subscript

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and upper right of its box."""
        width = self.width
        low = complex(-self.anchor * width, -0.15 * self.size)
        high = complex((1 - self.anchor) * width, 0.8 * self.size)
        if self.vertical:
            low, high = complex(-high.imag, low.real), complex(-low.imag, high.real)
        return self.at + low, self.at + high


class Style(NamedTuple):
    """A line and a fill. `width` is that of the black line, and 0 for none."""

    width: float
    fill: Literal["white", "black"] | None = None
    dashes: tuple[float, ...] = ()


# The line types of ISO 128.
HEAVY, THICK, FINE, THIN, HATCH = map(Style, (0.7, 0.5, 0.35, 0.2, 0.15))
CHAIN = Style(0.2, dashes=(8, 1.2, 0.6, 1.2))
PHANTOM = Style(0.2, dashes=(8, 1.2, 0.6, 1.2, 0.6, 1.2))
OPAQUE, FINE_OPAQUE, THIN_OPAQUE = (Style(line.width, "white") for line in (THICK, FINE, THIN))
BLANK, SOLID, THIN_SOLID = Style(0, "white"), Style(0, "black"), Style(THIN.width, "black")


class Circle(NamedTuple):
    """A whole circle."""

    center: complex
    radius: float


class Polylines(NamedTuple):
    """Chains of points. Closed ones are filled together, so that one within another is a hole."""

    lines: Sequence[Sequence[complex]]
    closed: bool


Shape: TypeAlias = Circle | Polylines | Contour
Drawn: TypeAlias = tuple[Shape, Style, complex]
"""A shape, its style, and how far it is moved."""


class Sketch:
    """Shapes and text, with their extent. Later shapes cover earlier ones; text covers them all."""

    def __init__(self) -> None:
        self.shapes: list[Drawn] = []
        self.texts: list[Text] = []
        self.left = self.bottom = math.inf
        self.right = self.top = -math.inf

    @property
    def width(self) -> float:
        return max(self.right - self.left, 0.0)

    @property
    def height(self) -> float:
        return max(self.top - self.bottom, 0.0)

    def line(self, points: Sequence[complex], style: Style = THIN) -> None:
        """Draw an open chain of lines."""
        self._cover(points)
        self._add_lines([points], False, style)

    def chains(self, scale: float, lines: Any, style: Style) -> None:
        """Draw an array of shapely line strings, scaled."""
        points, index = shapely.get_coordinates(lines, return_index=True)
        if len(points):
            self._cover([scale * complex(*pick(points, axis=0)) for pick in (np.min, np.max)])
            chains = np.split(scale * points @ [1, 1j], np.flatnonzero(np.diff(index)) + 1)
            self._add_lines([chain.tolist() for chain in chains if len(chain) > 1], False, style)

    def polygon(self, points: Sequence[complex], style: Style = THICK) -> None:
        """Draw a closed chain of lines."""
        self._cover(points)
        self._add_lines([points], True, style)

    def box(self, low: complex, high: complex, style: Style = THICK) -> None:
        """Draw a rectangle between two opposite corners."""
        self.polygon([low, complex(high.real, low.imag), high, complex(low.real, high.imag)], style)

    def circle(self, center: complex, radius: float, style: Style = THICK) -> None:
        """Draw a circle."""
        self._cover([center - radius * (1 + 1j), center + radius * (1 + 1j)])
        self.shapes.append((Circle(center, radius), style, 0))

    def contour(self, contour: Contour, factor: complex, style: Style = THICK) -> None:
        """Draw a contour, scaled and turned by a complex factor."""
        turned = Contour(contour.points * factor, contour.bulges)
        points = turned.subdivided().points
        self._cover([complex(pick(points.real), pick(points.imag)) for pick in (np.min, np.max)])
        self.shapes.append((turned, style, 0))

    def region(self, shape: Any, style: Style = OPAQUE) -> None:
        """Draw the polygons of a shapely geometry."""
        rings = shapely.get_rings(shapely.get_parts(shape))
        loops = [(shapely.get_coordinates(ring) @ [1, 1j]).tolist()[:-1] for ring in rings]
        for loop in loops:
            self._cover(loop)
        self._add_lines(loops, True, style)

    def hatch(self, shape: Any, spacing: float, rising: bool = True) -> None:
        """Hatch an area with single lines at 45 degrees; CAD programs would lose a pattern."""
        if shape.is_empty:
            return
        left, bottom, right, top = shape.bounds
        step, height = spacing * math.sqrt(2), top - bottom
        starts = np.arange(left - height + step / 2, right, step)
        levels = (bottom, top) if rising else (top, bottom)
        lines = shapely.multilinestrings(
            [[(x, levels[0]), (x + height, levels[1])] for x in starts]
        )
        pieces = shapely.get_parts(shapely.intersection(lines, shape))
        pieces = pieces[shapely.get_num_coordinates(pieces) == 2]
        ends = shapely.get_coordinates(pieces) @ [1, 1j]
        self._add_lines(ends.reshape(-1, 2).tolist(), False, HATCH)

    def text(self, at: complex, text: str, **options: Any) -> None:
        """Write a text, unless it is empty. `options` are the fields of `Text`."""
        if text:
            self.texts.append(Text(at, text, **options))
            self._cover(self.texts[-1].corners)

    def add(self, other: "Sketch", offset: complex = 0) -> None:
        """Add another sketch, moved by `offset`."""
        if not (other.shapes or other.texts):
            return
        self.shapes += [(shape, style, at + offset) for shape, style, at in other.shapes]
        self.texts += [text._replace(at=text.at + offset) for text in other.texts]
        corners = complex(other.left, other.bottom), complex(other.right, other.top)
        self._cover([corner + offset for corner in corners])

    def place(self, other: "Sketch", corner: complex) -> None:
        """Add a sketch with its upper left at `corner`."""
        self.add(other, corner - complex(other.left, other.top))

    def upright(self) -> "Sketch":
        """This sketch of lines, circles and level text, turned a quarter to read from the right."""
        turned = self.turned(1j)
        turned.texts = [text._replace(at=1j * text.at, vertical=True) for text in self.texts]
        turned._cover([complex(-self.top, self.left), complex(-self.bottom, self.right)])
        return turned

    def turned(self, turn: complex) -> "Sketch":
        """Its lines and circles, turned about the origin by a factor of size 1."""
        turned = Sketch()
        for shape, style, at in self.shapes:
            assert not isinstance(shape, Contour)
            if isinstance(shape, Circle):
                turned.circle(turn * (shape.center + at), shape.radius, style)
            else:
                lines = [[turn * (point + at) for point in line] for line in shape.lines]
                turned._cover([point for line in lines for point in line])
                turned._add_lines(lines, shape.closed, style)
        return turned

    def _add_lines(self, lines: Sequence[Sequence[complex]], closed: bool, style: Style) -> None:
        if lines:
            self.shapes.append((Polylines(lines, closed), style, 0))

    def _cover(self, points: Sequence[complex]) -> None:
        xs, ys = [point.real for point in points], [point.imag for point in points]
        self.left, self.right = min(self.left, *xs), max(self.right, *xs)
        self.bottom, self.top = min(self.bottom, *ys), max(self.top, *ys)


@dataclass(frozen=True)
class Page:
    """A finished drawing on its paper, whose lower left is the origin."""

    sketch: Sketch
    width: float
    height: float
    title: str

    @property
    def shapes(self) -> list[Drawn]:
        """All that is drawn before the text: the sketch's shapes, and the masks that break them."""
        masks = Sketch()
        for text in self.sketch.texts:
            if text.masked:
                masks.box(*text.corners, BLANK)
        return self.sketch.shapes + masks.shapes
