"""A cropped mesh meets another body just as the whole mesh does."""

import numpy as np
import pytest
from manifold3d import Manifold

from gearcad.checks.cropping import solid_within
from gearcad.report.page.shapes import polyhedron_of

RINGS = sum(
    (
        (Manifold.cylinder(1, 4 + n % 3, -1, 48) - Manifold.cylinder(1, 2, -1, 24)).translate(
            (0, 0, n)
        )
        for n in range(12)
    ),
    Manifold(),
).refine_to_length(0.5)


@pytest.mark.parametrize("seed", range(12))
def test_a_box_holds_the_same_metal(seed):
    rng = np.random.default_rng(seed)
    low, size = rng.uniform((-6, -6, -1), (4, 4, 11)), rng.uniform(0.1, 3, 3)
    box = Manifold.cube(size).translate(low)
    cropped = solid_within(polyhedron_of(RINGS), low - 0.01, low + size + 0.01)
    assert cropped.num_tri() < RINGS.num_tri() / 2
    assert (cropped ^ box).volume() == pytest.approx((RINGS ^ box).volume(), abs=1e-9)


def test_a_box_deep_in_the_metal_is_all_metal():
    ball, low = Manifold.sphere(10, 64), np.array([1.0, 2.0, 3.0])
    box = Manifold.cube((1, 1, 1)).translate(low)
    assert (solid_within(polyhedron_of(ball), low, low + 1) ^ box).volume() == pytest.approx(1)
