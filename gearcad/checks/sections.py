"""Cut triangles with a plane, in a time that grows only with the number that it meets."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

Contour = NDArray[Any]
"""The corners of a closed polygon, counter-clockwise, as complex numbers x + iy."""

CORNER = 0.03
"""Radians that a contour must turn at a point for that to be kept when it is thinned."""


def cut_edges(
    vertices: Floats, faces: NDArray[Any], z: float, enough: int | None
) -> list[NDArray[Any]]:
    """For each contour at z, the edges that it passes, with the metal on its left.

    Each is of shape (2, edges): the lower and the upper corners. Every one of `faces` must reach
    across z. The edges are the same for every plane that has the same corners above it. A
    contour of more than `enough` points keeps only some of those on its smooth stretches.
    """
    above = (vertices[:, 2] > z)[faces]
    following, next_above = np.roll(faces, -1, axis=1), np.roll(above, -1, axis=1)
    down, up = np.flatnonzero(above & ~next_above), np.flatnonzero(~above & next_above)
    # A triangle's piece runs from its falling edge to its rising one, which falls in the next.
    edges = np.array([following.take(down), faces.take(down)])
    successor = np.empty(len(faces), np.int64)
    ends = faces.take(up) << 32 | following.take(up)
    successor[np.argsort(ends)] = np.argsort(edges[0] << 32 | edges[1])

    found, links = [], successor.tolist()
    for at in range(len(links)):
        if links[at] < 0:
            continue
        chain = []
        while (ahead := links[at]) >= 0:
            chain.append(at)
            links[at], at = -1, ahead
        loop = edges.take(chain, axis=1)
        found.append(loop[:, _needed(_points(vertices, loop, z), enough)] if enough else loop)
    return found


def contours(vertices: Floats, edges: list[NDArray[Any]], z: float) -> list[Contour]:
    loops = (_points(vertices, loop, z) for loop in edges)
    distinct = (loop[loop != np.roll(loop, 1)] for loop in loops)
    return [loop for loop in distinct if len(loop) >= 3]


def _points(vertices: Floats, edges: NDArray[Any], z: float) -> Contour:
    a, b = vertices.take(edges, axis=0)
    points = a + (b - a) * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None]
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def _needed(loop: Contour, enough: int) -> NDArray[np.bool_]:
    stride = max(len(loop) // enough, 1)
    steps = np.roll(loop, -1) - loop
    long = np.abs(steps) > np.abs(steps).sum() / enough
    turns = np.abs(np.angle(steps * np.conj(np.roll(steps, 1)))) > CORNER
    return np.asarray((np.arange(len(loop)) % stride == 0) | turns | long | np.roll(long, 1))
