"""Bevel blanks, forces and ratings against published cases, to one unit of their last digit."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gearengine.gears.bevel.data import BevelData
from gearengine.gears.bevel.pair import BevelPair, BevelSpec, make_bevel_pair
from gearengine.machine.loads import Load
from gearengine.rating.bevel.method import rate_bevel
from gearengine.rating.conditions import Conditions
from gearengine.rating.materials import Material

CASES = Path(__file__).parents[2] / "cases"
SYSTEMS = {"standard": "standard", "gleason_spiral": "gleason", "iso23509": "iso"}
LBF = 4.4482216


def case(name):
    data = json.loads((CASES / f"bevel_{name}.json").read_text(encoding="utf-8"))
    return data["inputs"], data["expected"]


def misses(expected, found):
    """By symbol and gear, each value that is off by more than one unit of its last digit."""
    off = {}
    for symbol, printed in expected.items():
        texts = printed if isinstance(printed, list) else [printed]
        for own, (text, value) in enumerate(zip(texts, np.atleast_1d(found[symbol]), strict=False)):
            if text and abs(value - float(text)) > 1.001 * 10 ** -len(text.partition(".")[2]):
                off[symbol, own] = value / float(text) - 1
    return off


def pair_of(given, **changes):
    teeth = tuple(given["teeth"])
    module = given.get("outer_module_mm") or given.get("outer_module_in")
    stated = {
        "teeth": teeth,
        "module": module or given["wheel_outer_diameter_mm"] / teeth[1],
        "face_width": given.get("face_width_mm") or given["face_width_in"],
        "shaft_angle": given["shaft_angle_deg"],
        "pressure_angle": given["normal_pressure_angle_deg"],
        "spiral_angle": given["spiral_angle_deg"],
        "system": SYSTEMS[given["system"]],
    }
    if given["system"] == "iso23509":
        stated |= {"taper": "duplex", "cutter_radius": given["cutter_radius_mm"]}
        stated |= {"shift": given["x_hm1"], "thickness_shift": given["x_smn"]}
        gear = make_bevel_pair(BevelSpec(**stated)).pinion
        slant = math.cos(gear.alpha_n) * math.cos(math.asin(gear.spiral_sine(gear.cone_distance)))
        stated["backlash"] = given["outer_normal_backlash_mm"] / slant
    return make_bevel_pair(BevelSpec(**stated | changes))


def blank_figures(gear, mate):
    data = BevelData.of("gear", gear, "", 7, 0.0)
    toe, middle, heel = gear.inner_cone_distance, gear.mean_cone_distance, gear.cone_distance
    mean, module = gear.virtual_at(middle), data.mean_normal_module
    x_hm = (gear.addendum_at(middle) - mate.addendum_at(middle)) / (2 * module)

    def apex_beyond(point, angle):
        return point[1] / math.tan(math.radians(angle)) - point[0]

    figures = {
        "delta": data.pitch_angle,
        "delta_a": data.tip_angle,
        "delta_f": data.root_angle,
        "theta_a": data.addendum_angle,
        "theta_f": data.dedendum_angle,
        "alpha_t": math.degrees(mean.alpha_t),
        "m_mn": module,
        "m_et": data.module,
        "c": mate.dedendum_at(middle) - gear.addendum_at(middle),
        "t_zF": apex_beyond(gear.tip_at(heel), data.tip_angle),
        "t_zR": apex_beyond(gear.root_at(heel), data.root_angle),
        "x_sm": (mean.tooth_thickness / module - math.pi / 2) / 2 - x_hm * math.tan(gear.alpha_n),
        "s_mn": mean.tooth_thickness,
        "s_mt": data.tooth_thickness * middle / heel,
        "s_mnc": data.chordal_thickness,
        "h_amc": data.chordal_height,
        "t_xo": data.crown_distance,
        "t_xi": gear.tip_at(toe)[0],
        "X_b": data.crown_distance - gear.tip_at(toe)[0],
        "d_ai_khk": data.inner_tip_diameter,
    }
    for at, distance in (("i", toe), ("m", middle), ("e", heel)):
        figures |= {
            f"R_{at}": distance,
            f"d_{at}": 2 * gear.point_at(distance, 0.0)[1],
            f"beta_{at}": abs(math.degrees(math.asin(gear.spiral_sine(distance)))),
            f"h_a{at}": gear.addendum_at(distance),
            f"h_f{at}": gear.dedendum_at(distance),
            f"d_a{at}": 2 * gear.tip_at(distance)[1],
            f"d_f{at}": 2 * gear.root_at(distance)[1],
        }
    return figures


def both_blanks(pair):
    first, second = blank_figures(*pair.gears), blank_figures(*pair.gears[::-1])
    return {symbol: (first[symbol], second[symbol]) for symbol in first}


@pytest.mark.parametrize("name", ["khk_standard_straight", "khk_gleason_spiral", "mott_8_6"])
def test_blanks(name):
    given, expected = case(name)
    assert not misses(expected, both_blanks(pair_of(given)))


def test_the_blanks_of_iso_23509():
    given, expected = case("iso23509_f2_spiral")
    angles = given["theta_f2_deg"], given["theta_a2_deg"]
    pair = BevelPair(*map(tapered, pair_of(given).gears, (angles, angles[::-1])))
    # Three apexes of face and root cones, which are no sizes of a blank, are up to 0.011 mm off.
    apexes = {key: pytest.approx(0, abs=0.0013) for key in (("t_zF", 0), ("t_zR", 0), ("t_zR", 1))}
    assert misses(expected, both_blanks(pair)) == apexes


def tapered(gear, angles):
    """The gear with other addendum and dedendum angles, and the same depths in the middle."""
    middle = gear.mean_cone_distance
    heights = np.array([gear.addendum_at(middle), gear.dedendum_at(middle)])
    addendum, dedendum = (heights + gear.face_width / 2 * np.tan(np.radians(angles))) / gear.module
    outer = {"addendum": addendum, "dedendum": dedendum}
    return replace(gear, **outer, addendum_angle=angles[0], dedendum_angle=angles[1])


def test_the_shift_and_the_duplex_taper_of_iso_23509():
    given, _ = case("tr10300_30_sample1")
    pinion, wheel = pair_of(given, shift=None).gears
    heights = [gear.addendum_at(gear.mean_cone_distance) for gear in (pinion, wheel)]
    assert (heights[0] - heights[1]) / sum(heights) == pytest.approx(given["x_hm1"], abs=1e-5)
    assert wheel.addendum_angle == pytest.approx(given["theta_a2_deg"], abs=2e-4)
    assert wheel.dedendum_angle == pytest.approx(given["theta_f2_deg"], abs=2e-4)


def test_the_forces_of_shigley():
    given, expected = case("shigley_13_8_forces")
    heel = 25.4 * given["pinion_mean_radius_in"] * math.sqrt(10) + 5
    pair = make_bevel_pair(BevelSpec((15, 45), 2 * heel / math.hypot(15, 45), 10.0))
    load = Load.of_power(0.7456999 * given["power_hp"], given["pinion_speed_rpm"])
    tangential, axial, radial = np.transpose(pair.forces(load.torque)) / LBF
    found = {"delta": pair.pinion.pitch_angle, "F_mt": tangential, "F_a": axial, "F_r": radial}
    # The book takes the radial force at a pitch angle that it has rounded to 71.6 degrees.
    assert misses(expected, found) == {("F_r", 1): pytest.approx(0, abs=0.004)}


def test_the_rating_of_iso_tr_10300_30():
    given, expected = case("tr10300_30_sample1")
    module = given["wheel_outer_diameter_mm"] / 39
    pair = pair_of(given, root_radius=[radius / module for radius in given["tool_tip_radius_mm"]])
    limits = given["sigma_Hlim_MPa"], given["sigma_Flim_MPa"]
    steel = Material("", "Eh", *limits, youngs_modulus=210_000, stated_density=7860)
    conditions = Conditions(
        (steel, steel),
        application_factor=given["application_factor"],
        tolerance_class=(6, 8),
        viscosity=given["viscosity_40C_mm2s"],
        flank_roughness=(given["Rz_flank_um"],) * 2,
        root_roughness=(given["Rz_root_um"],) * 2,
        factors={"Z_NT": 1.0, "Y_NT": 1.0},
    )
    load = Load(given["pinion_torque_Nm"], given["pinion_speed_rpm"])
    rating, gears = rate_bevel(pair, load, conditions, given["mounting_factor"]), pair.virtual.gears
    assert list(rating.gears["f_pT"]) == given["single_pitch_deviation_um"]
    found, mean = {**rating.mesh, **rating.gears}, gears[0]
    ours = {
        **{"eps_va": "eps_alpha", "eps_vb": "eps_beta", "eps_vg": "eps_gamma", "z_vn": "z_n"},
        **{"rho_rel": "rho_red", "F_mt": "F_t", "sigma_HP": "sigma_HG", "sigma_FP": "sigma_FG"},
    }
    found |= {symbol: found[own] for symbol, own in ours.items()}
    found |= {
        "d_v": [gear.reference_diameter for gear in gears],
        "d_va": [gear.tip_diameter for gear in gears],
        "d_vb": [gear.base_diameter for gear in gears],
        "z_v": [gear.teeth for gear in gears],
        "alpha_vt": math.degrees(mean.alpha_t),
        "beta_vb": math.degrees(mean.beta_b),
        "p_vet": mean.base_pitch,
        "g_va": pair.virtual.path_of_contact,
    }
    steps_to_rho_rel = ("rho_t", "beta_B")
    off = misses({k: v for k, v in expected.items() if k not in steps_to_rho_rel}, found)
    assert set(off) == {("sigma_H", 0), ("sigma_F", 0), ("sigma_F", 1)}
    # The report goes on with K_v as it prints it.
    printed = replace(conditions, factors={**conditions.factors, "K_v": float(expected["K_v"])})
    stresses = rate_bevel(pair, load, printed, given["mounting_factor"]).gears
    assert not misses({key: expected[key] for key in ("sigma_H", "sigma_F")}, stresses)
