"""Item numbers in circles, each in the nearest free space around its part."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from gearcad.drawings.lettering import CAPITAL, SIZE
from gearcad.drawings.sketch import SOLID, THIN_OPAQUE, Sketch

RADIUS = 3.6
GAP = 1.2

DIRECTIONS = np.exp(1j * np.radians([a + b for a in (0, 90, 180, 270) for b in (15, 35, 55, 75)]))
"""Never along the lines of the drawing, or of its hatching."""

REACHES = 10 * 1.14 ** np.arange(40)
OFFSETS = np.outer(REACHES, DIRECTIONS).ravel()

CROSSING_COST, OVER_METAL_COST = 40.0, 2.0
"""In mm of leader: for crossing another leader, and for each mm that runs over a part."""

TRIED = 24


def add_balloons(
    sketch: Sketch, targets: Sequence[tuple[str, Sequence[complex]]], parts: Any
) -> None:
    """Each target is a number and the points on its part that a leader may start from.

    `parts` is the area on paper that balloons stay off, as they do off the sketch's text.
    """
    corners = [text.corners for text in sketch.texts]
    words = shapely.union_all([shapely.box(a.real, a.imag, b.real, b.imag) for a, b in corners])
    blocked = shapely.union(parts, words).buffer(RADIUS + GAP, quad_segs=2)
    shapely.prepare(blocked)
    centers, starts = np.zeros(0, complex), np.zeros(0, complex)
    for number, points in targets:
        spots = (OFFSETS[:, None] + np.array(points)).ravel()
        origins = np.tile(points, len(OFFSETS))
        free = np.flatnonzero(~shapely.contains_xy(blocked, spots.real, spots.imag))
        free = free[(np.abs(spots[free, None] - centers) > 2 * RADIUS + GAP).all(axis=1)]
        free = free[: 8 * TRIED]
        spots, origins = spots[free], origins[free]
        touching = (_distances(spots, starts, centers) < RADIUS + 0.5).sum(axis=1)
        touching += (_distances(centers, origins, spots) < RADIUS + 0.5).sum(axis=0)
        costs = np.abs(spots - origins) + 10 * CROSSING_COST * touching
        costs += CROSSING_COST * _crossings(origins, spots, starts, centers)
        best = np.argsort(costs, kind="stable")[:TRIED]
        ends = np.column_stack([origins[best], spots[best]])
        leaders = shapely.linestrings(ends.real, ends.imag)
        costs = costs[best] + OVER_METAL_COST * shapely.length(shapely.intersection(leaders, parts))
        start, center = ends[np.argmin(costs + CROSSING_COST * shapely.intersects(leaders, words))]
        centers, starts = np.append(centers, center), np.append(starts, start)
        sketch.line([start, center])
        sketch.circle(start, 0.55, SOLID)
        sketch.circle(center, RADIUS, THIN_OPAQUE)
        sketch.text(center - 0.5j * CAPITAL * SIZE, number)


def _distances(points: Any, starts: Any, ends: Any) -> Any:
    """From each point to each line segment; shape (points, segments)."""
    along = (points[:, None] - starts) / (ends - starts)
    return np.abs(along - np.clip(along.real, 0, 1)) * np.abs(ends - starts)


def _crossings(starts: Any, ends: Any, other_starts: Any, other_ends: Any) -> Any:
    """How many of the other segments each segment crosses."""
    a, b = ((p[:, None] - other_starts) / (other_ends - other_starts) for p in (starts, ends))
    straddles = a.imag * b.imag < 0
    where = (a.real * b.imag - b.real * a.imag) / np.where(straddles, b.imag - a.imag, 1)
    return (straddles & (where > 0) & (where < 1)).sum(axis=1)
