"""Triangles of a loft, within a stated distance of it. One pitch is meshed, and repeated."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from gearcad.solids.grids import MOST_TRIANGLES, PROBES, WIDEST_TURN
from gearcad.solids.lofts import Corners, Loft, SplineFace, turned
from gearengine.arrays import Floats, Ints
from gearengine.errors import InputError

ACROSS = 0.7
"""The share of the sag that the columns take. The rest is left for the diagonals."""

STRETCH = 1000.0
"""Of the lengths around a cone, so that its triangles are long only where it is straight."""


def loft_triangles(loft: Loft, sag: float) -> tuple[Floats, Ints]:
    """Vertices and outward triangles of all but the two flat faces; edges are within `sag` mm."""
    columns = [_columns(faces, ACROSS * sag) for faces in zip(*loft.bands, strict=True)]
    most_rows = MOST_TRIANGLES // (2 * loft.count * sum(map(len, columns)))
    strips, diagonals = zip(*(_rows(b, columns, sag, most_rows) for b in loft.bands), strict=True)
    pitch = np.concatenate([strips[0][:1], *(strip[1:] for strip in strips)])
    turns = 2 * np.pi * np.arange(loft.count)[:, None] / loft.count
    points = [turned(pitch[:, None], turns).reshape(-1, 3)]
    index = np.arange(len(points[0])).reshape(len(pitch), -1)
    faces = [_cells(index, np.tile(np.concatenate(diagonals), loft.count))]
    for end, corners in ((0, loft.before[::-1]), (-1, loft.after)):
        if corners:
            first = sum(map(len, points))
            circles, triangles = _turned_faces(pitch[end], index[end], corners, first, sag)
            points.append(circles)
            faces.append(triangles if end else triangles[:, ::-1])
    return np.concatenate(points), np.concatenate(faces)


def _cells(index: Ints, rising: Any) -> Ints:
    """Two triangles for each cell of a grid that closes around Z."""
    following = np.roll(index, -1, axis=1)
    a, b, c, d = index[:-1], following[:-1], following[1:], index[1:]
    first = np.stack([a, b, np.where(rising, c, d)], axis=-1)
    second = np.stack([np.where(rising, a, b), c, d], axis=-1)
    return np.concatenate([first, second]).reshape(-1, 3)


def _halved(shares: Floats) -> Floats:
    return np.interp(np.arange(2 * len(shares) - 1) / 2, np.arange(len(shares)), shares)


def _columns(faces: Sequence[SplineFace], sag: float) -> Floats:
    """Shares across a face, in all bands, that spread the chords' sag evenly."""

    def rows(shares: Floats) -> Floats:
        return np.concatenate([face.points(np.linspace(0.0, 1.0, 7), shares) for face in faces])

    probes = np.linspace(0.0, 1.0, PROBES)
    steps = np.diff(rows(probes), axis=1)
    lengths = np.linalg.norm(steps, axis=-1, keepdims=True)
    bends = np.linalg.norm(np.diff(steps / lengths, axis=1), axis=-1)
    bends = np.pad(bends, ((0, 0), (1, 1)), "edge")
    bends = (bends[:, 1:] + bends[:, :-1]) / 2
    need = np.maximum(np.sqrt(bends * lengths[..., 0] / (8 * sag)), bends / WIDEST_TURN)
    total = np.insert(np.cumsum(need.max(axis=0) + 1e-9), 0, 0.0)
    count = math.ceil(total[-1])
    while True:
        shares = np.interp(np.linspace(0.0, total[-1], count + 1), total, probes)
        edges = rows(_halved(shares))
        chords, middles = np.diff(edges[:, ::2], axis=1), edges[:, 1::2] - edges[:, :-1:2]
        areas = np.linalg.norm(np.cross(chords, middles), axis=-1)
        if np.all(areas <= sag * np.linalg.norm(chords, axis=-1)):
            return shares
        count += 1 + count // 20


def _rows(
    band: Sequence[SplineFace], columns: Sequence[Floats], sag: float, most: int
) -> tuple[Floats, Any]:
    """A band's points but its last column; and whether each cell's rising diagonal is closer."""
    rows = 1
    while rows <= most:
        along = np.linspace(0.0, 1.0, 2 * rows + 1)
        grids = [f.points(along, _halved(shares)) for f, shares in zip(band, columns, strict=True)]
        upward, rising, falling = np.concatenate(list(map(_edge_errors, grids)), axis=2)
        worst = max(upward.max(), np.minimum(rising, falling).max())
        if worst <= sag:
            return np.concatenate([grid[::2, :-1:2] for grid in grids], axis=1), rising <= falling
        rows = max(rows + 1, math.ceil(rows * math.sqrt(worst / sag)))
    raise InputError(
        f"the mesh of one part would need over {MOST_TRIANGLES:,} triangles; use a larger tolerance"
    )


def _edge_errors(grid: Floats) -> Floats:
    """Distance from the face to the middles of each cell's sides, rising and falling diagonal.

    `grid` has the cells' corners and middles. The result has the shape (3, rows, columns).
    """
    low, middle, high = grid[:-2:2], grid[1::2], grid[2::2]
    left, center, right = np.s_[:, :-2:2], np.s_[:, 1::2], np.s_[:, 2::2]
    normals = np.cross(middle[right] - middle[left], high[center] - low[center])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)

    def error(first: Floats, second: Floats, on_face: Floats) -> Floats:
        return np.abs(np.sum(((first + second) / 2 - on_face) * normals, axis=-1))

    sides = np.maximum(*(error(low[side], high[side], middle[side]) for side in (left, right)))
    rising = error(low[left], high[right], middle[center])
    return np.array([sides, rising, error(low[right], high[left], middle[center])])


def _turned_faces(
    pitch: Floats, teeth: Ints, corners: Corners, first: int, sag: float
) -> tuple[Floats, Ints]:
    """The points and triangles that lead from an end of the teeth through the `corners`.

    `pitch` has the points of the first pitch there, and `teeth` the indices of all. The new points
    are numbered from `first`. The triangles look outward if this is the last end.
    """
    count, xy = len(teeth) // len(pitch), pitch[:, 0] + 1j * pitch[:, 1]
    step, widest = 2 * math.pi / count, max(np.abs(xy).max(), *(r for _, r in corners))
    per_pitch = math.ceil(step / min(math.sqrt(8 * sag / widest), WIDEST_TURN))
    angles = np.angle(xy[0]) + step * np.arange(count * per_pitch) / per_pitch
    circles = turned(np.array([[(radius, 0.0, z)] for z, radius in corners]), angles)
    index = first + np.arange(circles.size // 3).reshape(len(corners), -1)

    # One pitch of the cone, unrolled: along the teeth's outline, and back along the circle.
    heights = np.hypot(pitch[:, 2] - corners[0][0], np.abs(xy) - corners[0][1])
    outline = np.column_stack(
        [np.append(np.angle(xy / xy[0]), step), np.append(heights, heights[0])]
    )
    circle = np.column_stack([np.linspace(step, 0.0, per_pitch + 1), np.zeros(per_pitch + 1)])
    local = _triangles(np.concatenate([outline, circle]) * [STRETCH * widest, -1.0])
    tooth = np.arange(count)[:, None]
    on_teeth = teeth.take(tooth * len(pitch) + np.arange(len(outline)), mode="wrap")
    on_circle = index[0].take(tooth * per_pitch + np.arange(per_pitch, -1, -1), mode="wrap")
    cone = np.hstack([on_teeth, on_circle])[:, local].reshape(-1, 3)
    return circles.reshape(-1, 3), np.concatenate([cone, _cells(index, True)])


def _triangles(polygon: Floats) -> Ints:
    """Delaunay's counter-clockwise triangles within a polygon, by the indices of its corners."""
    found = shapely.constrained_delaunay_triangles(shapely.Polygon(polygon))
    corners = shapely.get_coordinates(shapely.orient_polygons(found)).reshape(-1, 4, 2)[:, :3]
    return np.asarray(np.abs(corners[:, :, None] - polygon).sum(axis=-1).argmin(axis=-1))
