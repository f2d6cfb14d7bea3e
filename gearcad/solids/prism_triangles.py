"""For previews and drawings, a quick mesh of a part that is made of prisms, with no CAD solid."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np
from manifold3d import Manifold, OpType

from gearengine.machine.prisms import Prism, PrismaticPart, side_angles

LEAST_SIDES = 16
"""Of a circle. With fewer, the preview would draw each as an edge."""


def prismatic_manifold(part: PrismaticPart, tolerance: float) -> Manifold:
    """The part with polygons for its circles, which lie within `tolerance` mm of them."""
    return combined(part.prisms, [prism_manifold(prism, tolerance) for prism in part.prisms])


def combined(prisms: Sequence[Prism], solids: Sequence[Manifold]) -> Manifold:
    """What the prisms make, given the solid of each."""
    body = Manifold()
    for is_cut, run in groupby(zip(prisms, solids, strict=True), key=lambda both: both[0].is_cut):
        tools = (solid for _, solid in run)
        body = Manifold.batch_boolean([body, *tools], OpType.Subtract if is_cut else OpType.Add)
    return body


def prism_manifold(prism: Prism, tolerance: float, least_sides: int = LEAST_SIDES) -> Manifold:
    """A prism with chords for its arcs. Its corners are rounded off, so that flush faces are."""
    angles, points = side_angles(prism.circles) or [0.0], []
    for n, (x, y, radius) in enumerate(prism.circles):
        sides = max(4 * math.ceil(math.pi * math.sqrt(radius / (2 * tolerance)) / 4), least_sides)
        step, start = 2 * math.pi / sides, angles[n - 1]
        end = start + ((angles[n] - start) % (2 * math.pi) or 2 * math.pi)
        inner = step * np.arange(math.ceil(start / step + 0.01), math.floor(end / step - 0.01) + 1)
        points.append(complex(x, y) + radius * np.exp(1j * np.array([start, *inner, end])))
    ring, matrix = np.concatenate(points), prism.frame.matrix
    base = np.column_stack([ring.real, ring.imag]) @ matrix[:3, :2].T + matrix[:3, 3]
    corners = np.vstack([base, base + prism.length * matrix[:3, 2]])
    return Manifold.hull_points(corners.round(6)).as_original()
