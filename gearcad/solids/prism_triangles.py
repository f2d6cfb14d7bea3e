"""For a preview, a quick mesh of a part that is made of prisms, with no CAD solid."""

import math
from itertools import groupby

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from gearengine.machine.prisms import Prism, PrismaticPart

LEAST_SIDES = 16
"""Of a circle. With fewer, the view would draw each as an edge."""


def prismatic_manifold(part: PrismaticPart, tolerance: float) -> Manifold:
    """The part with polygons for its circles, which lie within `tolerance` mm of them."""
    body = Manifold()
    for is_cut, run in groupby(part.prisms, key=lambda prism: prism.is_cut):
        tools = (_prism(prism, tolerance) for prism in run)
        body = Manifold.batch_boolean([body, *tools], OpType.Subtract if is_cut else OpType.Add)
    return body


def _prism(prism: Prism, tolerance: float) -> Manifold:
    points = []
    for x, y, radius in prism.circles:
        sides = max(4 * math.ceil(math.pi * math.sqrt(radius / (2 * tolerance)) / 4), LEAST_SIDES)
        angles = np.arange(sides) * 2 * math.pi / sides
        points.append((x, y) + radius * np.column_stack([np.cos(angles), np.sin(angles)]))
    outline = CrossSection.hull_points(np.concatenate(points))
    return outline.extrude(prism.length).transform(prism.frame.matrix[:3])
