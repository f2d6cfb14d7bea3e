"""One part's triangles, as read from its STL file, and their sections."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import manifold3d
import numpy as np
import trimesh
from numpy.typing import NDArray

from gearcad.checks.record import Check, compare, verdict
from gearengine.arrays import Floats

Contour = NDArray[Any]
"""The corners of a closed polygon, counter-clockwise, as complex numbers x + iy."""


class Section(NamedTuple):
    """A cut across Z: the largest contour, which is empty if the cut misses, and the holes."""

    outer: Contour
    holes: list[Contour]


@dataclass(frozen=True)
class Body:
    """A watertight mesh in its part's frame."""

    mesh: trimesh.Trimesh

    @cached_property
    def manifold(self) -> Any:
        vertices, faces = np.array(self.mesh.vertices), self.mesh.faces.astype(np.uint64)
        return manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))

    @cached_property
    def extents(self) -> tuple[Floats, Floats, Floats]:
        """For each triangle: its lowest z, its highest z, and its largest radius."""
        x, y, z = self.mesh.vertices.T
        corners = np.asarray(self.mesh.faces).T
        return z[corners].min(axis=0), z[corners].max(axis=0), np.hypot(x, y)[corners].max(axis=0)

    def levels(self, beyond: float = 0.0) -> Floats:
        """The heights, rising, of the flat faces across Z that reach past a radius."""
        low, high, radius = self.extents
        return np.unique(low[(low == high) & (radius > beyond)])

    def section(self, z: float) -> Section:
        contours = [loop @ np.array([1, 1j]) for loop in self.manifold.slice(z).to_polygons()]
        outer = max(contours, key=signed_area, default=np.empty(0, complex))
        return Section(outer, [loop[::-1] for loop in contours if signed_area(loop) < 0])


def signed_area(contour: Contour) -> float:
    return float(np.sum(np.conj(contour) * np.roll(contour, -1)).imag / 2)


def read_body(path: Path, subject: str) -> tuple[Body | None, list[Check]]:
    """A part's body, or None if it is not fit to be measured; and the checks that say which."""
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load_mesh(path, file_type="stl") if path.is_file() else None
    except Exception:  # trimesh raises whatever its parser trips over
        mesh = None
    if mesh is None or mesh.is_empty:
        found = f"{path.name} {'is unreadable' if path.exists() else 'is missing'}"
        return None, [verdict("STL file", subject, "a readable file", found, False)]
    body = Body(mesh)
    sound = bool(mesh.is_watertight and mesh.is_winding_consistent and body.manifold.volume() > 0)
    checks = [verdict("watertight", subject, True, sound, sound)]
    if sound:
        checks.append(compare("bodies", subject, 1, int(mesh.body_count), 0, unit=""))
    return (body if sound else None), checks
