"""A part's claimed shape as convex prisms that are added and cut in order, in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearcad.checks.features import Offsets
from gearcad.checks.polyhedron import Floats, Indices, transformed

FARTHEST = 5.0
"""A point that is farther from the shape, inside or outside, counts as this far."""

FLUSH = 1e-3
"""A point this near to the plane of a prism's end lies in it."""

PROBE = 0.5
"""How far around a point in a prism's end the shape is probed for a face."""

PROBES = (
    np.array([(0.0, 0.0, -PROBE), (0.0, 0.0, PROBE)]),
    np.array(
        [
            (PROBE * np.cos(angle), PROBE * np.sin(angle), z)
            for angle in np.arange(12) * np.pi / 6 + 0.1
            for z in (-FLUSH / 10, FLUSH / 10)
        ]
    ),
)
"""In that prism's frame: two along its axis, and then rings close to its end for a thin wedge."""


@dataclass(frozen=True, eq=False)
class ClaimedPrism:
    """A convex outline around `circles` (x, y, radius), drawn out along the Z of its `pose`."""

    name: str
    circles: Floats
    length: float
    pose: Floats
    is_cut: bool = False

    @cached_property
    def spans(self) -> Floats:
        """The ends of three lines through its middle, in the part's frame; shape (3, 2, 3).

        A face would cross one of them if the prism were missing.
        """
        (x, y, _), radii = self.circles.mean(axis=0), self.circles[:, 2:]
        (left, front), (right, back) = (
            pick(self.circles[:, :2] + way * radii, axis=0)
            for pick, way in ((np.min, -1), (np.max, 1))
        )
        z, along = self.length / 2, [(x, y, 0.0), (x, y, self.length)]
        across = [(left, y, z), (right, y, z)], [(x, front, z), (x, back, z)]
        return transformed(self.pose, np.array([along, *across]))

    @cached_property
    def bounds(self) -> Floats:
        """Its lowest and its highest x, y and z in the part's frame; shape (2, 3)."""
        across, along, origin = self.pose[:3, :2], self.pose[:3, 2] * self.length, self.pose[:3, 3]
        centers = self.circles[:, :2] @ across.T + origin
        rims = np.outer(self.circles[:, 2], np.hypot(*across.T))
        low, high = (centers - rims).min(axis=0), (centers + rims).max(axis=0)
        return np.array([low + np.minimum(along, 0), high + np.maximum(along, 0)])

    def distances(self, points: Floats) -> tuple[Floats, Floats]:
        """How far points in the part's frame lie outside its sides, and beyond its ends."""
        x, y, z = self.pose[:3, :3].T @ (points - self.pose[:3, 3]).T
        return self._from_outline(x + 1j * y), np.maximum(-z, z - self.length)

    def _from_outline(self, xy: Floats) -> Floats:
        """The most that each point lies beyond a side, or beyond an arc that faces it."""
        centers, radii = self.circles[:, :2] @ (1, 1j), self.circles[:, 2]
        if len(centers) == 1:
            return np.asarray(np.abs(xy - centers) - radii)
        steps = np.roll(centers, -1) - centers
        slants = np.arccos((radii - np.roll(radii, -1)) / np.abs(steps))
        normals = np.exp(1j * (np.angle(steps) - slants))
        # From the side before it to the side after it, an arc turns through twice this angle.
        halves = np.angle(normals / np.roll(normals, 1)) % (2 * np.pi) / 2
        found = np.full(len(xy), -np.inf)
        for center, radius, normal, half in zip(centers, radii, normals, halves, strict=True):
            seen = (xy - center) / normal
            size = np.abs(seen)
            faces_arc = (seen * np.exp(1j * half)).real > size * np.cos(half)
            found = np.maximum(found, np.where(faces_arc, size, seen.real) - radius)
        return found


def prism_offsets(prisms: Sequence[ClaimedPrism], points: Floats) -> Offsets:
    """How far points of shape (n, 3) lie outside what the prisms make, up to `FARTHEST`.

    A hole may start flush with a face, and a boss may stand on one. The end of such a prism has
    the same on both of its sides, so it is no face, and a point in it counts from the sides.
    """
    distance, owner, flush, depth = _combined(prisms, points)
    at = np.flatnonzero(depth > 0)
    for probes in PROBES:
        if len(at):
            sides = _sides(prisms, flush[at], points[at], probes)
            at, sides = at[sides != 0], sides[sides != 0]
    if len(at):
        distance[at], owner[at] = sides * depth[at], flush[at]
    names = np.array([prism.name for prism in prisms], object)
    return Offsets(distance.clip(-FARTHEST, FARTHEST), names[owner])


def _sides(prisms: Sequence[ClaimedPrism], own: Indices, points: Floats, probes: Floats) -> Floats:
    """For points in an end of their `own` prism: 1 if all probes are in air, -1 in metal, or 0."""
    poses, lengths = np.array([p.pose for p in prisms])[own], np.array([p.length for p in prisms])
    heights = ((points - poses[:, :3, 3]) * poses[:, :3, 2]).sum(axis=1)
    off = heights - np.where(heights > lengths[own] / 2, lengths[own], 0.0)
    in_the_end = points - off[:, None] * poses[:, :3, 2]
    around = in_the_end[:, None] + probes @ poses[:, :3, :3].swapaxes(1, 2)
    distances = _combined(prisms, around.reshape(-1, 3))[0].reshape(len(points), -1)
    clear = np.abs(probes[:, 2]) / 2
    return np.asarray(1.0 * (distances > clear).all(axis=1) - (distances < -clear).all(axis=1))


def _combined(prisms: Sequence[ClaimedPrism], points: Floats) -> tuple[np.ndarray, ...]:
    """For each point: its distance and the prism that decides that; and the last prism in whose
    end it lies, with its depth within that one's sides.
    """
    distance, depth = np.full(len(points), FARTHEST), np.zeros(len(points))
    owner, flush = np.zeros((2, len(points)), int)
    order = np.argsort(points[:, 0])
    x, y, z = np.ascontiguousarray(points[order].T)
    for index, prism in enumerate(prisms):
        low, high = prism.bounds[0] - FARTHEST, prism.bounds[1] + FARTHEST
        run = slice(*np.searchsorted(x, (low[0], high[0])))
        near = (low[1] < y[run]) & (y[run] < high[1]) & (low[2] < z[run]) & (z[run] < high[2])
        if not len(at := order[run][near]):
            continue
        sides, ends = prism.distances(points.take(at, axis=0))
        own = np.maximum(sides, ends)
        decides = -own > distance[at] if prism.is_cut else own < distance[at]
        distance[at[decides]] = -own[decides] if prism.is_cut else own[decides]
        owner[at[decides]] = index
        in_end = (np.abs(ends) < FLUSH) & (sides < -PROBE)
        flush[at[in_end]], depth[at[in_end]] = index, -sides[in_end]
    return distance, owner, flush, depth
