"""Searches give up early where other gears cannot help, and only there."""

from types import SimpleNamespace

import numpy as np
import pytest

import gearcad
from gearengine.elements.shafts.misses import common_misses
from gearengine.errors import InfeasibleError
from gearengine.findings import Limit
from gearengine.synthesis.gearbox import dead_ends, selection, stiffening
from gearengine.synthesis.pair import dead_ends as pair_dead_ends
from gearengine.synthesis.pair import search as pair_search
from gearengine.synthesis.pair.spec import PairSpec, make_pair

END_LOAD = {"bearings": "ball", "loads": [{"at": "output", "radial": 1e6}]}
BOX = {"gearbox": {"input_speed": 1400, "speeds": [1000, 500]}, "load": {"power": 1}}
SIX_SPEEDS = {"speeds": 6, "min_speed": 250, "series": "R20/3", "rounded": True}
DRILL = {
    "gearbox": {"input_speed": 1400, **SIX_SPEEDS},
    "limits": {"speed_error": 2},
    "shafts": {"bearing_life": 1e6, "bearings": "ball"},
}
PAIR = {
    "pair": {"helix_angle": 0},
    "load": {"power": 3, "speed": 1450},
    "optimize": {"goal": "size", "ratio": 3, "vary": {"teeth": [20, 22]}},
}


@pytest.fixture
def calls(monkeypatch):
    """Counts the calls of a function in the modules that use it."""

    def counted(name, *modules):
        made, function = [], getattr(modules[0], name)
        for module in modules:
            monkeypatch.setattr(module, name, lambda *a, **k: made.append(a) or function(*a, **k))
        return made

    return counted


def lives(*hours):
    return [[Limit("bearing life", "shaft-1", value, 1000.0)] for value in hours]


def test_a_miss_is_common_only_if_every_trial_has_it_widely():
    assert not common_misses(lives(100, 900, 100))
    assert not common_misses([*lives(100), [Limit("bearing life", "shaft-2", 100, 1000.0)]])
    assert [miss.is_steady for miss in common_misses(lives(100, 110, 90))] == [True]
    assert [miss.is_steady for miss in common_misses(lives(100, 600, 0))] == [False]


def test_a_box_whose_output_no_teeth_can_mend_is_sized_three_times(calls):
    sized = calls("size_box", selection, dead_ends)
    with pytest.raises(InfeasibleError, match=r"cannot be built: shaft-2 .*: fatigue") as refusal:
        gearcad.solve(BOX | {"shafts": END_LOAD})
    assert refusal.value.code == "fatigue safety"
    assert len({train for train, _ in sized}) == len(sized) == 3


def test_a_box_that_later_teeth_mend_is_still_found(calls):
    """Nearly all its trains miss the life of the inner shaft's bearings, most of them widely."""
    sized = calls("size_box", selection)
    assert all(limit["met"] for limit in gearcad.solve(DRILL | {"load": {"power": 40}})["limits"])
    assert len(sized) > 1


def test_a_box_that_the_thickest_shafts_do_not_mend_is_refused_at_its_first_train(calls):
    """Ball bearings last as the cube of the load: 3.4 times less than at 40 kW."""
    sized = calls("size_box", selection)
    with pytest.raises(InfeasibleError, match=r"shaft-2 .*bearing life .* on the thickest shafts"):
        gearcad.solve(DRILL | {"load": {"power": 60}})
    assert len(sized) == 1


def test_no_mounting_is_built_for_a_margin_far_out_of_reach(calls):
    mounted = calls("size_box", stiffening)
    with pytest.raises(InfeasibleError, match=r"torsion\.margin = 90000 is out of reach"):
        gearcad.solve(BOX | {"torsion": {"margin": 90_000, "spindle_inertia": 0.1}})
    assert not mounted


@pytest.mark.parametrize(
    ("tables", "cause"),
    [
        ({"shafts": END_LOAD}, "even with far larger gears, shaft-2"),
        ({"shafts": {"bearings": "ball"}, "load": {"power": 30, "speed": 10}}, "shaft-2 carries"),
    ],
)
def test_a_pair_that_gets_no_shafts_at_any_size_is_searched_once(calls, tables, cause):
    searches = calls("size_pair", pair_search)
    with pytest.raises(InfeasibleError, match=cause):
        gearcad.solve(PAIR | tables)
    assert len(searches) == 1


@pytest.mark.parametrize(
    ("sound_modules", "rounds", "is_in_vain"),
    [((20, 99), 12, True), ((8, 99), 12, False), ((4, 5), 12, False), ((20, 99), 2, False)],
)
def test_rounds_stop_only_if_no_pair_within_their_reach_is_sound(sound_modules, rounds, is_in_vain):
    """From module 2.2, at a tenth a round, 12 rounds reach 6.9; and with the overshoot 8.6."""

    def life(pair):
        is_sound = sound_modules[0] <= pair.pinion.module <= sound_modules[1]
        return Limit("bearing life", "shaft-1", 2000 if is_sound else 900, 1000.0)

    def on_shafts(pair):
        return SimpleNamespace(shafts=[SimpleNamespace(limits=[life(pair)])])

    specs = [PairSpec(teeth=(20, 60), module=m, face_width=(30, 30)) for m in (2.0, 2.2)]
    space = SimpleNamespace(spec=specs[0], finds_width=False, helix_angles=[0.0])
    space.goal, space.tooth_counts = SimpleNamespace(pick=1), np.array([[20, 60], [40, 120]])
    refused = [pair_dead_ends.RefusedPair(p, on_shafts(p)) for p in map(make_pair, specs)]
    assert bool(pair_dead_ends.miss_beyond_rounds(space, refused, rounds, on_shafts)) == is_in_vain
    assert not pair_dead_ends.miss_beyond_rounds(space, refused[1:], rounds, on_shafts)
