"""Given pairs: broken limits are data, and collisions are errors."""

import numpy as np
import pytest

from gearengine.errors import InfeasibleError, InputError
from gearengine.gears.cylindrical.contact import working_contact
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.synthesis.pair.review import given_pair, review_pair
from gearengine.synthesis.pair.spec import PairSpec

HCR = {"center_distance": 144, "shift": (0.16471, None), "addendum": (1.18219, 1.31312)}


def pair_of(teeth=(21, 51), **values):
    return given_pair(PairSpec(teeth, 4, (30, 30), **values))


def broken(pair, **bounds):
    return {(x.subject, x.name) for x in review_pair(pair, PairBounds(**bounds)) if not x.met}


def test_a_standard_pair_meets_every_limit():
    assert broken(pair_of(backlash=0)) == set()


def test_each_bound_can_be_broken():
    assert broken(pair_of(), tip_thickness=0.7, clearance=0.3, contact_ratio=1.7) == {
        ("pinion", "tip thickness"),
        ("pinion", "tip clearance"),
        ("wheel", "tip clearance"),
        ("pinion/wheel", "contact ratio"),
    }


def test_backlash_is_shared_equally_and_leaves_the_center_distance():
    pair = pair_of(backlash=0.2)
    assert [gear.tooth_thickness for gear in pair.gears] == pytest.approx([2 * np.pi - 0.1] * 2)
    assert (pair.center_distance, pair.backlash) == (144, pytest.approx(0.2))


def test_undercut_shortens_the_path_of_contact():
    pair = pair_of(teeth=(10, 51), backlash=0)
    assert ("pinion", "shift against undercut") in broken(pair)
    assert working_contact(pair).contact_ratio < 1.2 < pair.contact_ratio


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (
            HCR | {"dedendum": (1.25, 1.45), "backlash": 0},
            r"collide with the root of pinion.*-0\.252",
        ),
        (HCR | {"dedendum": (1.33, 1.45), "backlash": 0}, "collide with the root fillet of pinion"),
        ({"thickness_allowance": (0.1, 0)}, r"backlash is -0\.1 mm"),
        ({"tip_diameter": (82.0, 200.0)}, "do not mesh"),
    ],
)
def test_pairs_that_cannot_run_are_refused(values, words):
    with pytest.raises(InfeasibleError, match=words):
        review_pair(pair_of(**values), PairBounds())


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"center_distance": 130}, r"center_distance = 130 is too short.*135\.316"),
        ({"center_distance": 143, "shift": (0, 0)}, "contradicts shift"),
        ({"center_distance": 150, "shift": (0, 0)}, "contradicts shift"),
        ({"shift": (-1, -1)}, "must add up to more than"),
    ],
)
def test_contradictions_are_refused(values, words):
    with pytest.raises(InputError, match=words):
        pair_of(**values)
