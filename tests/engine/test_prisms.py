"""Prisms: their outlines, distances and volumes, against closed forms and shapely."""

import math
import random

import pytest
import shapely

from gearcad.solids.prisms import prismatic_solid
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import (
    Prism,
    PrismaticPart,
    are_apart,
    hull,
    perimeter_and_area,
    rectangle,
    volume,
)

SIDEWAYS = Frame(x_axis=(0.0, 1.0, 0.0), z_axis=(1.0, 0.0, 0.0))


@pytest.mark.parametrize("seed", range(12))
def test_an_outline_is_the_convex_hull_of_its_circles(seed):
    rng = random.Random(seed)
    circles = [
        (rng.uniform(-50, 50), rng.uniform(-50, 50), rng.choice([0, rng.uniform(1, 60)]))
        for _ in range(rng.randint(3, 8))
    ]
    disks = [shapely.Point(x, y).buffer(radius or 1e-9, 256) for x, y, radius in circles]
    expected = shapely.union_all(disks).convex_hull
    assert perimeter_and_area(hull(circles)) == pytest.approx(
        (expected.length, expected.area), 1e-4
    )


def test_an_outline_may_touch_one_circle_twice():
    outline = hull([(0, 0, 10), (-20, 0, 1), (20, 0, 1), (3, 3, 1)])
    assert sorted(outline) == [(-20, 0, 1), (0, 0, 10), (0, 0, 10), (20, 0, 1)]


def test_crossed_cylinders_are_apart_by_the_distance_of_their_axes_less_both_radii():
    first = Prism.cylinder("first", Frame(), 20, -50, 50)
    second = Prism.cylinder("second", SIDEWAYS @ Frame.at(x=18), 10, -50, 50)
    assert are_apart(first, second, 2.99)
    assert not are_apart(first, second, 3.01)


def test_round_prisms_are_apart_though_their_boxes_overlap():
    first, second = (Prism.cylinder("", Frame.at(at, at), 20, 0, 5) for at in (0, 16))
    gap = 16 * math.sqrt(2) - 20
    assert are_apart(first, second, gap - 0.01)
    assert not are_apart(first, second, gap + 0.01)


def test_a_hollow_box_with_a_bore_and_a_boss_inside_has_its_volume():
    prisms = (
        Prism.around("wall", Frame(), rectangle((0, 200), (0, 100), 10), 0, 80),
        Prism.around("cavity", Frame(), rectangle((5, 195), (5, 95), 5), 5, 75).cut(),
        Prism.cylinder("boss", Frame.at(100, 50), 40, 2, 20),
        Prism.cylinder("bore", Frame.at(100, 50), 30, -1, 81).cut(),
    )
    outside = (200 * 100 - (4 - math.pi) * 100) * 80
    cavity = (190 * 90 - (4 - math.pi) * 25) * 70
    expected = outside - cavity + math.pi * (400 * 15 - 225 * 25)
    assert volume(prisms) == pytest.approx(expected, rel=0.005)
    solid = prismatic_solid(PrismaticPart("box", "housing", prisms))
    assert solid.isValid()
    assert solid.Volume() == pytest.approx(expected, rel=1e-9)


def test_a_frame_and_its_inverse_cancel():
    frame = SIDEWAYS @ Frame.at(3, -4, 5, angle=30)
    assert (frame.inverse @ frame).rounded() == Frame()
