"""Measure a gear's tip relief, crowning and helix correction. Lengths in mm.

These are often smaller than the triangles' tolerance, so they are fitted to the triangles' corners,
which lie on the solid itself.
"""

from typing import NamedTuple

import numpy as np

from gearcad.checks.polyhedron import Contour, Floats, Polyhedron
from gearcad.checks.tooth_sections import base_arc

ALLOWANCE = 0.2
"""Of the triangles' tolerance: how far an amount may be off."""

ON_THE_SOLID = 2e-4
"""Modules. Two flanks of a solid, and their rounding in an STL file, differ by less than this."""


class Modifications(NamedTuple):
    """The amounts along the line of action. The triangles may be too few to show a crowning."""

    tip_relief: float
    crowning: float | None
    helix_correction: float


def flank_corners(
    body: Polyhedron, radii: tuple[float, float], heights: tuple[float, float], slack: float
) -> Floats:
    """The corners of the triangles that climb a flank between two radii and two heights."""
    (inner, outer), (start, end), (low, high, largest) = radii, heights, body.extents
    within = (low < high) & (low > start - slack) & (high < end + slack) & (largest < outer + slack)
    faces = body.faces[within]
    least = np.hypot(*body.vertices[:, :2].T)[faces].min(axis=1)
    climbs = (least > inner - slack) & (largest[within] > least + slack)
    return np.asarray(body.vertices[np.unique(faces[climbs])])


def fit_modifications(
    points: Contour, across: Floats, base: float, top: float, relief_length: float, is_ring: bool
) -> Modifications:
    """The amounts that best explain points of a flank, whose tooth is centered on +X.

    `across` runs from -1 to 1 over the face. The involute has the radius `base`, and ends at `top`.
    """
    radii, angles = np.maximum(np.abs(points), base), np.abs(np.angle(points))
    taken_off = base_arc(radii, -angles, base) if is_ring else -base_arc(radii, angles, base)
    from_top = np.abs(np.sqrt(radii**2 - base**2) - np.sqrt(abs(top**2 - base**2)))
    ramp = np.maximum(1 - from_top / relief_length, 0.0) if relief_length else 0 * radii
    shapes = np.column_stack([ramp, across**2, across / 2, np.ones_like(ramp)])
    relief, crowning, correction, _ = np.linalg.lstsq(shapes, taken_off, rcond=1e-4)[0].tolist()
    return Modifications(relief, crowning if np.any(np.abs(across) < 0.9) else None, correction)
