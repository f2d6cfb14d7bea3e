"""The report of a machine whose axes are not parallel to Z."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from lxml import html

from designs import design_of
from gearcad.checks.record import Subject, compare
from gearcad.storage.writing import plain
from gearengine.machine.frame import Frame
from reports import TILT, matrix_after, page_of, scene_in, tilted


def failed_mesh(*parts, **fields):
    check = compare("overlap", Subject("", parts), 0, 1, 0.1)
    return plain([replace(check, mesh=0, position=0, **fields)])


def outlines(result):
    paths = html.fromstring(page_of(result)).xpath("//path[@class='member']/@d")
    loops = (loop.split() for path in paths for loop in path.strip("MZ").split("ZM"))
    return [shapely.LinearRing(np.array(loop, dtype=float).reshape(-1, 2)) for loop in loops]


@pytest.mark.parametrize("name", ["pair", "planetary", "rack", "gearbox"])
def test_a_tilted_machine_is_the_upright_one_tilted(report, changed, name):
    result = changed(name, tilted(design_of(report(name))))
    positions = (scene_in(one)["positions"] for one in (report(name), result))
    for upright, leaning in zip(*positions, strict=True):
        for before, after in zip(upright["poses"], leaning["poses"], strict=True):
            assert matrix_after(after, 0.3) == pytest.approx(
                TILT.matrix @ matrix_after(before, 0.3), abs=1e-9
            )
        for before, after in zip(upright["path"], leaning["path"], strict=True):
            assert after == pytest.approx((TILT @ Frame(before)).origin)
    assert outlines(result)
    for before, after in zip(outlines(report(name)), outlines(result), strict=True):
        assert before.hausdorff_distance(after) < 0.1  # of 720 across the drawing


def test_the_marker_of_a_tilted_planet_rides_on_the_carrier(report, changed):
    """A turn of the sun on the carrier takes 4/3 turns of the sun, and 1/3 of the carrier."""
    checks = failed_mesh("sun", "planet-1", turned=360, location=(TILT @ Frame.at(18, 0, 9)).origin)
    result = changed("planetary", tilted(design_of(report("planetary"))), checks=checks)
    (marker,) = scene_in(result)["failures"]
    assert marker["turns"] == pytest.approx(4 / 3)
    assert marker["location"] == pytest.approx((TILT @ Frame.at(-9, 9 * 3**0.5, 9)).origin)


def test_on_crossed_axes_each_gear_turns_about_its_own(report, changed):
    """The wheel's axis is along Y, and crosses the middle of the pinion's face of 12 mm."""
    design = design_of(report("pair"))
    distance = design.meshes[0].center_distance
    design = tilted(design, [Frame(), Frame((distance, -6.0, 6.0), z_axis=(0.0, 1.0, 0.0))])
    result = changed("pair", design, checks=failed_mesh("pinion", "wheel"))
    scene = scene_in(result)
    wheel = scene["positions"][0]["poses"][1]
    start, half_turn = (matrix_after(wheel, turns)[:3] for turns in (0, 31 / 19 / 2))
    assert half_turn[:, :2] == pytest.approx(-start[:, :2], abs=1e-9)
    assert pytest.approx(np.array([[0, 1, 0], [distance, -6, 6]]), abs=1e-9) == half_turn[:, 2:].T
    assert scene["failures"][0]["location"] == pytest.approx([distance * 19 / 50, 0, 6])
    assert not outlines(result)  # no plane is transverse to both
