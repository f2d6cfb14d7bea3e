"""Worm drives against published examples, to their printed digits."""

import json
import math
from pathlib import Path

import pytest

import gearcad
from gearengine.gears.worm.thread import Thread
from gearengine.rating.worm.factors import INCH
from worm_cutting import flank

POUND, HORSEPOWER = 4.4482216, 0.74569987


def read(name):
    case = json.loads((Path(__file__).parents[2] / "cases" / f"worm_{name}.json").read_text())
    return case, case["inputs"]


def assert_printed(case, values):
    """Each value to one unit of its last digit; or to 0.5 % where the source itself is off."""
    assert values.keys() == case["expected"].keys()
    for symbol, texts in case["expected"].items():
        both = (texts, values[symbol]) if isinstance(texts, list) else ([texts], [values[symbol]])
        share = 0.005 if symbol in case["recomputed"]["within_half_a_percent"] else 0
        for text, value in zip(*both, strict=True):
            unit = 10 ** -len(text.partition(".")[2])
            assert value == pytest.approx(float(text), abs=unit, rel=share), symbol


def solved(given, keys, **tables):
    """The worm, the wheel and their mesh."""
    counts = {"starts": given["starts"], "teeth": given["wheel_teeth"], "backlash": 0}
    angle = {"pressure_angle": given.get("normal_pressure_angle_deg", 20)}
    result = gearcad.solve({"worm": counts | angle | keys, **tables})
    return *result["gears"], result["meshes"][0]


def test_khk_axial_module():
    case, given = read("khk_axial")
    keys = {"module": given["axial_module_mm"], "worm_diameter": given["worm_diameter_mm"]}
    worm, wheel, mesh = solved(given, keys)
    values = {
        "gamma": mesh["lead_angle"],
        "d_2": wheel["reference_diameter"],
        "a": mesh["center_distance"],
        "d_a": [worm["tip_diameter"], wheel["tip_diameter"]],
        "d_f": [worm["root_diameter"], wheel["root_diameter"]],
        "r_throat": wheel["throat_radius"],
    }
    assert_printed(case, values)


def test_khk_normal_module():
    case, given = read("khk_calculator_normal")
    keys = {"normal_module": given["normal_module_mm"], "worm_diameter": given["worm_diameter_mm"]}
    worm, _, mesh = solved(given, keys)
    values = {"gamma": mesh["lead_angle"], "a": mesh["center_distance"]}
    assert_printed(case, values | {"s_n1": worm["normal_thickness"]})
    assert (worm["tip_diameter"], worm["root_diameter"]) == pytest.approx((8, 5.75))


def test_mott():
    case, given = read("mott_8_10")
    keys = {"diametral_pitch": 1 / given["axial_module_in"], "worm_diameter": "2 in"}
    worm, wheel, mesh = solved(given, keys)
    lengths = {"p_x": worm["axial_pitch"], "p_z": worm["lead"], "a": mesh["center_distance"]}
    lengths["d_2"] = wheel["reference_diameter"]
    values = {"gamma": mesh["lead_angle"], "u": wheel["teeth"] / worm["starts"]}
    assert_printed(case, values | {symbol: mm / INCH for symbol, mm in lengths.items()})


def test_niemann():
    case, given = read("niemann_dware")
    keys = {"module": given["axial_module_mm"], "worm_diameter": given["worm_diameter_mm"]}
    friction = math.tan(math.radians(given["running_rho_z_deg"])) * math.cos(math.radians(20))
    tables = {"load": {"power": 1, "speed": 1000}, "rating": {"friction": friction}}
    worm, wheel, mesh = solved(given, keys | {"dedendum": given["dedendum_coeff"]}, **tables)
    rating = mesh["rating"]
    values = {
        "q": worm["diameter_quotient"],
        "gamma": mesh["lead_angle"],
        "d_2": wheel["reference_diameter"],
        "a": mesh["center_distance"],
        "p_z": worm["lead"],
        "p_x": worm["axial_pitch"],
        "alpha_x": worm["axial_pressure_angle"],
        "m_n": worm["normal_module"],
        "d_a": [worm["tip_diameter"], wheel["tip_diameter"]],
        "rho_static": rating["rho_static"],
        "eta_static": rating["efficiency_static"],
        "eta": rating["efficiency"],
        "eta_back": rating["efficiency_back"],
    }
    assert_printed(case, values)


def test_agma_6134_annex_c():
    case, given = read("agma6134_annex_c")
    module = given["normal_module_mm"]
    keys = {"normal_module": module, "face_width": given["wheel_face_width_mm"]}
    keys["worm_diameter"] = module / math.sin(math.radians(given["lead_angle_deg"]))
    rating = {"casting": given["casting"], "oil_type": given["oil"], "application_factor": 1}
    load = {"output_torque": 100, "speed": given["worm_speed_rpm"]}
    worm, wheel, mesh = solved(given, keys, load=load, rating=rating)
    assert wheel["root_diameter"] == pytest.approx(given["wheel_root_diameter_mm"], abs=0.005)
    rated = mesh["rating"]
    at_wear, at_bending = rated["S_wear"][1], rated["S_F"][1]
    same = {symbol: rated[symbol] for symbol in case["expected"] if symbol in rated}
    # The standard's friction force leaves out what friction adds to the normal force. Its own
    # efficiency has that, and so has our loss, which is thus 0.24 % larger.
    lean = rated["mu"] * math.tan(math.radians(mesh["lead_angle"])) / math.cos(math.radians(20))
    loss = rated["P_loss"] * at_wear * (1 - lean)
    values = {
        "d_1": worm["reference_diameter"],
        "d_2": wheel["reference_diameter"],
        "p_x": worm["axial_pitch"],
        "a": mesh["center_distance"],
        "F_friction": 1000 * loss / rated["v_g"],
        "P_out_kW": rated["P_2"] * at_wear,
        "P_loss_kW": loss,
        "P_in_kW": rated["P_2"] * at_wear + loss,
        "eta": rated["efficiency"],
        "eta_back": rated["efficiency_back"],
        "P_in_bend_kW": rated["power"] * at_bending,
    }
    assert_printed(case, same | values)


@pytest.mark.parametrize("name", ["shigley_15_3", "shigley_15_4"])
def test_shigley(name):
    case, given = read(name)
    inches = {"circular_pitch": "axial_pitch_in", "worm_diameter": "worm_diameter_in"}
    inches["face_width"] = "wheel_face_width_in"
    keys = {key: given[symbol] * INCH for key, symbol in inches.items()}
    rating = {
        "standard": "agma6034",
        "casting": given["casting"],
        "fan": given["fan"],
        "application_factor": 1,
        "ambient_temperature": (given["ambient_F"] - 32) / 1.8,
    }

    def rated_at(power, **more):
        load = {"power": power, "speed": given["worm_speed_rpm"]}
        return solved(given, keys, load=load, rating=rating | more)[2]

    # The book divides the demand by the efficiency for the wheel's power, and again for the worm's.
    demand = given["output_hp"] * HORSEPOWER * given["K_a"] * given["n_d"]
    least = rated_at(demand)["rating"]
    area = f"{given['case_area_in2']} in²"
    mesh = rated_at(demand / least["efficiency"] ** 2, housing_area=area)
    rated = mesh["rating"]
    values = {
        "gamma": mesh["lead_angle"],
        "V_s": rated["v_g"] / 0.00508,
        "eta": rated["efficiency"],
        "eta_back": rated["efficiency_back"],
        "W_tG": rated["F_t2"] / POUND,
        "W_tW": rated["F_t1"] / POUND,
        "W_all": rated["F_wear"] / POUND,
        "H_f": rated["P_loss"] / HORSEPOWER,
        "H_W": rated["power"] / HORSEPOWER,
        "H_G": rated["P_2"] / HORSEPOWER,
        "sigma": rated["sigma_F"][1] * INCH**2 / POUND,
        "A_min": least["housing_area"] * (1000 / INCH) ** 2,
        "t_sump": 32 + 1.8 * rated["theta_oil"],
    }
    assert_printed(case, {symbol: (rated | values)[symbol] for symbol in case["expected"]})


@pytest.mark.parametrize("form", ["ZI", "ZA", "ZN"])
@pytest.mark.parametrize("sizes", [(2, 3, 44, 20), (4, 4, 40, 25)])
def test_a_flank_is_swept_by_the_line_that_defines_its_form(form, sizes):
    radii, widths = (values[100:-100] for values in flank(form, *sizes))
    assert Thread(form, *sizes).flank(radii).points.imag == pytest.approx(widths, abs=1e-5)
