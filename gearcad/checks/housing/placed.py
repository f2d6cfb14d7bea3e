"""Meshes at their places in the assembly, and how deep two of them overlap. Lengths in mm."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import manifold3d
import numpy as np

from gearcad.checks import allowances
from gearcad.checks.polyhedron import Floats, Polyhedron, area_vectors, transformed
from gearcad.checks.record import Point

STIFFNESS = 1e-3
"""Keeps an inset vertex from running off along a face or an edge, which do not locate it."""


class Found(NamedTuple):
    """A distance or a depth, the two placements that it is between, and where."""

    length: float
    parts: tuple[str, str]
    location: Point


@dataclass(frozen=True, eq=False)
class Shape:
    """A mesh with its tolerance. All uses of a part share one."""

    body: Polyhedron
    tolerance: float

    @classmethod
    def of(cls, solid: manifold3d.Manifold, tolerance: float) -> "Shape":
        """The shape of a solid that was made here."""
        mesh = solid.to_mesh64()
        vertices, faces = np.array(mesh.vert_properties), np.array(mesh.tri_verts, np.int64)
        return cls(Polyhedron(vertices, faces), tolerance)

    @property
    def allowed(self) -> float:
        """How deep it may seem to overlap what it only touches."""
        return allowances.OVERLAP * self.tolerance

    @cached_property
    def normals(self) -> Floats:
        """Each triangle's outward unit normal; zero for one without area."""
        vectors = area_vectors(self.body.vertices[self.body.faces])
        return np.asarray(vectors / np.linalg.norm(vectors, axis=1, keepdims=True).clip(1e-30))

    @cached_property
    def inset(self) -> Polyhedron:
        """The mesh with every face moved inward by what is `allowed`. Whatever meets it overlaps.

        Each vertex moves as best suits the triangles around it, which count by their angles there.
        """
        vertices, faces, normals = self.body.vertices, self.body.faces, self.normals
        edges = vertices[np.roll(faces, -1, axis=1)] - vertices[faces]
        twice_area = np.linalg.norm(np.cross(edges[:, 0], edges[:, 1]), axis=1, keepdims=True)
        angles = np.arctan2(twice_area, -np.einsum("ijk,ijk->ij", edges, np.roll(edges, 1, axis=1)))
        # The normal of a sliver is mostly round-off.
        widths = twice_area / np.linalg.norm(edges, axis=2).max(axis=1, keepdims=True).clip(1e-30)
        weights = angles * (widths / self.tolerance).clip(max=1.0)

        def summed(values: Floats) -> Floats:
            weighted = (weights * values[:, None]).ravel()
            return np.asarray(np.bincount(faces.ravel(), weighted, len(vertices)), float)

        pulls = np.transpose([summed(a) for a in normals.T])
        holds = np.transpose([[summed(a * b) for a in normals.T] for b in normals.T])
        moves = np.linalg.solve(holds + STIFFNESS * np.eye(3), pulls[..., None])[..., 0]
        return Polyhedron(vertices - self.allowed * moves, faces)


@dataclass(frozen=True, eq=False)
class Placed:
    """A shape at a pose, with the name, the role and the `axis` number of its placement.

    It may stand for one length of a part, which then names the `gear` that is there.
    """

    name: str
    role: str
    axis: int
    shape: Shape
    pose: Floats
    gear: str = ""

    def at(self, pose: Floats) -> "Placed":
        """The same at another pose."""
        return replace(self, pose=pose)

    @property
    def size(self) -> int:
        """The number of its triangles."""
        return len(self.shape.body.faces)

    @cached_property
    def box(self) -> Floats:
        """The corners of the box around it in its own frame, in the assembly's; shape (8, 3)."""
        corners = np.array(np.meshgrid(*self.shape.body.bounds.T)).reshape(3, -1).T
        return transformed(self.pose, corners)

    @cached_property
    def bounds(self) -> Floats:
        """A least and a greatest x, y and z in the assembly; shape (2, 3)."""
        return np.array([self.box.min(axis=0), self.box.max(axis=0)])

    @cached_property
    def triangles(self) -> "Triangles":
        """Its triangles in the assembly."""
        return Triangles.of(self.shape.body, self.pose)

    @cached_property
    def manifold(self) -> manifold3d.Manifold:
        """Its solid in the assembly."""
        return self.shape.body.manifold.transform(self.pose[:3])

    @cached_property
    def inset(self) -> manifold3d.Manifold:
        """Its inset solid in the assembly."""
        return self.shape.inset.manifold.transform(self.pose[:3])


class Triangles(NamedTuple):
    """Triangles by coordinate, corner and number, shape (3, 3, n), with the box around each."""

    corners: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(
        cls, body: Polyhedron, pose: Floats, which: np.ndarray | slice = slice(None)
    ) -> "Triangles":
        """Some or all triangles of a mesh, moved by a matrix."""
        vertices = pose[:3, :3] @ body.vertices.T + pose[:3, 3:]
        corners = vertices.take(body.faces[which].T, axis=1)
        return cls(corners, corners.min(axis=1), corners.max(axis=1))

    def within(self, low: Floats, high: Floats) -> "Triangles":
        """Those whose boxes reach into a box."""
        meets = ((self.low <= high[:, None]) & (self.high >= low[:, None])).all(axis=0)
        kept = np.flatnonzero(meets)
        return Triangles(*(array.take(kept, axis=-1) for array in self))

    @property
    def number(self) -> int:
        """How many there are."""
        return int(self.low.shape[1])


def meeting(first: Floats, second: Floats, margin: float = 0.0) -> np.ndarray:
    """Which two boxes come within a margin of each other; from shapes (n, 2, 3) and (m, 2, 3)."""
    gaps = np.maximum(first[:, None, 0] - second[:, 1], second[:, 0] - first[:, None, 1])
    return np.asarray((gaps < margin).all(axis=2))


def overlap(first: Placed, second: Placed) -> Found | None:
    """The mean thickness of what two solids share, if they overlap by more than is allowed."""
    small, large = sorted((first, second), key=lambda placed: placed.size)
    shared = small.inset ^ large.manifold
    if shared.is_empty() or shared.volume() < small.shape.tolerance**3:
        return None
    piece = max(shared.decompose(), key=manifold3d.Manifold.volume)
    depth = small.shape.allowed + 2 * piece.volume() / piece.surface_area()
    x, y, z = np.reshape(piece.bounding_box(), (2, 3)).mean(axis=0).tolist()
    return Found(depth, (first.name, second.name), (x, y, z))
