"""A grid of points on a wall, along the parameters of its faces, sampled once per distinct face."""

import math
from typing import Any

import numpy as np

from gearcad.solids.patches import Patch
from gearcad.solids.walls import Band, Wall
from gearengine.arrays import Floats
from gearengine.errors import InputError

MOST_TRIANGLES = 10_000_000
"""In one wall: an STL file of 500 MB."""

WIDEST_TURN = 0.5
"""Radians that a surface may turn from one column of triangles to the next."""

CROWNED_ROWS = 4
"""The fewest rows that show a crowning, however small it is against the tolerance."""

PROBES = 64
"""Samples from which a face's curvature is estimated."""


def wall_grid(wall: Wall, sag: float) -> tuple[Floats, Any]:
    """Points around a wall, shape (rows + 1, columns, 3); and whether each cell's diagonal rises.

    No side or diagonal of a cell is farther than `sag` mm from the wall.
    """
    count = wall.outline.count
    widest = max(wall.bands, key=lambda band: band.sweep.scales[0])
    # On a curved band the rest of the sag is left for the rows.
    is_ruled = all(band.sweep.is_ruled for band in wall.bands)
    columns = [_columns(patch, sag if is_ruled else 0.6 * sag) for patch in widest.patches]
    most_rows = MOST_TRIANGLES // (2 * count * sum(len(shares) - 1 for shares in columns))
    strips: list[Floats] = []
    diagonals = []
    for band in wall.bands:
        rows, rising = _rows(band, columns, sag, most_rows)
        rises = np.linspace(0.0, 1.0, rows + 1)[1 if strips else 0 :, None]
        patches = zip(band.patches, columns, strict=True)
        strip = np.concatenate([patch.points(shares[:-1], rises) for patch, shares in patches], 1)
        if not band.sweep.rounded:
            strip[..., 2] = band.sweep.start + band.sweep.length * rises
        strips.append(strip)
        diagonals.append(np.tile(rising, (rows, count)))
    tooth = np.concatenate(strips)
    turns = np.exp(2j * np.pi * np.arange(count) / count)[:, None]
    xy = (turns * (tooth[:, None, :, 0] + 1j * tooth[:, None, :, 1])).reshape(len(tooth), -1)
    z = np.broadcast_to(tooth[:, :1, 2], xy.shape)
    return np.stack([xy.real, xy.imag, z], axis=-1), np.concatenate(diagonals)


def _columns(patch: Patch, sag: float) -> Floats:
    """Shares of a face's width that spread the chords' sag evenly, where it is widest."""
    rise = max(0.0, 0.5, 1.0, key=patch.width)  # a crowned tip is widest halfway up
    # Probes crowd toward the ends, where an involute's curvature has its peak.
    probes = (1 - np.cos(np.linspace(0.0, np.pi, PROBES))) / 2
    steps = np.diff(patch.points(probes, rise)[:, :2] @ np.array([1, 1j]))
    bends = np.abs(np.angle(steps[1:] / steps[:-1]))
    bends = (np.append(bends, bends[-1]) + np.insert(bends, 0, bends[0])) / 2
    need = np.maximum(np.sqrt(bends * np.abs(steps) / (8 * sag)), bends / WIDEST_TURN)
    total = np.insert(np.cumsum(need + 1e-9), 0, 0.0)
    count = math.ceil(total[-1])
    while True:
        shares = np.interp(np.linspace(0.0, total[-1], count + 1), total, probes)
        edge = patch.points(_with_middles(shares), rise)[:, :2] @ np.array([1, 1j])
        chords, middles = np.diff(edge[::2]), edge[1::2] - edge[:-1:2]
        if np.abs((middles * np.conj(chords)).imag / np.abs(chords)).max() <= sag:
            return shares
        count += 1 + count // 20


def _rows(band: Band, columns: list[Floats], sag: float, most: int) -> tuple[int, Any]:
    """How many rows a band needs, and for each column whether the rising diagonal is closer."""
    if band.sweep.is_ruled and most:  # each cell is then flat
        return 1, np.ones(sum(len(shares) - 1 for shares in columns), bool)
    rows = max(1, math.ceil(abs(band.sweep.twist) * math.sqrt(band.sweep.radius / (8 * sag))))
    rows = max(rows, CROWNED_ROWS if len(set(band.sweep.thinning)) > 1 else 1)
    while rows <= most:
        patches = zip(band.patches, columns, strict=True)
        upward, rising, falling = np.concatenate([_edge_errors(*p, rows) for p in patches], axis=1)
        worst = max(upward.max(), np.minimum(rising, falling).max())
        if worst <= sag:
            return rows, rising <= falling
        rows = max(rows + 1, math.ceil(rows * math.sqrt(worst / sag)))
    raise InputError(
        f"the mesh of one part would need over {MOST_TRIANGLES:,} triangles; use a larger "
        "tolerance, or a smaller face_width or helix_angle"
    )


def _with_middles(shares: Floats) -> Floats:
    return np.interp(np.arange(2 * len(shares) - 1) / 2, np.arange(len(shares)), shares)


def _edge_errors(patch: Patch, shares: Floats, rows: int) -> Floats:
    """Distance from the face to the middles of each column's edges, in the lowest and highest row.

    Shape (3, columns): side edges, rising diagonals, falling diagonals. The rows between differ
    from these by a screw motion, and by less crowning.
    """
    rises = (np.array([0.0, 0.5, 1.0])[:, None] + np.array([0, rows - 1])) / rows
    low, middle, high = patch.points(_with_middles(shares), rises[..., None]).swapaxes(1, 2)
    left, center, right = slice(0, -2, 2), slice(1, None, 2), slice(2, None, 2)
    normals = np.cross(middle[right] - middle[left], high[center] - low[center])
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)

    def error(first: Floats, second: Floats, on_face: Floats) -> Floats:
        return np.abs(np.sum(((first + second) / 2 - on_face) * normals, axis=-1)).max(axis=1)

    return np.array(
        [
            np.maximum(*(error(low[side], high[side], middle[side]) for side in (left, right))),
            error(low[left], high[right], middle[center]),
            error(low[right], high[left], middle[center]),
        ]
    )
