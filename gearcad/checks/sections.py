"""Cut triangles with a plane, and measure the contours that this gives."""

from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

Contour = NDArray[Any]
"""Points in a plane, as complex numbers x + iy; most often a closed polygon, counter-clockwise."""

CORNER = 0.03
"""Radians that a contour must turn at a point for that to be kept when it is thinned."""


def cut_edges(vertices: Floats, faces: Indices, z: float, enough: int | None) -> list[Indices]:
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
        found.append(loop[:, _kept_points(_points(vertices, loop, z), enough)] if enough else loop)
    return found


def contours(vertices: Floats, edges: list[Indices], z: float) -> list[Contour]:
    """The closed polygons in which the plane at z cuts the edges from `cut_edges`."""
    loops = (_points(vertices, loop, z) for loop in edges)
    distinct = (loop[loop != np.roll(loop, 1)] for loop in loops)
    return [loop for loop in distinct if len(loop) >= 3]


def polygon(contour: Contour) -> shapely.Polygon:
    """The contour as a shapely polygon."""
    return shapely.Polygon(np.column_stack([contour.real, contour.imag]))


def signed_area(contour: Contour) -> float:
    """The area within a contour; negative if that runs clockwise."""
    return float(np.sum(np.conj(contour) * np.roll(contour, -1)).imag / 2)


def centroid(contour: Contour) -> complex:
    """The center of the area within a contour."""
    return complex(*polygon(contour).centroid.coords[0])


def least_radius(contour: Contour) -> float:
    """Distance from the origin to the nearest point of the contour."""
    return float(polygon(contour).exterior.distance(shapely.Point(0, 0)))


def crossing(start: Contour, end: Contour, radius: Floats) -> Contour:
    """Where segments cross circles; one end of each lies inside its circle and one outside."""
    step = end - start
    length_squared, toward = np.abs(step) ** 2, (np.conj(start) * step).real
    root = np.sqrt(np.maximum(toward**2 - length_squared * (np.abs(start) ** 2 - radius**2), 0))
    outward = np.abs(end) > np.abs(start)
    return start + step * (np.where(outward, root, -root) - toward) / length_squared


def _points(vertices: Floats, edges: Indices, z: float) -> Contour:
    a, b = vertices.take(edges, axis=0)
    points = a + (b - a) * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None]
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def _kept_points(loop: Contour, enough: int) -> NDArray[np.bool_]:
    stride = max(len(loop) // enough, 1)
    steps = np.roll(loop, -1) - loop
    long = np.abs(steps) > np.abs(steps).sum() / enough
    turns = np.abs(np.angle(steps * np.conj(np.roll(steps, 1)))) > CORNER
    return np.asarray((np.arange(len(loop)) % stride == 0) | turns | long | np.roll(long, 1))
