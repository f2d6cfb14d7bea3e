"""The triangles of the exported STL files: read, cut, and packed small for the page."""

import base64
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import manifold3d
import numpy as np
from numpy.typing import NDArray

from gearcad.checks.polyhedron import Polyhedron
from gearengine.arrays import Floats
from gearengine.machine.model import Machine

STL_HEADER = 84
STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])

MOST_TRIANGLES = 1_000_000
"""Beyond this the view is thinned, which keeps the page at a few megabytes."""

GRID = 0.25
"""The step to which corners are rounded, in mesh tolerances."""


@dataclass(frozen=True)
class Shape:
    """A part's corners, shape (n, 3), and its triangles as indices of them, shape (m, 3)."""

    corners: Floats
    triangles: NDArray[np.int64]

    @cached_property
    def solid(self) -> Any:
        """Empty unless the mesh is watertight."""
        return manifold3d.Manifold(
            manifold3d.Mesh64(self.corners, self.triangles.astype(np.uint64))
        )

    def section(self, z: float) -> list[NDArray[Any]]:
        """Closed loops of points x + iy, with the material on their left."""
        return [] if self.solid.is_empty() else Polyhedron(self.corners, self.triangles).loops(z)

    def thinned(self, tolerance: float) -> "Shape":
        if self.solid.is_empty():
            return self
        mesh = self.solid.simplify(tolerance).to_mesh64()
        return Shape(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.int64))


def read_shapes(folder: Path, machine: Machine) -> dict[str, Shape]:
    """By part. A part with no readable file is left out; a check has failed for it."""
    shapes = {}
    for part in machine.parts:
        path = folder / "parts" / f"{part.name}.stl"
        content = path.read_bytes()[STL_HEADER:] if path.is_file() else b""
        if content and len(content) % STL_TRIANGLE.itemsize == 0:
            corners = np.frombuffer(content, STL_TRIANGLE)["corners"].reshape(-1, 3)
            if np.isfinite(corners).all():
                shapes[part.name] = _welded(corners)
    return shapes


def within_budget(
    shapes: Mapping[str, Shape], tolerance: float
) -> tuple[Mapping[str, Shape], float]:
    """The shapes as the view shows them, and the tolerance to which they were thinned."""
    shown, count = shapes, _count(shapes)
    while count > MOST_TRIANGLES:
        tolerance *= 4
        shown, before = {name: s.thinned(tolerance) for name, s in shapes.items()}, count
        if (count := _count(shown)) == before:
            break
    return shown, tolerance


def packed(shape: Shape, tolerance: float) -> dict[str, Any]:
    """What `unpack.js` reads: all x, y and z in whole steps, then the triangles' indices.

    Each number is stored as its difference from the one before, with the sign in the lowest bit
    and the four bytes in separate planes, which leaves little for deflate to keep.
    """
    step = GRID * tolerance
    steps = np.rint(shape.corners.T / step).astype(np.int64)
    changes = np.diff(np.concatenate([steps.ravel(), shape.triangles.ravel()]), prepend=0)
    unsigned = ((changes << 1) ^ (changes >> 63)).astype("<u4")
    planes = unsigned.view(np.uint8).reshape(-1, 4).T.tobytes()
    data = base64.b64encode(zlib.compress(planes)).decode("ascii")
    return {"corners": len(shape.corners), "step": step, "data": data}


def _count(shapes: Mapping[str, Shape]) -> int:
    return sum(len(shape.triangles) for shape in shapes.values())


def _welded(corners: NDArray[np.float32]) -> Shape:
    """Equal corners become one, numbered in the order of their first use."""
    order = np.lexsort(corners.T)
    starts = np.append(True, np.any(np.diff(corners[order], axis=0) != 0, axis=1))
    first_use = np.empty(len(corners), dtype=np.int64)
    first_use[order] = order[starts][np.cumsum(starts) - 1]
    is_first = first_use == np.arange(len(corners))
    numbers = np.cumsum(is_first) - 1
    return Shape(corners[is_first].astype(float), numbers[first_use].reshape(-1, 3))
