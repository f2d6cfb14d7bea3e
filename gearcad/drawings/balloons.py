"""Item balloons, placed where their leaders are short and cross least."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from gearcad.drawings.sketch import CAPITAL, SIZE, SOLID, THIN_OPAQUE, Sketch

BALLOON_RADIUS, BALLOON_GAP = 3.6, 1.2
TOUCHING = BALLOON_RADIUS + 0.5

DIRECTIONS = np.exp(1j * np.radians([a + b for a in (0, 90, 180, 270) for b in (15, 35, 55, 75)]))
"""Of a balloon's leader: never along the lines of the drawing, or of its hatching."""

REACHES = 10 * 1.14 ** np.arange(40)
OFFSETS = np.outer(REACHES, DIRECTIONS).ravel()

CROSSING_COST, OVER_METAL_COST = 40.0, 2.0
"""In mm of leader: for crossing another leader, and for each mm that runs over a part."""

TRIED = 24


def place_balloons(
    sketch: Sketch, targets: Sequence[tuple[str, Sequence[complex]]], parts: Any
) -> None:
    """Draw a balloon for each target: a number, and the points that its leader may start from.

    `parts` is the area on paper that balloons stay off, as they do off the sketch's text.
    """
    corners = [text.corners for text in sketch.texts]
    words = shapely.union_all([shapely.box(a.real, a.imag, b.real, b.imag) for a, b in corners])
    blocked = shapely.union(parts, words).buffer(BALLOON_RADIUS + BALLOON_GAP, quad_segs=2)
    shapely.prepare(blocked)
    centers, drawn = np.zeros(0, complex), np.zeros(0, object)
    for number, points in targets:
        spots = (OFFSETS[:, None] + np.array(points)).ravel()
        origins = np.tile(points, len(OFFSETS))
        free = np.flatnonzero(~shapely.contains_xy(blocked, spots.real, spots.imag))
        apart = np.abs(spots[free, None] - centers) > 2 * BALLOON_RADIUS + BALLOON_GAP
        free = free[apart.all(axis=1)][: 8 * TRIED]
        spots, origins = spots[free], origins[free]
        ends = np.column_stack([origins, spots])
        leaders = shapely.linestrings(ends.real, ends.imag)
        touching = _count_near(shapely.points(spots.real, spots.imag), drawn, TOUCHING)
        touching += _count_near(leaders, shapely.points(centers.real, centers.imag), TOUCHING)
        costs = np.abs(spots - origins) + 10 * CROSSING_COST * touching
        costs += CROSSING_COST * _count_near(leaders, drawn, 0.0)
        best = np.argsort(costs, kind="stable")[:TRIED]
        ends, leaders = ends[best], leaders[best]
        costs = costs[best] + OVER_METAL_COST * shapely.length(shapely.intersection(leaders, parts))
        chosen = np.argmin(costs + CROSSING_COST * shapely.intersects(leaders, words))
        start, center = ends[chosen]
        centers, drawn = np.append(centers, center), np.append(drawn, leaders[chosen])
        sketch.line([start, center])
        sketch.circle(start, 0.55, SOLID)
        sketch.circle(center, BALLOON_RADIUS, THIN_OPAQUE)
        sketch.text(center - 0.5j * CAPITAL * SIZE, number)


def _count_near(shapes: Any, others: Any, distance: float) -> Any:
    """For each shape, how many of the others are within a distance of it."""
    near = shapely.STRtree(others).query(shapes, "dwithin", distance)[0]
    return np.bincount(near, minlength=len(shapes))
