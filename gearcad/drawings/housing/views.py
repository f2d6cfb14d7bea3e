"""Views from the six sides, with running dimensions from one origin and tags at their features."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely

from gearcad.drawings import bodies, symbols
from gearcad.drawings import dimensions as dimension
from gearcad.drawings.housing.projection import FRONT, LEFT, RIGHT, TOP, Projection, on_paper
from gearcad.drawings.sketch import FINE, THICK, Sketch
from gearcad.drawings.view import MINUS, View
from gearengine.arrays import Floats

AXES = "XYZ"
BETWEEN = 10.0
TALLEST = 0.95
"""How high the views may stand together, in shares of their width."""

ON_A_LINE = 2e-3
"""mm between a coordinate and a point that has it."""

TAG_SIZE = 3.0
TAG_WAYS = np.exp(1j * np.radians([a + b for b in (45, 20, 70) for a in (0, 90, 180, 270)]))
TAG_REACHES = np.array([2.0, 5.0, 9.0, 15.0, 24.0])
LINE_COST, TAG_COST = 5.0, 1000.0
"""In mm of leader: for each line that a tag covers, and for each other tag or feature."""


class Ordinate(NamedTuple):
    """A coordinate to dimension, by the index of its axis. One of a `center` is drawn from it.

    It is written with so many `decimals` of a mm.
    """

    axis: int
    value: float
    center: Floats | None = None
    decimals: int = 6


class Tag(NamedTuple):
    """Words, and any datum's letter, at a point or at the rim of a circle around it."""

    point: Floats
    radius: float
    text: str
    datum: str = ""


@dataclass(eq=False)
class SideView:
    """What is seen from a side, in true size. `cut_faces` is what a section hatches."""

    side: str
    title: str
    seen: Projection
    cut_faces: Any = None
    tags: list[Tag] = field(default_factory=list)

    @property
    def size(self) -> complex:
        return complex(np.ptp(self.seen.lines.real), np.ptp(self.seen.lines.imag))

    def way_of(self, axis: int) -> complex:
        """The direction of a coordinate axis on paper; 0 for the one that is looked along."""
        return complex(on_paper(np.eye(3)[axis], self.side))

    def points_at(self, ordinate: Ordinate) -> Any:
        """The points of the view that have a coordinate, as x + iy."""
        way, points = self.way_of(ordinate.axis), self.seen.lines.ravel()
        if not way:
            return points[:0]
        if ordinate.center is not None:
            return np.array([on_paper(ordinate.center, self.side)])
        return points[np.abs((points / way).real - ordinate.value) < ON_A_LINE]

    def drawn(self, view: View) -> Sketch:
        """Its lines and hatching."""
        sketch = Sketch()
        sketch.chains(view.scale, self.seen.chains, THICK if view.scale >= 1 else FINE)
        if self.cut_faces is not None:
            bodies.draw_cut(sketch, bodies.scaled(view, self.cut_faces))
        return sketch


def side_text(side: str) -> str:
    """A side as it is written."""
    return side.replace("-", MINUS)


def add_tags(sketch: Sketch, view: View, side: SideView) -> None:
    """Write each tag where it covers least, on a leader. Tags of one point are written as one."""
    places: dict[complex, list[Tag]] = {}
    for tag in side.tags:
        places.setdefault(complex(np.round(on_paper(tag.point, side.side), 2)), []).append(tag)
    if not places:
        return
    lines = shapely.STRtree(
        shapely.linestrings(view.scale * side.seen.lines.real, view.scale * side.seen.lines.imag)
    )
    centers = view.scale * np.array(list(places), complex)
    taken = np.array(
        [*((c - 1 - 1j, c + 1 + 1j) for c in centers), *(t.corners for t in sketch.texts)]
    )
    for center, tags in zip(centers, places.values(), strict=True):
        content = Sketch()
        content.text(0, ", ".join(tag.text for tag in tags), size=TAG_SIZE, anchor=0.0)
        if letter := next((tag.datum for tag in tags if tag.datum), ""):
            content.line([-1j, content.right - 1j])
            symbols.datum(content, content.right / 2 - 1j, -1j, letter)
        content.texts = [text._replace(masked=True) for text in content.texts]
        radius = view.scale * max(tag.radius for tag in tags)
        ways = np.tile(TAG_WAYS, len(TAG_REACHES))
        reaches = np.repeat(TAG_REACHES, len(TAG_WAYS))
        ends, size = center + ways * (radius + reaches), complex(content.width, content.height)
        below = size.imag - content.top - 1 if letter else size.imag * (ways.imag < 0)
        lows = ends - size.real * (ways.real < 0) - 1j * below
        low, high = lows - 0.4 - 0.4j, lows + size + 0.4 + 0.4j
        covered = lines.query(shapely.box(low.real, low.imag, high.real, high.imag), "intersects")
        gaps = low[:, None] - taken[:, 1], taken[:, 0] - high[:, None]
        meets = np.max([part for gap in gaps for part in (gap.real, gap.imag)], axis=0) < 0
        costs = reaches + TAG_COST * meets.sum(axis=1)
        best = np.argmin(
            costs + LINE_COST * np.minimum(np.bincount(covered[0], None, len(ends)), 4)
        )
        sketch.line([center + ways[best] * radius, ends[best]])
        sketch.place(content, lows[best] + 1j * size.imag)
        taken = np.vstack([taken, (low[best], high[best])])


def add_ordinates(
    view: View,
    sketches: Mapping[SideView, Sketch],
    ordinates: Iterable[Ordinate],
    origin: Floats,
) -> None:
    """Dimension each ordinate once, in the first view that shows it, below that or on its left.

    A view that has tags or ordinates shows the origin too.
    """
    rows: dict[tuple[SideView, int], dict[str, complex]] = {}
    written = {(axis, "0") for axis in range(3)}
    for ordinate in ordinates:
        text = view.length(round(ordinate.value - origin[ordinate.axis], ordinate.decimals))
        for side in sketches:
            if (ordinate.axis, text) not in written and len(points := side.points_at(ordinate)):
                across = points.imag if side.way_of(ordinate.axis).real else points.real
                rows.setdefault((side, ordinate.axis), {})[text] = points[across.argmin()]
                written.add((ordinate.axis, text))
    for side, sketch in sketches.items():
        zero = complex(on_paper(origin, side.side))
        corner = complex(sketch.left, sketch.bottom) - 4 - 4j
        for axis in range(3):
            row = rows.get((side, axis), {})
            if (way := side.way_of(axis)) and (row or side.tags):
                marks = [(view.scale * point, text) for text, point in row.items()]
                dimension.ordinates(sketch, view.scale * zero, marks, corner, way, AXES[axis])


def least_size(sides: Sequence[SideView]) -> complex:
    """The true size of the views that stand around the front, with it."""
    sizes = {side.side: side.size for side in reversed(sides)}
    end = sizes.get(LEFT) or sizes.get(RIGHT, 0j)
    return sizes[FRONT] + end.real + 1j * sizes.get(TOP, 0j).imag


def arranged(sketches: Mapping[SideView, Sketch]) -> Sketch:
    """The views under their titles: the front, an end and the top in first-angle projection.

    The others follow below that end, and then in further columns on the right.
    """
    whole, others = Sketch(), dict[str, Sketch]()
    for side, own in sketches.items():
        others[side.title if side.side in others else side.side] = own
        own.text(complex((own.left + own.right) / 2, own.top + 4), side.title, size=4.0, bold=True)
    whole.add(front := others.pop(FRONT))
    if top := others.pop(TOP, None):
        whole.add(top, 1j * (front.bottom - BETWEEN - top.top))
    x, y, edge = whole.right + BETWEEN, front.top, whole.left
    if end := others.pop(LEFT, None):
        whole.add(end, x - end.left)
        y = end.bottom - BETWEEN
    elif end := others.pop(RIGHT, None):
        whole.add(end, edge - BETWEEN - end.right)
        x, y = whole.left, end.bottom - BETWEEN
    lowest = min(whole.bottom, whole.top - TALLEST * whole.width)
    for other in others.values():
        is_too_wide = x < edge < x + other.width
        if y < front.top and (y - other.height < lowest or is_too_wide):
            x, y = whole.right + BETWEEN, front.top
        whole.place(other, complex(x, y))
        y -= other.height + BETWEEN
    return whole
