"""The outline against a brute-force simulation of the cutting."""

import re

import numpy as np
import pytest

from cutting import distance_from_cut
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import (
    fillet_points,
    flank_points,
    form_diameter,
    junction,
)
from gearengine.gears.cylindrical.rack_cutter import largest_root_radius
from gearengine.gears.cylindrical.soundness import require_sound

GEARS = {
    "standard": Gear(21, 4, 30),
    "undercut": Gear(10, 4, 30),
    "deep undercut": Gear(6, 0.5, 5),
    "just undercut": Gear(17, 2, 20),
    "root above the base circle": Gear(120, 2, 20),
    "sharp cutter": Gear(14, 3, 20, root_radius=0),
    "full round": Gear(30, 3, 20, root_radius=largest_root_radius(1.25, 20)),
    "rounding above the pitch line": Gear(40, 3, 20, shift=1.1),
    "thinned": Gear(18, 5, 20, thickness_allowance=-0.4),
    "helical": Gear(12, 3, 20, helix_angle=30, shift=0.09809),
    "helical undercut": Gear(7, 3, 20, pressure_angle=14.5, helix_angle=-25),
}


def in_space(points):
    return np.column_stack([points.real, points.imag, np.zeros(len(points))])


@pytest.mark.parametrize("gear", GEARS.values(), ids=GEARS)
def test_outline_is_what_the_cutter_leaves(gear):
    meeting = junction(gear)
    fillet = fillet_points(gear, np.linspace(0, meeting.slope, 30))
    flank = flank_points(gear, np.linspace(meeting.roll, gear.tip_roll, 30))
    assert abs(fillet[-1] - flank[0]) < 1e-9
    assert 2 * abs(fillet[0]) == pytest.approx(gear.root_diameter)
    distances = distance_from_cut(gear, in_space(np.concatenate([fillet, flank])))
    assert np.abs(distances).max() < 1e-5 * gear.module


def test_the_simulation_sees_an_involute_that_ignores_undercut():
    gear = GEARS["undercut"]
    assert form_diameter(gear) > gear.base_diameter
    assert distance_from_cut(gear, in_space(flank_points(gear, np.zeros(1))))[0] < -0.01


def test_undercut_starts_below_17_point_1_teeth():
    """The textbook limit 2 / sin^2(20 degrees), for a flank one module deep."""
    assert Gear(17, 1, 5).form_roll < 0 < Gear(18, 1, 5).form_roll


@pytest.mark.parametrize("excess", np.logspace(-12, -1, 12))
def test_the_junction_is_found_however_slight_the_undercut(excess):
    gear = Gear(12, 4, 10, shift=Gear(12, 4, 10).undercut_shift - excess)
    meeting = junction(gear)
    assert abs(fillet_points(gear, meeting.slope) - flank_points(gear, meeting.roll)) < 1e-7


@pytest.mark.parametrize(
    ("gear", "words"),
    [
        (Gear(15, 1, 5, pressure_angle=45, root_radius=0), r"dedendum of at most 0\.7853"),
        (Gear(20, 1, 5, root_radius=0.5), r"root_radius = 0\.5 .* at most 0\.4719"),
        (Gear(10, 1, 5, shift=0.9), r"come to a point.*addendum of at most 0\.\d+"),
        (Gear(3, 1, 5, shift=-0.5), "gaps reach the axis"),
        (Gear(5, 1, 5, shift=-0.7), "undercut cuts through|no involute"),
        (Gear(20, 1, 5, shift=-1.6), "no involute flank"),
    ],
)
def test_teeth_that_cannot_exist_are_refused(gear, words):
    with pytest.raises(InputError) as refusal:
        require_sound(gear, "gear")
    remedies = (remedy.sentence(remedy.nearest) for remedy in refusal.value.remedies)
    assert re.search(words, " ".join([str(refusal.value), *remedies]))
