"""Triangles of a solid, within a stated distance of it.

A patterned solid is sampled on the parameter grid of its own faces, once for each distinct face.
The kernel's general mesher, far slower on teeth, takes only the solids that a boolean has cut.
"""

import math
from typing import Any

import manifold3d
import numpy as np
import trimesh
from OCP.BRepMesh import BRepMesh_IncrementalMesh

from gearcad.solids.parts import Body
from gearcad.solids.patches import Patch
from gearcad.solids.stack import Rim, Stack
from gearcad.solids.walls import Wall
from gearengine.arrays import Floats
from gearengine.errors import InputError

MOST_TRIANGLES = 10_000_000
"""In one part: an STL file of 500 MB."""

AT_EDGES = 0.7
"""The share of the tolerance allowed at the middle of an edge. Inside a triangle the error can
be a third larger, and the STL file rounds each coordinate."""

WIDEST_TURN = 0.5
"""Radians that a surface may turn from one column of triangles to the next."""

PROBES = 96
"""Samples from which a face's curvature is estimated."""


def triangulate(body: Body, tolerance: float) -> trimesh.Trimesh:
    """A watertight mesh whose vertices lie on the solid's faces."""
    if body.stack:
        return _stack_mesh(body.stack, AT_EDGES * tolerance)
    solid = body.solid.copy()
    BRepMesh_IncrementalMesh(solid.wrapped, AT_EDGES * tolerance, False, WIDEST_TURN)
    vertices, faces = solid.tessellate(tolerance)
    return trimesh.Trimesh([vertex.toTuple() for vertex in vertices], faces)


def _stack_mesh(stack: Stack, sag: float) -> trimesh.Trimesh:
    vertices, faces = [], []
    rims: dict[int, Any] = {}
    used = 0
    for wall in (*stack.walls, *filter(None, [stack.bore])):
        grid, rising = _wall_grid(wall, sag)
        index = used + np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
        triangles = _grid_triangles(index, rising)
        faces.append(triangles[:, ::-1] if wall is stack.bore else triangles)
        vertices.append(grid.reshape(-1, 3))
        rims[id(wall)] = index[[0, -1]]
        used += index.size
    points = np.concatenate(vertices)

    def ring(rim: Rim) -> Any:
        return rims[id(rim.wall)][int(rim.is_top)]

    for outer, holes in stack.flats():
        loops = [ring(outer), *(ring(hole)[::-1] for hole in holes)]
        flat = np.concatenate(loops)[manifold3d.triangulate([points[loop, :2] for loop in loops])]
        faces.append(flat if outer.is_top else flat[:, ::-1])
    return trimesh.Trimesh(points, np.concatenate(faces), process=False)


def _wall_grid(wall: Wall, sag: float) -> tuple[Floats, Any]:
    """Points of shape (rows + 1, columns, 3), and for each column whether its diagonals rise."""
    twist, profile_sag = abs(wall.sweep.twist), sag / 2 if wall.sweep.twist else sag
    rows = max(1, math.ceil(twist * math.sqrt(wall.sweep.radius / (8 * sag))))
    while True:
        columns = [_columns(patch, profile_sag) for patch in wall.patches]
        if 2 * (rows + 1) * wall.count * sum(len(u) - 1 for u in columns) > MOST_TRIANGLES:
            raise InputError(
                f"the mesh of one part would need over {MOST_TRIANGLES:,} triangles; use a larger "
                "tolerance, or a smaller face_width or helix_angle"
            )
        errors = np.concatenate(
            [_edge_errors(p, u, rows) for p, u in zip(wall.patches, columns, strict=True)], axis=1
        )
        along, upward, rising, falling = errors
        across = max(upward.max(), np.minimum(rising, falling).max())
        if along.max() > (0.7 * sag if twist else sag):
            profile_sag *= 0.8
        elif across > sag:
            rows = max(rows + 1, math.ceil(rows * math.sqrt(across / sag)))
        else:
            break
    heights = np.linspace(0.0, 1.0, rows + 1)[:, None]
    tooth = np.concatenate(
        [_points(p, u[:-1], heights) for p, u in zip(wall.patches, columns, strict=True)], axis=1
    )
    turns = np.exp(2j * np.pi * np.arange(wall.count) / wall.count)
    xy = (turns[:, None] * (tooth[:, None, :, 0] + 1j * tooth[:, None, :, 1])).reshape(rows + 1, -1)
    z = np.broadcast_to(wall.sweep.start + wall.sweep.length * heights, xy.shape)
    return np.stack([xy.real, xy.imag, z], axis=-1), np.tile(rising <= falling, wall.count)


def _points(patch: Patch, u: Any, rise: Any) -> Floats:
    """The face at `u` along its bottom edge, and a share `rise` of its height; shape (..., 3)."""
    u, v = np.broadcast_arrays(u + patch.shear * rise, patch.height * rise)
    at = map(patch.surface.Value, u.ravel().tolist(), v.ravel().tolist())
    return np.array([point.Coord() for point in at]).reshape(*u.shape, 3)


def _columns(patch: Patch, sag: float) -> Floats:
    """Values of u that spread the chords' sag evenly along the bottom edge."""
    # Probes crowd toward the ends, where an involute's curvature has its peak.
    u = patch.width * (1 - np.cos(np.linspace(0.0, np.pi, PROBES))) / 2
    steps = np.diff(_points(patch, u, 0.0)[:, :2] @ np.array([1, 1j]))
    bends = np.abs(np.angle(steps[1:] / steps[:-1]))
    bends = (np.append(bends, bends[-1]) + np.insert(bends, 0, bends[0])) / 2
    need = np.maximum(np.sqrt(bends * np.abs(steps) / (8 * sag)), bends / WIDEST_TURN)
    total = np.insert(np.cumsum(need + 1e-9), 0, 0.0)
    return np.interp(np.linspace(0.0, total[-1], math.ceil(total[-1]) + 1), total, u)


def _edge_errors(patch: Patch, u: Floats, rows: int) -> Floats:
    """Distance from the face to the middles of each column's edges, in the lowest row.

    Shape (4, columns): bottom edges, side edges, rising diagonals, falling diagonals. Every row
    is the same but for a screw motion.
    """
    halves = np.interp(np.arange(2 * len(u) - 1) / 2, np.arange(len(u)), u)
    low, middle, high = _points(patch, halves, np.array([[0.0], [0.5], [1.0]]) / rows)
    left, center, right = slice(0, -2, 2), slice(1, None, 2), slice(2, None, 2)
    normals = np.cross(middle[right] - middle[left], high[center] - low[center])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)

    def error(first: Floats, second: Floats, on_face: Floats) -> Floats:
        return np.abs(np.sum(((first + second) / 2 - on_face) * normals, axis=1))

    return np.array(
        [
            error(low[left], low[right], low[center]),
            np.maximum(*(error(low[side], high[side], middle[side]) for side in (left, right))),
            error(low[left], high[right], middle[center]),
            error(low[right], high[left], middle[center]),
        ]
    )


def _grid_triangles(index: Any, rising: Any) -> Any:
    """Two triangles for each cell of a grid that closes on itself."""
    following = np.roll(index, -1, axis=1)
    a, b, c, d = index[:-1], following[:-1], following[1:], index[1:]
    first = np.stack([a, b, np.where(rising, c, d)], axis=-1)
    second = np.stack([np.where(rising, a, b), c, d], axis=-1)
    return np.concatenate([first, second]).reshape(-1, 3)
