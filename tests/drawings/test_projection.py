"""Visible edges and cut faces, against closed forms."""

import math

import numpy as np
import pytest
from manifold3d import Manifold

from gearcad.drawings.housing.features import Features
from gearcad.drawings.housing.projection import SIDES, Skin, cut, project
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Prism, PrismaticPart, rectangle

OWN = Frame()


def lengths(solids, side):
    """How much of each solid's edges is seen."""
    seen = project([Skin.of(solid) for solid in solids], SIDES[side])
    return np.bincount(seen.owners, np.abs(np.diff(seen.lines))[:, 0], len(solids))


def test_a_box_hides_the_corner_of_the_one_behind_it():
    boxes = Manifold.cube((10, 10, 1)), Manifold.cube((10, 10, 1)).translate((6, 7, -5))
    assert lengths(boxes, "+Z") == pytest.approx([40, 40 - 4 - 3], abs=1e-3)
    assert lengths(boxes, "-Z") == pytest.approx([40 - 4 - 3, 40], abs=1e-3)


def test_a_pin_through_a_plate_shows_its_silhouette_and_no_facets():
    pin = Manifold.cylinder(30, 5, 5, 48)
    plate = Manifold.cube((40, 40, 4)).translate((-20, -20, 10))
    # Its two long sides less the plate, and its two ends.
    assert lengths([pin, plate], "+Y") == pytest.approx([2 * 26 + 2 * 10, 88], abs=0.01)


def test_a_section_cuts_a_tube_into_two_strips_or_a_ring():
    tube = Manifold.cylinder(20, 10, 10, 200)
    tube -= Manifold.cylinder(20, 6, 6, 200)
    assert cut(tube, SIDES["-X"])[1].area == pytest.approx(2 * 4 * 20, rel=1e-3)
    assert cut(tube, Frame.at(z=5))[1].area == pytest.approx(math.pi * (100 - 36), rel=2e-3)


def test_holes_are_measured_in_the_metal_and_not_by_their_prisms():
    prisms = (
        Prism.around("block", OWN, rectangle((0, 60), (0, 20)), 0, 30),
        Prism.cylinder("from below", Frame.at(10, 10), 8, -100, 12).cut(),
        Prism.cylinder("through", Frame.at(30, 10), 6, -100, 100).cut(),
        Prism.cylinder("recess", Frame.at(50, 10), 9, 10, 14).cut(),
        Prism.cylinder("in the air", Frame.at(90, 10), 6, 0, 30).cut(),
    )
    holes = Features(PrismaticPart("block", "housing", prisms)).cylinders
    assert {h.name: (*h.mouth.round(6), h.outward[2], h.length, h.floors) for h in holes} == {
        "from below": (10, 10, 0, -1, 12, 1),
        "through": (30, 10, 30, 1, 30, 0),
        "recess": (50, 10, 14, 1, 4, 2),
    }
