"""Cut a mesh down to what an intersection needs, whose time grows with all of its triangles."""

import numpy as np
from manifold3d import Error, Manifold

from gearcad.checks.polyhedron import Floats, Indices, Polyhedron

WORTHWHILE = 0.5
"""The most of its triangles that a mesh may keep, if making a new solid of them is to save time."""


def solid_within(body: Polyhedron, low: Floats, high: Floats) -> Manifold:
    """A solid that is the body between two corners of a box. Outside the box it has any shape."""
    vertices, faces = body.vertices, body.faces
    for axis in (2, 0, 1):
        for beyond in (vertices[:, axis] < low[axis], vertices[:, axis] > high[axis]):
            faces = _collapsed(faces, beyond)
        is_used = np.zeros(len(vertices), bool)
        is_used[faces] = True
        vertices, faces = vertices[is_used], (np.cumsum(is_used) - 1)[faces]
    if len(faces) > WORTHWHILE * len(body.faces):
        return body.manifold
    solid = Polyhedron(vertices, faces).manifold
    return solid if solid.status() == Error.NoError else body.manifold


def _collapsed(faces: Indices, beyond: np.ndarray) -> Indices:
    """The triangles, with those that lie wholly `beyond` a plane drawn together into one vertex.

    The mesh stays closed, and no triangle crosses the plane that did not before.
    """
    if not beyond.any():
        return faces
    a, b, c = beyond[faces.T]
    is_free = beyond.copy()
    is_free[faces.compress(~(a & b & c), axis=0)] = False
    moved = np.where(is_free, np.argmax(is_free), np.arange(len(beyond)))[faces]
    a, b, c = moved.T
    return np.asarray(moved.compress((a != b) & (b != c) & (c != a), axis=0))
