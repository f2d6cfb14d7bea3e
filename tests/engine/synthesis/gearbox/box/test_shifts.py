import math

import pytest

from boxes import train_of
from gearengine.errors import InfeasibleError
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.sizing import size_box


def sound_pairs(train, request):
    box = size_box(train, request)
    assert all(limit.met for limit in box.limits)
    return [pair for stage in box.stages for pair in stage.pairs]


def test_ordinary_teeth_get_no_shift():
    (pair,) = sound_pairs(train_of([(25, 43)], module=3), BoxRequest())
    assert (pair.pinion.shift, pair.wheel.shift, pair.center_distance) == (0, 0, 102)
    assert pair.pinion.root_radius == 0.38


@pytest.mark.parametrize("teeth", [(18, 50), (20, 90), (24, 31), (44, 21)])
def test_a_small_pinion_is_shifted_for_equal_sliding(teeth):
    (pair,) = sound_pairs(train_of([teeth], module=3), BoxRequest())
    assert pair.center_distance == 1.5 * sum(teeth)
    assert min(pair.gears, key=lambda gear: gear.teeth).shift > 0
    assert pair.specific_sliding[0] == pytest.approx(pair.specific_sliding[1], rel=1e-3)


def test_equal_sliding_gives_the_shift_verified_for_the_case_of_li():
    train = train_of([(21, 33)], module=2.5, center_distance=70)
    (pair,) = sound_pairs(train, BoxRequest(backlash=0.0))
    assert pair.pinion.shift == pytest.approx(0.553370, abs=1e-4)


@pytest.mark.parametrize("mate", [14, 20, 30, 60])
def test_twelve_teeth_are_not_undercut_as_cut(mate):
    (pair,) = sound_pairs(train_of([(12, mate)]), BoxRequest(1.0))
    sine = math.sin(math.radians(20))
    least = 1.25 - 0.38 * (1 - sine) - 12 * sine**2 / 2
    assert least <= pair.pinion.generating_shift
    assert pair.pinion.tip_thickness >= 0.4 * pair.pinion.module


@pytest.mark.parametrize("backlash", [0.0, 0.15])
def test_unequal_sums_close_at_the_larger_one(backlash):
    train = train_of([(20, 40), (25, 37), (31, 30)], module=2)
    pairs = sound_pairs(train, BoxRequest(backlash=backlash))
    assert [pair.center_distance for pair in pairs] == [62] * 3
    assert [pair.backlash for pair in pairs] == pytest.approx([backlash] * 3, abs=1e-9)


def test_a_fixed_center_distance_gets_the_published_shift_sum():
    (pair,) = sound_pairs(train_of([(21, 33)], module=2.5, center_distance=70), BoxRequest())
    assert pair.pinion.shift + pair.wheel.shift == pytest.approx(1.1247, abs=1e-5)


@pytest.mark.parametrize("power", [None, 2.0])
def test_a_center_distance_sets_the_module(power):
    (pair,) = sound_pairs(train_of([(20, 40)], center_distance=92), BoxRequest(power))
    assert (pair.pinion.module, pair.center_distance) == (3, 92)


@pytest.mark.parametrize(
    "train",
    [
        train_of([(20, 40), (25, 47)], module=2),
        train_of([(20, 40)], module=2, center_distance=70),
        train_of([(20, 40)], module=2, center_distance=40),
    ],
)
def test_an_unsound_closure_is_refused(train):
    with pytest.raises(InfeasibleError, match="no sound profile shift brings 20/40"):
        size_box(train, BoxRequest())


def test_a_shared_gear_suits_both_its_mates():
    stages = [(13, 40), (22, 32)], [(40, 29), (25, 45)]
    pairs = sound_pairs(train_of(*stages, module=4, shared=[(0, 0, 0)]), BoxRequest())
    assert pairs[0].wheel == pairs[2].pinion
    assert [pair.backlash for pair in pairs] == pytest.approx([0.16] * 4)


@pytest.mark.parametrize(("angle", "clearance"), [(14.5, 0.25), (20, 0.1), (25, 0.3)])
def test_other_racks_mesh(angle, clearance):
    request = BoxRequest(pressure_angle=angle, bounds=PairBounds(clearance=clearance))
    (pair,) = sound_pairs(train_of([(24, 70)], module=2), request)
    assert pair.pinion.pressure_angle == angle
    assert pair.pinion.dedendum == pytest.approx(1 + clearance)
