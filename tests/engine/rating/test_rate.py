from dataclasses import replace

import numpy as np
import pytest

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points
from gearengine.gears.cylindrical.pair import Pair, center_distance_for
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions, ShaftLayout
from gearengine.rating.dynamics import dynamic_factor
from gearengine.rating.hardness import Hardness
from gearengine.rating.life import life_factor, pitting_curve, root_curve
from gearengine.rating.materials import Material, named_material
from gearengine.rating.rate import rate
from gearengine.rating.root import notch_factor, size_factor, surface_factor
from gearengine.rating.running_in import helix_running_in, profile_running_in
from gearengine.rating.tolerances import flank_tolerances
from gearengine.rating.tooth_form import load_sharing, tooth_form
from gearengine.synthesis.pair.balance import bending

LOAD = Load(400, 1440)


def pair_of(teeth=(21, 51), module=4, width=40, helix=0, shift=(0.2, 0)):
    gears = [
        Gear(teeth[i], module, width, helix_angle=helix * (1, -1)[i], shift=shift[i])
        for i in (0, 1)
    ]
    return Pair(*gears, center_distance_for(*gears, shift[0] + shift[1]))


def test_an_array_gives_what_each_pair_gives_alone():
    random = np.random.default_rng(1)
    teeth, helix = random.integers(18, 90, (2, 20)), random.choice([0, 5, 25], 20)
    speed, shift = random.uniform(100, 30_000, 20), random.uniform(0, 0.5, (2, 20))
    together = rate(pair_of(teeth, helix=helix, shift=shift), Load(300, speed), Conditions())
    for i in range(20):
        pair = pair_of(teeth[:, i], helix=helix[i], shift=shift[:, i])
        alone = rate(pair, Load(300, speed[i]), Conditions())
        for symbol in ("S_H", "S_F"):
            assert np.array(together.gears[symbol])[:, i] == pytest.approx(alone.gears[symbol])


@pytest.mark.parametrize("helix", [0, 8, 25])
def test_either_gear_may_be_called_the_pinion(helix):
    pair, materials = pair_of(helix=helix), (named_material("16MnCr5"), named_material("C45"))
    conditions = Conditions(materials, shaft=ShaftLayout(200, 30, 40))
    forward = rate(pair, LOAD, conditions)
    backward = rate(
        Pair(pair.wheel, pair.pinion, pair.center_distance),
        Load(LOAD.torque * pair.ratio, LOAD.speed / pair.ratio),
        replace(conditions, materials=materials[::-1]),
    )
    assert backward.pitting_safety[::-1] == pytest.approx(forward.pitting_safety)
    assert backward.root_safety[::-1] == pytest.approx(forward.root_safety)
    assert backward.efficiency == pytest.approx(forward.efficiency)


def test_contact_stress_is_that_of_two_hertz_cylinders():
    pair = pair_of()
    rating = rate(pair, LOAD, Conditions(factors={"Z_eps": 1.0}))
    force = 2000 * LOAD.torque / pair.pinion.base_diameter
    curvature = sum(2 / (d * np.sin(pair.alpha_wt)) for d in pair.working_diameters)
    hertz = np.sqrt(force / 40 * curvature * 206_000 / (2 * np.pi * (1 - 0.3**2)))
    assert rating.mesh["sigma_H0"] == pytest.approx(hertz)


@pytest.mark.parametrize(("teeth", "shift"), [(12, 0.0), (17, 0.9), (40, -0.3), (300, 0.5)])
def test_root_chord_lies_at_the_30_degree_tangents_of_the_cut_fillet(teeth, shift):
    gear = Gear(teeth, 3, 20, shift=shift)
    points = fillet_points(gear, np.linspace(0, np.radians(70), 4001))
    slope = np.degrees(np.angle(np.gradient(points)))
    half_chord = np.interp(-30, slope, points.imag)
    assert tooth_form(gear, 1.6).chord == pytest.approx(2 * half_chord, rel=1e-6)


def test_root_factors_without_a_load_are_those_of_the_rating():
    pair = pair_of(helix=10)
    gears = rate(pair, LOAD, Conditions()).gears
    assert bending(Conditions()).values(pair) == pytest.approx(
        np.multiply(gears["Y_F"], gears["Y_S"])
    )


def test_a_double_helical_pair_counts_each_helix_for_overlap_and_both_for_stress():
    single = rate(pair_of(helix=25), LOAD, Conditions()).mesh
    wide = pair_of(helix=25, width=80)
    gears = (replace(gear, herringbone=True) for gear in wide.gears)
    double = rate(Pair(*gears, wide.center_distance), Load(800, 1440), Conditions())
    for symbol in ("eps_beta", "sigma_H0", "K_v"):
        assert double.mesh[symbol] == pytest.approx(single[symbol])
    assert double.mesh["f_sh"] == pytest.approx(3 * single["f_sh"])


@pytest.mark.parametrize(
    ("ratio", "eps_gamma", "expected"),
    [
        (0.5, 1.5, 1 + 0.5 * (0.032 + 0.068 + 0.23)),
        (1.0, 1.5, 2.0),
        (1.325, 1.5, (2.0 + 0.891) / 2),
        (2.0, 1.5, 0.891),
        (1.0, 3.0, 1.032 + 0.114 / 2.7 + 0.42 / 1.56),
        (2.0, 3.0, 1.047 + 0.024 / 1.26),
    ],
)
def test_dynamic_factor_in_each_range(ratio, eps_gamma, expected):
    assert dynamic_factor(ratio, 0.85, eps_gamma, 0.1, 0.2, 1.0) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("group", "speed", "profile", "helix"),
    [
        ("Eh", 1, 3, 6),
        ("V", 1, 20, 40),
        ("V", 7, 16, 32),
        ("V", 12, 8, 16),
        ("GG", 1, 27.5, 55),
        ("GG", 7, 22, 45),
        ("GG", 12, 11, 22),
    ],
)
def test_running_in_of_100_microns(group, speed, profile, helix):
    materials = (Material("", group, 800, 300),) * 2
    assert profile_running_in(100, speed, materials) == pytest.approx(profile)
    assert helix_running_in(100, speed, materials) == pytest.approx(helix)


@pytest.mark.parametrize(
    ("curve", "cycles", "expected"),
    [
        (pitting_curve("Eh", False), 10, 1.6),
        (pitting_curve("V", False), np.sqrt(5e12), np.sqrt(1.6)),
        (pitting_curve("V", True), 1e8, np.sqrt(1.3)),
        (pitting_curve("NT", False), 1e5, 1.3),
        (pitting_curve("NV-nitrocarburized", False), 1e5, 1.1),
        (root_curve("V"), 1e4, 2.5),
        (root_curve("IF"), np.sqrt(3e9), np.sqrt(2.5)),
        (root_curve("NT"), 1e12, 0.85),
    ],
)
def test_life_curves(curve, cycles, expected):
    assert life_factor(curve, cycles, 0.85) == pytest.approx(expected)


def test_the_oil_film_does_not_count_under_a_static_load():
    gears = rate(pair_of(), LOAD, Conditions(life=0.1)).gears
    assert gears["sigma_HG"] == pytest.approx((1.6 * 1500,) * 2)


def test_work_hardening():
    hard, soft = Material("", "V", 800, 300, 360), Material("", "V", 600, 250, 200)
    pair = pair_of(teeth=(20, 60))
    assert rate(pair, LOAD, Conditions((hard, soft))).gears["Z_W"] == pytest.approx((1, 1.01396))
    polished = Conditions((named_material("16MnCr5"), soft), flank_roughness=(1, 1))
    assert rate(pair, LOAD, polished).gears["Z_W"] == pytest.approx((1, 1.2 - 70 / 1700))


@pytest.mark.parametrize("group", ["St", "V", "Eh", "NT", "GG"])
def test_relative_factors_are_one_for_the_reference_test_gear(group):
    material = Material("", group, 800, 300)
    assert notch_factor(material, 2.5) == pytest.approx(1)
    assert surface_factor(material, 10) == pytest.approx(1, abs=2e-3)
    assert size_factor(material, 5) == pytest.approx(1)


def test_load_sharing_steps_at_a_virtual_contact_ratio_of_two():
    sharing = load_sharing(np.array([1.9, 2.0, 1.6, 2.5]), np.array([0, 0, 0.5, 0.5]), 2019)
    assert sharing == pytest.approx([1, 0.7, np.sqrt(0.8125), np.sqrt(0.45)])


def test_deep_tooth_factor_needs_fine_relieved_teeth():
    fine = Conditions(tolerance_class=(4, 4), factors={"eps_alpha": 2.2})
    assert rate(pair_of(), LOAD, fine).mesh["Y_DT"] == 1
    relieved = replace(fine, profile_relief_suits_load=True)
    assert rate(pair_of(), LOAD, relieved).mesh["Y_DT"] == pytest.approx(0.9008)


def test_a_band_of_1995_includes_its_upper_bound():
    runout = [flank_tolerances(Gear(z, 5, 40), 5, 1995)["F_rT"] for z in (11, 25, 26)]
    assert runout == [16, 16, 20]


@pytest.mark.parametrize(
    ("arguments", "limits"),
    [
        (("16MnCr5",), (1500, 425)),
        (("31CrMoV9",), (1250, 420)),
        (("42CrMo4-nitrided",), (998, 363)),
        (("42CrMo4", "ME", Hardness(300)), (923.9, 338.4)),
        (("induction-hardened", "MQ", Hardness(600)), (1206.6, 368.66)),
    ],
)
def test_named_materials(arguments, limits):
    material = named_material(*arguments)
    assert (material.contact_limit, material.root_limit) == pytest.approx(limits)
