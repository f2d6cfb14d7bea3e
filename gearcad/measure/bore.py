"""Measure the hole along a gear's axis."""

from dataclasses import dataclass

import numpy as np
import shapely

from gearcad.checks.body import Contour
from gearcad.checks.contours import least_radius, polygon
from gearcad.measure.face import Face
from gearengine.assembly.parts import Keyway

FACETS = 0.96
"""The share of its radius down to which a twelve-sided hole reaches."""


@dataclass(frozen=True)
class Hole:
    """If it is not `plain`, that is round with at most one keyway, `diameter` is that of the
    largest shaft on the gear's axis that fits."""

    diameter: float
    keyway: Keyway | None
    plain: bool


def measure_bore(face: Face) -> Hole | None:
    """The narrowest hole around the axis in any section of the teeth."""
    holes = [
        (least_radius(hole), z, hole)
        for z in face.heights[[0, len(face.heights) // 2, -1]]
        for hole in face.solid.section(z).holes
        if shapely.contains_xy(polygon(hole), 0, 0)
    ]
    if not holes:
        return None
    clear, z, hole = min(holes, key=lambda entry: entry[0])
    other = Hole(2 * clear, None, plain=False)
    ring = polygon(hole).exterior
    along = shapely.line_interpolate_point(ring, np.arange(720) / 720, normalized=True)
    radii = np.abs(shapely.get_coordinates(along) @ np.array([1, 1j]))

    # The corners of the triangles lie on the circle; the section lies on its chords.
    cut = face.solid.cut_at(np.array([z]))
    inward = cut[face.solid.facing[cut].real < -0.95]
    corners = np.hypot(*face.solid.corners(inward).reshape(-1, 3).T[:2])
    typical = float(np.quantile(radii, 0.35))
    corners = corners[(corners > 0.999 * typical) & (corners < typical / FACETS)]
    if not len(corners):
        return other
    radius = float(np.median(corners))
    on_circle = np.mean(np.abs(corners - radius) < 2e-3 * radius)
    if on_circle < 0.8 or np.mean((radii > FACETS * radius) & (radii < 1.002 * radius)) < 0.55:
        return other
    if clear < FACETS * radius:
        return other
    if radii.max() < 1.005 * radius:
        return Hole(2 * radius, None, plain=True)
    keyway = _keyway(hole, radius)
    return Hole(2 * radius, keyway, plain=keyway is not None)


def _keyway(hole: Contour, radius: float) -> Keyway | None:
    """None if what lies outside the circle is not one straight groove."""
    groove = polygon(hole) - shapely.Point(0, 0).buffer(1.004 * radius, quad_segs=64)
    if groove.is_empty or groove.geom_type != "Polygon":
        return None
    points = shapely.get_coordinates(groove) @ np.array([1, 1j])
    points = points * np.exp(-1j * np.angle(complex(groove.centroid.x, groove.centroid.y)))
    width, top = float(np.ptp(points.imag)), float(points.real.max())
    box = shapely.box(0, -width / 2, top, width / 2) - shapely.Point(0, 0).buffer(
        1.004 * radius, quad_segs=64
    )
    return Keyway(width, top - radius) if abs(groove.area - box.area) < 0.08 * box.area else None
