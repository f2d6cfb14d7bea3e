import math
from dataclasses import replace

import pytest

from boxes import LATHE, THESIS, collisions, train_of
from gearengine.errors import InfeasibleError, InputError
from gearengine.gears.cylindrical.modules import standard_modules
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.synthesis.gearbox.box.design import BoxRequest, design_box
from gearengine.synthesis.gearbox.box.duty import rated_duty, train_speeds
from gearengine.synthesis.gearbox.box.room import side_by_side
from gearengine.synthesis.gearbox.box.strength import LewisHertzModel
from gearengine.synthesis.gearbox.train import Stage, Train
from gearengine.synthesis.pair.spec import PairSpec, make_pair

TABLE_4_3 = [7.295, 8.024, 8.869, 8.727, 18.701, 76.453, 32.185, 40.244, 56.824]


def broken(box):
    return [(limit.name, limit.subject) for limit in box.limits if not limit.met]


def with_modules(stages, modules):
    return Train(1400.0, tuple(map(Stage, stages, modules)))


def test_thesis_model_gives_the_widths_and_mass_of_table_4_3():
    loads = [load for stage in rated_duty(train_of(*THESIS), 15.0023).pairs for load in stage]
    pairs = [make_pair(PairSpec(teeth, 3.05, (1.0, 1.0))) for stage in THESIS for teeth in stage]
    widths = list(map(LewisHertzModel().least_width, pairs, loads))
    assert widths == pytest.approx(TABLE_4_3, rel=1e-3)
    gears = [replace(g, face_width=b) for p, b in zip(pairs, widths, strict=True) for g in p.gears]
    assert pitch_cylinder_mass(gears, 7750e-9) == pytest.approx(22.32, abs=0.01)


def test_wear_stress_is_the_hertz_pressure_at_the_pitch_point():
    load = rated_duty(train_of([(20, 50)]), 10.0).pairs[0][0]
    pair, alpha = make_pair(PairSpec((20, 50), 3.0, (25.0, 25.0))), math.radians(20)
    force = 1.5 * 1.1 * 1000 * load.torque / (75 * math.cos(alpha))
    curvature = (1 / 30 + 1 / 75) / math.sin(alpha)
    hertz = math.sqrt(force / 25 * curvature * 205_940 / (2 * math.pi * (1 - 0.3**2)))
    assert LewisHertzModel().stresses(pair, load)[1] == pytest.approx(hertz, rel=3e-3)


def test_each_pair_and_shaft_is_loaded_at_its_slowest_of_all_speeds():
    train = train_of(*THESIS)
    duty, speeds = rated_duty(train, 7.5), train_speeds(train)
    for stage, loads in enumerate(duty.pairs):
        for pair, load in enumerate(loads):
            slowest = min(s.shaft_speeds[stage + 1] for s in speeds if s.pairs[stage] == pair)
            assert load.speed == pytest.approx(slowest)
    assert duty.shaft_torques[-1] == pytest.approx(7500 / (speeds[0].output * math.pi / 30))


@pytest.mark.parametrize("power", [0.2, 7.5, 60.0])
def test_a_sized_box_is_strong_and_in_proportion(power):
    box = design_box(train_of(*LATHE), BoxRequest(power))
    assert not broken(box)
    assert set(box.modules) <= set(standard_modules(second_choice=True))
    for stage, loads in zip(box.stages, box.duty.pairs, strict=True):
        for pair, load in zip(stage.pairs, loads, strict=True):
            assert 6 <= pair.face_width / stage.module <= 14
            assert pair.face_width >= LewisHertzModel().least_width(pair, load)
    for diameter, torque in zip(box.shaft_diameters, box.duty.shaft_torques, strict=True):
        assert 16_000 * torque / (math.pi * diameter**3) <= 40


def test_no_smaller_module_leaves_a_sound_box_with_its_bearings_side_by_side():
    stages, request = (((24, 60), (42, 42)), ((20, 34),)), BoxRequest(4.0)
    chosen, standard = design_box(train_of(*stages), request), standard_modules(second_choice=True)
    assert not broken(chosen)
    for smaller in range(len(stages)):
        modules = list(chosen.modules)
        modules[smaller] = standard[standard.index(modules[smaller]) - 2]
        try:
            box = design_box(with_modules(stages, modules), request)
        except InfeasibleError:
            continue
        first, second = (shaft.size for shaft in box.shafts[smaller : smaller + 2])
        assert broken(box) or side_by_side(first, second) > box.center_distances[smaller]


@pytest.mark.parametrize("power", [None, 7.5])
def test_the_thesis_box_is_refused_at_its_own_module(power):
    with pytest.raises(InfeasibleError, match=r"stage-2-driven-53 collides with shaft-4 by \d"):
        design_box(train_of(*THESIS, module=3.05), BoxRequest(power))


def test_the_thesis_box_works_with_a_larger_module_behind_its_big_wheel():
    box = design_box(train_of(*THESIS), BoxRequest(7.5))
    assert 18 * box.modules[2] > 27.5 * box.modules[1] + box.shaft_diameters[3] / 2
    assert not broken(box)
    assert not collisions(box.machine)


def test_a_thin_rim_is_a_broken_limit_and_no_rim_a_refusal():
    box = design_box(train_of([(18, 22), (22, 18)], module=2), BoxRequest(least_diameters=(25, 25)))
    assert broken(box) == [("rim over the bore", "stage-1-driven-18")]
    assert not collisions(box.machine)
    with pytest.raises(InfeasibleError, match="stage-1-driver-18 does not fit on shaft-1"):
        design_box(train_of([(18, 60)], module=1.25), BoxRequest(7.5))


def test_given_widths_are_kept_and_their_stresses_judged():
    box = design_box(train_of([(30, 60)], module=2), BoxRequest(7.5, face_widths=(4.5,)))
    assert {gear.face_width for gear in box.machine.gears.values()} == {4.5}
    assert "bending stress" in dict(broken(box))
    free = design_box(train_of([(30, 60)]), BoxRequest(7.5, face_widths=(4.5,)))
    assert free.modules[0] > 2
    assert not broken(free)


def test_without_a_load_sizes_follow_the_module():
    box = design_box(train_of([(30, 60)], module=2.5), BoxRequest())
    assert {gear.face_width for gear in box.machine.gears.values()} == {20.0}
    assert box.shaft_diameters == (25.0, 25.0)
    assert "no load" in box.warnings[0].text


@pytest.mark.parametrize(
    ("train", "asked", "error", "message"),
    [
        (train_of([(20, 40)]), BoxRequest(), InputError, "nothing sets the size of stage 1"),
        (train_of([(20, 40)]), BoxRequest(1, (10, 10)), InputError, "face_width has 2 values"),
        (train_of([(20, 40)] * 5), BoxRequest(1), InputError, "stage 1 has 5 pairs"),
        (train_of([(20, 40)]), BoxRequest(1e4), InfeasibleError, "with circlips end at 100"),
        (
            train_of([(20, 40)], [(41, 30)], shared=[(0, 0, 0)]),
            BoxRequest(1),
            InputError,
            "both 40 and 41 teeth",
        ),
        (
            train_of([(20, 40)], [(40, 50)], shared=[(0, 0, 0)]),
            BoxRequest(1, (10, 12)),
            InputError,
            "one face_width",
        ),
        (
            train_of([(30, 40)], [(40, 35), (30, 45)], [(35, 40)], shared=[(0, 0, 0), (1, 0, 0)]),
            BoxRequest(1),
            InfeasibleError,
            "neither can slide",
        ),
    ],
)
def test_refusals_say_why(train, asked, error, message):
    with pytest.raises(error, match=message):
        design_box(train, asked)
