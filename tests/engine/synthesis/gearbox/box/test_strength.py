import math
from dataclasses import replace

import pytest

from boxes import LATHE, driver_speeds, is_safe, train_of
from gearengine.rating.conditions import Conditions
from gearengine.rating.materials import named_material
from gearengine.rating.reliability import Scatter
from gearengine.synthesis.gearbox.box.duty import power_paths, train_duty
from gearengine.synthesis.gearbox.box.modules import loaded_stages
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.stages import GearSizing
from gearengine.synthesis.gearbox.box.strength import IsoModel, LewisHertzModel, ReliabilityTarget

SOFT = Conditions(materials=(named_material("42CrMo4"),) * 2)


def sized(train, model, power=7.5, base_speed=0.0, face_widths=()):
    request = BoxRequest(power, base_speed, model, face_widths)
    sizing = GearSizing(train, request, train_duty(train, power, base_speed))
    return loaded_stages(sizing, [1.0] * (len(train.stages) + 1))


def gear_volume(stages):
    gears = (gear for stage in stages for pair in stage.pairs for gear in pair.gears)
    return sum(gear.reference_diameter**2 * gear.face_width for gear in gears)


@pytest.mark.parametrize(("conditions", "base_speed"), [(Conditions(), 1.0), (SOFT, 400.0)])
def test_each_width_is_the_least_that_is_safe_at_every_speed(conditions, base_speed):
    train, above_the_least = train_of(*LATHE), 0
    for number, stage in enumerate(sized(train, IsoModel(conditions), 7.5, base_speed)):
        for index, pair in enumerate(stage.pairs):
            runs = [
                (7.5 * min(1, output / base_speed), speed)
                for speed, output in driver_speeds(train, number, index)
            ]
            assert 6 <= pair.face_width / stage.module <= 14
            assert is_safe(pair, pair.face_width, runs, conditions)
            if pair.face_width - 1 >= 6 * stage.module:
                above_the_least += 1
                assert not is_safe(pair, pair.face_width - 1, runs, conditions)
    assert above_the_least >= 3


def test_torque_is_constant_below_the_base_speed():
    train = train_of(*LATHE)
    duty = train_duty(train, 7.5, 400.0)
    for speed, chain in zip(power_paths(train), duty.by_path, strict=True):
        assert chain[-1].torque == pytest.approx(7500 / (max(speed.output, 400) * math.pi / 30))
    assert duty.shaft_torques[::3] == pytest.approx([51.157, 179.05], rel=1e-4)


def test_a_shared_gear_is_bent_both_ways():
    teeth = [(26, 40), (33, 33)], [(40, 50), (30, 60)]
    safeties = []
    for shared in ((), [(0, 0, 0)]):
        train = train_of(*teeth, module=3, shared=shared)
        stages = sized(train, IsoModel(), 5.0, face_widths=(30.0, 30.0))
        limits = (limit for stage in stages for limit in stage.strength[0])
        safeties.append([limit.value for limit in limits if limit.name == "root safety"])
    ratios = [idler / plain for plain, idler in zip(*safeties, strict=True)]
    assert ratios == pytest.approx([1, 0.7, 0.7, 1])


def test_widths_keep_the_proportions_asked_for():
    for stage in sized(train_of(*LATHE), IsoModel(proportions=(9.0, 10.0))):
        assert all(9 <= pair.face_width / stage.module <= 10 for pair in stage.pairs)


def test_a_given_module_that_is_too_small_gets_a_wide_face_and_a_broken_limit():
    (stage,) = sized(train_of([(30, 60)], module=1.5), IsoModel(proportions=(6.0, 8.0)))
    assert [limit.name for limit in stage.strength[0] if not limit.met] == ["face width"]


@pytest.mark.parametrize("model", [LewisHertzModel, IsoModel])
def test_more_reliability_or_more_scatter_is_never_lighter(model):
    train, usual = train_of(*LATHE[:2]), Scatter(bending_strength=0.12, wear_strength=0.06)

    def volume(reliability, scatter):
        return gear_volume(sized(train, model(target=ReliabilityTarget(reliability, scatter, 2))))

    volumes = [gear_volume(sized(train, model()))]
    volumes += [volume(reliability, usual) for reliability in (0.5, 0.9, 0.99, 0.9999)]
    assert volumes == sorted(volumes)
    assert volumes[-1] > 1.3 * volumes[0]
    for name in ("power", "speed", "face_width", "module", "bending_strength", "wear_strength"):
        assert volume(0.99, replace(usual, **{name: 0.25})) > volumes[3]
