"""Lines and text that know their extent. Points are x + iy, in mm on paper, with y upward."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from gearcad.drawings.lettering import FONTS, Text
from gearcad.writers.contours import Contour
from gearcad.writers.markup import xml_text

# The line types of ISO 128.
THICK = 'stroke-width="0.5"'
FINE = 'stroke-width="0.35"'
THIN = 'stroke-width="0.2"'
CHAIN = 'stroke-width="0.2" stroke-dasharray="8 1.2 0.6 1.2"'
HATCH = 'stroke-width="0.15"'
OPAQUE = f'{THICK} fill="#fff"'
BLANK = 'stroke="none" fill="#fff"'
SOLID = 'stroke="none" fill="#000"'

STRAIGHT = 1e-4
"""An arc with a smaller bulge is drawn as a line."""


class Sketch:
    """Later shapes cover earlier ones, and text covers all shapes."""

    def __init__(self) -> None:
        self.shapes: list[str] = []
        self.texts: list[Text] = []
        self.left = self.bottom = math.inf
        self.right = self.top = -math.inf

    @property
    def width(self) -> float:
        return max(self.right - self.left, 0.0)

    @property
    def height(self) -> float:
        return max(self.top - self.bottom, 0.0)

    def line(self, points: Sequence[complex], style: str = THIN) -> None:
        self._cover(points)
        self._path(_polyline(points), style)

    def polygon(self, points: Sequence[complex], style: str = THICK) -> None:
        self._cover(points)
        self._path(_polyline(points) + "Z", style)

    def box(self, low: complex, high: complex, style: str = THICK) -> None:
        self.polygon([low, complex(high.real, low.imag), high, complex(low.real, high.imag)], style)

    def circle(self, center: complex, radius: float, style: str = THICK) -> None:
        self._cover([center - radius * (1 + 1j), center + radius * (1 + 1j)])
        self.shapes.append(
            f'<circle cx="{center.real:.2f}" cy="{-center.imag:.2f}" r="{radius:.2f}" {style}/>'
        )

    def contour(self, contour: Contour, factor: complex, style: str = THICK) -> None:
        """A contour, scaled and turned by a complex factor."""
        points = contour.points * factor
        ends, bulges = np.roll(points, -1), contour.bulges
        self._cover((contour.subdivided().points * factor).tolist())
        curved = np.abs(bulges) > STRAIGHT
        radii = np.abs(ends - points) * (1 + bulges**2) / np.where(curved, 4 * np.abs(bulges), 1)
        # An arc of no radius is a line.
        rows = np.column_stack([radii * curved, radii * curved, bulges < 0, ends.real, -ends.imag])
        arcs = "A%.3f %.3f 0 0 %d %.3f %.3f" * len(rows) % tuple(rows.ravel().tolist())
        self._path(f"M{points[0].real:.3f} {-points[0].imag:.3f}{arcs}Z", style)

    def region(self, shape: Any, style: str = OPAQUE) -> None:
        """The polygons of a shapely geometry."""
        rings = shapely.get_rings(shapely.get_parts(shape))
        loops = [(shapely.get_coordinates(ring) @ [1, 1j]).tolist()[:-1] for ring in rings]
        for loop in loops:
            self._cover(loop)
        self._path("".join(_polyline(loop) + "Z" for loop in loops), style)

    def hatch(self, shape: Any, spacing: float, rising: bool = True) -> None:
        """Real lines at 45 degrees, which survive import into a CAD program as patterns do not."""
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
        ends = (shapely.get_coordinates(pieces) * [1, -1]).ravel().tolist()
        self._path("M%.2f %.2f %.2f %.2f" * len(pieces) % tuple(ends), HATCH)

    def text(self, at: complex, text: str, **options: Any) -> None:
        """`options` are the fields of `Text`."""
        if text:
            self.texts.append(Text(at, text, **options))
            self._cover(self.texts[-1].corners)

    def add(self, other: "Sketch", offset: complex = 0) -> None:
        if not (other.shapes or other.texts):
            return
        move = f"translate({offset.real:.3f} {-offset.imag:.3f})"
        self.shapes += [f'<g transform="{move}">', *other.shapes, "</g>"]
        self.texts += [replace(text, at=text.at + offset) for text in other.texts]
        corners = complex(other.left, other.bottom), complex(other.right, other.top)
        self._cover([corner + offset for corner in corners])

    def place(self, other: "Sketch", corner: complex) -> None:
        """Add a sketch with its upper left at `corner`."""
        self.add(other, corner - complex(other.left, other.top))

    def svg(self, width: float, height: float, title: str) -> str:
        """A page whose lower left is the origin. Printed at 100 %, it is true to scale."""
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:g}mm" height="{height:g}mm" '
            f'viewBox="0 {-height:g} {width:g} {height:g}">',
            f"<title>{xml_text(title)}</title>",
            f'<rect y="{-height:g}" width="{width:g}" height="{height:g}" fill="#fff"/>',
            '<g fill="none" fill-rule="evenodd" stroke="#000" stroke-linejoin="round">',
            *self.shapes,
            '</g>\n<g fill="#fff">',
            *(text.mask() for text in self.texts if text.masked),
            f'</g>\n<g font-family="{FONTS}">',
            *(text.svg() for text in self.texts),
            "</g>\n</svg>\n",
        ]
        return "\n".join(lines)

    def _path(self, data: str, style: str) -> None:
        if data:
            self.shapes.append(f'<path d="{data}" {style}/>')

    def _cover(self, points: Sequence[complex]) -> None:
        xs, ys = [point.real for point in points], [point.imag for point in points]
        self.left, self.right = min(self.left, *xs), max(self.right, *xs)
        self.bottom, self.top = min(self.bottom, *ys), max(self.top, *ys)


def _polyline(points: Iterable[complex]) -> str:
    return "M" + " ".join(f"{point.real:.2f} {-point.imag:.2f}" for point in points)
