"""Loaded contact, against published finite elements, closed forms and plain geometry."""

import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import gearcad
from contact_cases import KORTA, korta_pair
from gearcad.display import Units
from gearcad.report.charts.contact import contact_charts
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearengine.gears.cylindrical.outline import flank_points
from gearengine.machine.frame import Frame
from gearengine.rating.conditions import Conditions, FlankTilt
from gearengine.rating.contact.figures import loaded_contact
from gearengine.rating.contact.path import path_ends, touch
from gearengine.rating.contact.slices import ElasticPair
from gearengine.synthesis.contact import ContactRequest, with_contact

SPUR = {"teeth": [21, 51], "module": 4, "face_width": 40}
RING = SPUR | {"teeth": [21, 63], "internal": [False, True]}
STEEL = Conditions().materials
BOX = {"input_speed": 1400, "stages": [[[20, 40]], [[20, 60]]], "speeds": 1, "min_speed": 233.3}


def designed(file):
    return solve_source(read_design(file)).design


def contact_of(pair, *torques, **tables):
    result = gearcad.solve({"pair": pair, "contact": {"torques": list(torques)}, **tables})
    return result["meshes"][0]["contact"]


def pair_of(table):
    machine = designed({"pair": table}).machine
    return machine.pair(machine.meshes[0])


def codes(design):
    return {warning.code for warning in design.warnings}


@pytest.mark.parametrize("relief", KORTA["expected"])
def test_the_error_is_within_a_tenth_of_published_finite_elements(relief):
    found = contact_of(korta_pair(relief), *KORTA["inputs"]["torque_Nm"])
    published = list(map(float, KORTA["expected"][relief]))
    assert [one["transmission_error"] for one in found] == pytest.approx(published, rel=0.1)


def test_one_pair_of_teeth_is_as_stiff_as_in_published_finite_elements():
    case = json.loads(
        (Path(__file__).parents[1] / "cases/contact_fe_17_43_compliance.json").read_bytes()
    )
    pair = {"teeth": case["inputs"]["teeth"], "module": 1, "face_width": 10, "backlash": 0}
    torque = 300 * 10 * 17 * math.cos(math.radians(20)) / 2000
    (found,) = contact_of(pair, torque)
    single = float(case["expected"]["c_single"])
    assert 300 / max(found["error_curve"]) == pytest.approx(single, rel=0.1)


@pytest.mark.parametrize("table", [SPUR, RING], ids=["external", "internal"])
def test_the_pressure_at_the_pitch_point_is_hertzs(table):
    (found,) = contact_of(table | {"tip_relief": 0.03, "tip_relief_length": 5}, 400)
    alpha, ratio = math.radians(20), -3 if table is RING else 51 / 21
    roll, load = 42 * math.sin(alpha), 400_000 / (42 * math.cos(alpha)) / 40
    hertz = math.sqrt(load * 206_000 / (2 * 0.91) / math.pi * (1 + 1 / ratio) / roll)
    pattern = found["pattern"]
    at_pitch = np.interp(roll, pattern["rolls"], np.array(pattern["pressures"])[:, 6])
    assert at_pitch == pytest.approx(hertz, rel=0.005)


@pytest.mark.parametrize("table", [SPUR, RING], ids=["external", "internal"])
@pytest.mark.parametrize("past", [-2.0, 2.0])
def test_the_gap_beyond_the_path_is_that_between_the_outlines(table, past):
    pair = pair_of(table)
    roll = path_ends(pair)[past > 0] + past
    # The line of action is x = r_b1. Each flank is turned until its involute crosses at y = roll.
    base, line, flanks = pair.pinion.base_diameter / 2, pair.line_of_action, []
    centers = 0j, base + pair.wheel.base_diameter / 2 + 1j * line
    for gear, own, center in zip(pair.gears, (roll, line - roll), centers, strict=True):
        points = flank_points(gear, np.linspace(gear.tip_roll - 22, gear.tip_roll, 20_000))
        crossing = flank_points(gear, own)
        if gear.internal:
            points, crossing = np.conj(points), np.conj(crossing)
        flanks.append(center + points * (base + 1j * roll - center) / crossing)
    corner, flank = (flanks[0][-1], flanks[1]) if past > 0 else (flanks[1][-1], flanks[0])
    gap = touch(pair, np.array([roll])).separation[0]
    assert gap == pytest.approx(np.abs(flank - corner).min(), rel=0.005)


def test_the_teeth_share_the_whole_load_and_the_harmonics_are_the_curves():
    (found,) = contact_of(SPUR | {"helix_angle": 12, "crowning": 0.004}, 500)
    shares, curve = np.array(found["load_shares"]), np.array(found["error_curve"])
    count = len(curve)
    assert np.bincount(np.arange(len(shares)) % count, shares) == pytest.approx(1, abs=1e-3)
    assert np.ptp(curve) == pytest.approx(found["transmission_error"], abs=1e-3)
    first = 2 * abs(curve @ np.exp(2j * np.pi * np.arange(count) / count)) / count
    assert found["harmonics"][0] == pytest.approx(first, abs=1e-3)


def test_a_whole_overlap_ratio_leaves_no_error():
    width = 4 * math.pi / math.sin(math.radians(20))
    (found,) = contact_of(SPUR | {"helix_angle": 20, "face_width": width}, 500)
    assert found["transmission_error"] < 0.002 * np.mean(found["error_curve"])


def test_a_herringbone_is_two_helical_pairs():
    half = SPUR | {"helix_angle": 25, "face_width": 20, "crowning": 0.003}
    (one,) = contact_of(half, 250)
    (both,) = contact_of(half | {"herringbone": True, "face_width": 46, "groove_width": 6}, 500)
    for key in ("transmission_error", "mesh_stiffness", "max_pressure"):
        assert both[key] == pytest.approx(one[key], rel=0.01)


def test_a_tilt_loads_the_end_that_it_closes_as_on_an_elastic_bed():
    (found,) = loaded_contact(ElasticPair(pair_of(SPUR), STEEL), [500], [FlankTilt(1, 0.0, 0.2)])
    load = 500_000 / (42 * math.cos(math.radians(20))) / 40
    assert found.misalignment == pytest.approx(8)
    assert found.face_load_factor == pytest.approx(1 + found.tangent_stiffness * 4 / load, rel=0.01)
    assert all(row[0] > row[-1] for row in found.pattern.pressures)


def test_relief_and_crowning_end_the_warnings():
    tables = {"load": {"power": 20, "speed": 1000}, "contact": {}}
    tables["shafts"] = {"loads": [{"at": "input", "radial": 9000}]}
    bearing = {"tip corner bears", "edge bears"}
    assert bearing <= codes(designed({"pair": SPUR, **tables}))
    eased = SPUR | {"tip_relief": 0.03, "crowning": 0.01}
    assert not bearing & codes(designed({"pair": eased, **tables}))


def test_a_pressure_that_the_rating_does_not_see_is_in_the_verdict():
    long = SPUR | {"tip_relief": 0.1, "tip_relief_length": 9, "crowning": 0.05}
    file = {"pair": long, "load": {"torque": 300, "speed": 1000}}
    result = gearcad.solve(file | {"contact": {"torques": [50]}})
    rating, weakest = result["meshes"][0]["rating"], result["verdict"]["weakest"]
    pressure = contact_of(long, 300)[0]["max_pressure"] * math.sqrt(1.25 * rating["K_v"])
    assert weakest["value"] == pytest.approx(min(rating["sigma_HG"]) / pressure)
    assert weakest["reserve"] < 0 == result["verdict"]["broken_limits"]
    assert any("above what the pitting" in warning for warning in result["warnings"])


def test_a_spectrum_lowers_the_safety_in_contact_as_it_does_the_ratings():
    bins = [{"share": 10, "torque": 1.5, "speed": 1}, {"share": 90, "torque": 1, "speed": 1}]
    file = {"pair": SPUR, "rating": {"application_factor": 1}, "contact": {"torques": [200]}}
    steady, mixed = (
        gearcad.solve(file | {"load": {"torque": 200, "speed": 1000, **more}})["meshes"][0]
        for more in ({}, {"spectrum": bins})
    )
    fall = min(mixed["rating"]["S_H"]) / min(steady["rating"]["S_H"])
    assert mixed["contact_safety"] / steady["contact_safety"] == pytest.approx(fall)


def test_the_edge_of_an_undercut_bears_where_the_mates_relief_is_too_short():
    cut = {"teeth": [12, 30], "module": 3, "face_width": 30, "shift": 0, "tip_relief": 0.05}
    short, long = (contact_of(cut | {"tip_relief_length": n}, 60)[0] for n in (2, [2, 5]))
    assert short["tip_load"] > 0.5 > 0.1 > long["tip_load"]


def test_softer_gears_yield_in_proportion_without_a_load():
    soft = {"material": {"name": "16MnCr5", "youngs_modulus": 103_000}}
    (steel,), (softer,) = contact_of(SPUR, 400), contact_of(SPUR, 200, rating=soft)
    assert softer["error_curve"] == pytest.approx(steel["error_curve"], abs=2e-4)


def test_each_mesh_of_a_gearbox_has_its_torque_and_the_slope_of_its_rating():
    file = {"gearbox": BOX, "load": {"power": 5}, "contact": {"torques": [10, 20]}}
    design, result = solve_source(read_design(file))
    for mesh, ratio in zip(result["meshes"], (1, 2), strict=True):
        rating, width = mesh["rating"], result["gears"][2 * ratio - 1]["face_width"]
        assert [one["torque"] for one in mesh["contact"]] == pytest.approx([10 * ratio, 20 * ratio])
        gap = rating["shaft_tilt"] * width * 20 * ratio / rating["torque"]
        assert abs(mesh["contact"][1]["misalignment"]) == pytest.approx(gap, rel=0.1)
    # The shafts bend apart the most between their bearings, so the gap opens toward there.
    machine, bearings = design.machine, result["shafts"][1]["bearings"]
    middle = sum(machine.placement(bearing["name"]).z for bearing in bearings) / 2
    driver = result["meshes"][1]["gears"][0]
    start = machine.placements_of(driver)[0].z + machine.seat(driver)[1]
    from_gear = middle - start - machine.gears[driver].face_width / 2
    assert result["meshes"][1]["contact"][1]["misalignment"] * from_gear > 0
    saved = designed(json.loads(result.to_json()))
    assert (saved.contacts, saved.meshes) == (design.contacts, design.meshes)
    assert len(list(contact_charts(saved, Units(inch=True)))) == 7


def test_the_planets_share_the_torque():
    table = {"teeth": [18, 18, 54], "planets": 3, "module": 2, "face_width": 20}
    for load in ({}, {"load": {"torque": 90, "speed": 1000}}):
        contacts = designed({"planetary": table, "contact": {"torques": 60}, **load}).contacts
        assert [own[0].torque for own in contacts.values()] == pytest.approx([20, 20])


def test_the_safety_in_contact_is_that_of_the_planet_that_carries_the_most():
    table = {"teeth": [18, 18, 54], "planets": 3, "module": 2, "face_width": 20}
    file = {"planetary": table, "load": {"torque": 30, "speed": 1000}, "contact": {"torques": 30}}
    mesh = gearcad.solve(file)["meshes"][0]
    rating, pressure = mesh["rating"], mesh["contact"][0]["max_pressure"]
    stress = pressure * math.sqrt(1.25 * 1.1 * rating["K_v"])
    assert mesh["contact_safety"] == pytest.approx(min(rating["sigma_HG"]) / stress)


@pytest.mark.parametrize(
    "file",
    [
        {"pair": SPUR | {"helix_angle": 45, "shaft_angle": 90}},
        {"bevel": {"teeth": [20, 40], "module": 3, "face_width": 20}},
        {"rack": {"teeth": 20, "module": 2, "face_width": 10}},
    ],
)
def test_files_of_other_teeth_are_refused(file):
    with pytest.raises(gearcad.InputError, match="on parallel axes, and this design has none"):
        gearcad.solve(file | {"contact": {"torques": 10}})


def test_a_machine_with_crossed_axes_is_refused():
    asked = ContactRequest((60.0,), Conditions())
    bare = designed({"pair": SPUR})
    first, second = bare.machine.members
    crossed = replace(second, frame=Frame(second.frame.origin, z_axis=(0.0, 1.0, 0.0)))
    with pytest.raises(gearcad.InputError, match="on parallel axes"):
        with_contact(
            replace(bare, machine=replace(bare.machine, members=(first, crossed))), asked, {}
        )


def test_the_high_contact_ratio_pair_is_set_beside_the_standard_one():
    design = designed("hcr-pair")
    rows = design.optimization.comparison
    standard, optimized = (
        [row for row in rows if row.pair == n] for n in ("standard", "optimized")
    )
    (alone,) = contact_of(SPUR | {"backlash": 0.1}, standard[-1].torque)
    assert standard[-1].transmission_error == pytest.approx(alone["transmission_error"])
    assert optimized[-1].contact_ratio == pytest.approx(2)
    assert optimized[-1].transmission_error < 0.6 * standard[-1].transmission_error
    assert all(len(chart.series) >= 2 for chart in contact_charts(design, Units()))


@pytest.mark.parametrize(
    ("pair", "contact", "message"),
    [
        (SPUR, {}, r"needs a \[load\] table, or contact.torques"),
        (SPUR, {"torques": []}, "must list 1 to 32 torques"),
        (SPUR, {"torques": [100, 0]}, "must be a number from"),
        (SPUR, {"torques": [1e6]}, "keep that torque to"),
        (SPUR | {"addendum": 0.5}, {"torques": [100]}, "always in mesh"),
    ],
)
def test_what_cannot_be_solved_is_refused(pair, contact, message):
    with pytest.raises(gearcad.InputError, match=message):
        gearcad.solve({"pair": pair, "contact": contact})


def test_torsion_takes_each_meshs_stiffness_from_its_contact():
    file = {"gearbox": BOX | {"stages": [[[20, 40]]], "min_speed": 700}, "load": {"power": 5}}
    result = gearcad.solve(file | {"torsion": {"mesh_stiffness": "contact"}, "contact": {}})
    (stiffness,) = result["gearbox"]["torsion_model"]["mesh_stiffnesses"]
    assert stiffness == pytest.approx(
        result["meshes"][0]["contact"][-1]["tangent_stiffness"], rel=0.02
    )
    stated = gearcad.solve(file | {"torsion": {"mesh_stiffness": stiffness}})
    assert result["gearbox"]["torsion"] == stated["gearbox"]["torsion"]
