"""Cut triangles with a plane, in a time that grows only with the number that it meets.

A build's parts are cut by manifold3d. That takes seconds to set up for each position of a large
mesh, and an unknown gear is tried in several.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.checks.body import Contour
from gearengine.arrays import Floats

ENOUGH_POINTS = 10_000
"""A longer contour keeps only some of the points on its smooth stretches."""

CORNER = 0.03
"""Radians that a contour must turn at a point for that to be kept in any case."""


def loops(vertices: Floats, faces: NDArray[Any], z: float) -> list[Contour]:
    """Closed contours with the metal on their left. Every one of `faces` must reach across z."""
    above, rows = vertices[faces, 2] > z, np.arange(len(faces))
    following, next_above = np.roll(faces, -1, axis=1), np.roll(above, -1, axis=1)
    down, up = np.argmax(above & ~next_above, axis=1), np.argmax(~above & next_above, axis=1)
    # A triangle's piece runs from its falling edge to its rising one, which falls in the next.
    low, high = following[rows, down], faces[rows, down]
    successor = np.empty(len(faces), np.int64)
    ends = faces[rows, up] << 32 | following[rows, up]
    successor[np.argsort(ends)] = np.argsort(low << 32 | high)
    a, b = vertices[low], vertices[high]
    points = (a + (b - a) * ((z - a[:, 2]) / (b[:, 2] - a[:, 2]))[:, None]) @ np.array([1, 1j, 0])

    found, links = [], successor.tolist()
    for at in range(len(links)):
        chain = []
        while (ahead := links[at]) >= 0:
            chain.append(at)
            links[at], at = -1, ahead
        if chain:
            loop = points[chain]
            found.append(_lighter(loop[loop != np.roll(loop, 1)]))
    return [loop for loop in found if len(loop) >= 3]


def _lighter(loop: Contour) -> Contour:
    stride = len(loop) // ENOUGH_POINTS
    if stride < 2:
        return loop
    steps = np.roll(loop, -1) - loop
    long = np.abs(steps) > np.abs(steps).sum() / ENOUGH_POINTS
    turns = np.abs(np.angle(steps * np.conj(np.roll(steps, 1)))) > CORNER
    return np.asarray(loop[(np.arange(len(loop)) % stride == 0) | turns | long | np.roll(long, 1)])
