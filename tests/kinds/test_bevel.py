"""Bevel pairs from their design files: keys, refusals, forces and sizing."""

import math

import numpy as np
import pytest

import gearcad
from designs import design_of
from gearcad.cli.summary import print_design
from gearengine.errors import InfeasibleError, InputError
from gearengine.gears.bevel.flanks import pitch_faces
from gearengine.gears.bevel.pair import BevelPair
from gearengine.synthesis.bevel.bodies import mesh_forces

PAIR = {"teeth": [20, 40], "module": 3, "face_width": 20}
SPIRAL = {"spiral_angle": -35, "system": "gleason"}
LOAD = {"power": 5, "speed": 1450}


def solved(tables=None, **keys):
    return gearcad.solve({"bevel": PAIR | keys, **(tables or {})})


def both(result, key):
    return [gear[key] for gear in result["gears"]]


def broken(result):
    return {(limit["subject"], limit["name"]) for limit in result["limits"] if not limit["met"]}


@pytest.mark.parametrize(
    ("teeth", "shaft_angle", "angles"),
    [
        ([36, 9], 90, [75.96, 14.04]),
        ([30, 12], 90, [68.20, 21.80]),
        ([25, 25], 50, [25, 25]),
        ([20, 40], 120, [30, 90]),
    ],
)
def test_the_cones_follow_from_the_teeth(teeth, shaft_angle, angles):
    result = solved(teeth=teeth, shaft_angle=shaft_angle, face_width=12)
    assert both(result, "pitch_angle") == pytest.approx(angles, abs=0.005)
    assert result["meshes"][0]["shaft_angle"] == shaft_angle


def test_gleason_straight_teeth_have_his_addenda_and_a_constant_clearance():
    result = solved(system="gleason")
    assert both(result, "addendum") == pytest.approx([1.345, 0.54 + 0.46 / 4])
    assert both(result, "dedendum") == pytest.approx([2.188 - 1.345, 2.188 - 0.655])
    assert result["meshes"][0]["tip_clearance"] == pytest.approx([0.188 * 3] * 2, rel=0.003)


def test_the_default_root_radius_shrinks_to_fit_narrow_gaps():
    result = solved(pressure_angle=31, face_width=22)
    assert max(both(result, "root_radius")) < 0.06


@pytest.mark.parametrize("system", ["standard", "gleason", "iso"])
def test_a_pair_that_speeds_up_is_the_same_pair(system):
    slow, fast = (
        solved({"load": {"torque": torque, "speed": speed}}, teeth=teeth, system=system)
        for teeth, torque, speed in (([20, 40], 50, 1000), ([40, 20], 100, 500))
    )
    for key in ("tip_diameter", "root_diameter", "tooth_thickness", "mounting_distance"):
        assert both(slow, key) == pytest.approx(both(fast, key)[::-1])
    for key in ("S_H", "S_F", "F_a", "F_r"):
        ratings = [result["meshes"][0]["rating"][key] for result in (slow, fast)]
        assert ratings[0] == pytest.approx(ratings[1][::-1])


@pytest.mark.parametrize(
    "keys",
    [
        {"cutter_radius": 80},
        {"addendum": 0.9},
        {"shift": 0.1},
        {"thickness_shift": 0.05},
        {"root_radius": 0.1},
        {"backlash": 0.3},
        {"tooth_clearance": 0.1},
        {"mounting_distance": [80, 50]},
        {"pressure_angle": 22.5},
        {"taper": "uniform"},
        {"taper": "duplex"},
    ],
    ids=str,
)
def test_each_key_changes_both_gears(keys):
    usual = {"spiral_angle": 30, "system": "iso"}
    plain, changed = (design_of(solved(**usual | more)).machine.teeth for more in ({}, keys))
    assert all(plain[name] != changed[name] for name in plain)


@pytest.mark.parametrize(
    "keys",
    [
        {"material": "C45"},
        {"life": 100},
        {"application_factor": 2},
        {"tolerance_class": 5},
        {"overhung": 2},
        {"contact_check": "none"},
        {"viscosity": 320},
        {"oil_temperature": 40},
        {"oil_type": "polyglycol"},
        {"flank_roughness": 2},
        {"root_roughness": 5},
        {"pitting_allowed": True},
        {"final_life_factor": 1},
        *({"factors": {symbol: 2}} for symbol in ("K_v", "K_Fbeta", "K_Falpha", "f_pT", "Y_M")),
    ],
    ids=str,
)
def test_each_key_of_the_rating_changes_a_safety_or_the_efficiency(keys):
    plain, changed = (
        solved({"load": LOAD, "rating": k})["meshes"][0]["rating"] for k in ({}, keys)
    )
    assert any(plain[key] != changed[key] for key in ("S_H", "S_F", "efficiency"))


def test_a_spectrum_of_one_bin_is_a_steady_load():
    rating = {"application_factor": 1.25}
    spectrum = LOAD | {"spectrum": [{"share": 100, "torque": 1.5}]}
    steady, binned = (
        solved({"load": load, "rating": rating}, **SPIRAL)["meshes"][0]["rating"]
        for load in (LOAD | {"power": 7.5}, spectrum)
    )
    for key in ("S_H", "S_F"):
        assert binned[key] == pytest.approx(steady[key], rel=1e-4)


def test_the_forces_are_normal_to_the_modelled_flanks():
    result = solved({"load": LOAD}, **SPIRAL, shaft_angle=70)
    rating, pair = (
        result["meshes"][0]["rating"],
        BevelPair(*design_of(result).machine.teeth.values()),
    )
    pinion, (backward, forward) = pair.pinion, mesh_forces(pair, rating["torque"])
    faces = pitch_faces(pinion, np.array([0.499, 0.5, 0.501]), np.linspace(0, 1, 2001))
    apex, delta = -pinion.front_edge[0], math.radians(pinion.pitch_angle)
    # Seen from its back, a left-handed pinion drives clockwise with its concave flank.
    for flank, suffix, on_wheel in ((faces[1], "", forward), (faces[3], "_convex", backward)):
        x, y, z = flank[1].T
        at = np.abs(np.hypot(x, y) - (z - apex) * math.tan(delta)).argmin()
        inward = np.cross(flank[2, at] - flank[0, at], flank[1, at + 1] - flank[1, at - 1])
        seen = complex(*inward[:2]) * np.exp(-1j * math.atan2(y[at], x[at]))
        forces = np.array([inward[2], -seen.real]) * rating["F_t"] / abs(seen.imag)
        listed = [rating[f"F_a{suffix}"][0], rating[f"F_r{suffix}"][0]]
        assert listed == pytest.approx(forces, abs=0.002 * rating["F_t"])
        outward = -np.array([seen.real, seen.imag, inward[2]]) / np.linalg.norm(inward)
        assert np.divide(on_wheel.force, rating["F_n"]) == pytest.approx(outward, abs=0.002)
    for suffix in ("", "_convex"):
        sizes = np.hypot(rating[f"F_a{suffix}"], rating[f"F_r{suffix}"])
        assert np.hypot(sizes, rating["F_t"]) == pytest.approx([rating["F_n"]] * 2)


def test_the_mounting_face_is_where_it_is_stated():
    result = solved(mounting_distance=[85, 55], hub_diameter=[40, 60], hub_length=[15, 18])
    machine = design_of(result).machine
    for name, distance in (("pinion", 85), ("wheel", 55)):
        length = list(machine.spans(machine.part(name)))[-1][2]
        end = machine.pose(name, machine.shown_position).matrix @ [0, 0, length, 1]
        assert np.linalg.norm(end[:3]) == pytest.approx(distance)
        assert length == pytest.approx(round(length, 1))


def test_the_summary_has_the_cones_and_no_center_distance(capsys):
    print_design(design_of(solved()))
    text = capsys.readouterr().out
    assert "26.5651" in text
    assert "center distance" not in text


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"teeth": [9, 36], "face_width": 15}, ("pinion", "shift against undercut")),
        ({"face_width": 25}, ("pinion/wheel", "face width over cone distance")),
        ({"teeth": [60, 60], "face_width": 35}, ("pinion/wheel", "face width")),
        ({"shift": 0.9, "thickness_shift": -0.1}, ("pinion", "tip thickness")),
        ({"addendum": 0.6}, ("pinion/wheel", "contact ratio")),
        ({"bore": [26, 0]}, ("pinion", "rim over the bore")),
        ({"mounting_distance": [66, 34.5], "face_width": 8}, ("wheel", "rim behind the teeth")),
    ],
    ids=str,
)
def test_limits(keys, limit):
    assert limit in broken(solved(**keys))
    assert not broken(solved())


@pytest.mark.parametrize(
    ("design", "words"),
    [
        ({"teeth": [40, 20], "shaft_angle": 135}, "pinion: .* internal bevel gear.* at most 120$"),
        ({"teeth": [36, 36], "pressure_angle": 40}, "smaller pressure_angle or addendum"),
        ({"face_width": 40}, r"halfway to the apex.* 22\.3 mm"),
        ({"root_radius": 0.6}, r"use a root_radius of at most 0\.32"),
        ({"spiral_angle": 45, "cutter_radius": 12}, "spiral angle passes 65 degrees"),
        ({"backlash": 6}, "come to a point"),
        ({"mounting_distance": 40}, r"pinion: mounting_distance = 40 .* at least 62\.4271 mm"),
        ({"bore": [40, 0]}, "breaks through the teeth"),
        ({"cutter_radius": 50}, "no effect on straight teeth"),
        ({"taper": "uniform"}, 'taper needs system = "iso"'),
        ({"keyway": True}, "pinion: keyway has no effect without bore"),
        ({"web_thickness": 5}, "unknown key"),
        ({"helix_angle": 35}, "give spiral_angle"),
        ({"shafts": {"webs": True}}, "a bevel wheel has no web"),
        ({"rating": {"life": 100}}, "no effect without a .load"),
        ({"load": LOAD, "rating": {"material": "POM"}}, "does not cover plastics"),
        ({"load": LOAD, "rating": {"overhung": 2, "factors": {"K_Hbeta": 2}}}, "no effect when"),
        ({"load": LOAD, "optimize": {"goal": "size"}}, "nothing to find"),
    ],
    ids=str,
)
def test_refusals(design, words):
    tables = {key: value for key, value in design.items() if isinstance(value, dict)}
    with pytest.raises(InputError, match=words):
        solved(tables, **{key: design[key] for key in design.keys() - tables.keys()})


def sized(keys, **goal):
    return gearcad.solve({"bevel": keys, "load": LOAD, "optimize": {"goal": "size", **goal}})


@pytest.mark.parametrize(
    "keys", [{}, SPIRAL, {"system": "iso", "bore": [20, 30], "shaft_angle": 60}], ids=str
)
def test_a_sized_pair_is_the_narrowest_and_has_the_least_module(keys):
    result = sized(keys, ratio=2.5)
    pinion, wheel = result["gears"]
    assert not result["warnings"]
    assert result["optimization"]["in_the_way"]
    assert wheel["teeth"] / pinion["teeth"] == pytest.approx(2.5, rel=0.03)
    fixed = keys | {"teeth": both(result, "teeth")}
    with pytest.raises(InfeasibleError, match="no design meets every limit"):
        sized(fixed, vary={"module": [1, 0.99 * pinion["module"]]})
    if pinion["face_width"] > 0.2 * pinion["cone_distance"]:
        narrower = {"module": pinion["module"], "face_width": pinion["face_width"] - 1}
        assert broken(solved({"load": LOAD}, **fixed | narrower))


def test_sizing_keeps_to_its_options():
    result = sized(
        {}, ratio=0.5, coprime=True, vary={"diametral_pitch": [4, 16], "teeth": [19, 30]}
    )
    teeth = both(result, "teeth")
    assert math.gcd(*teeth) == 1
    assert teeth[0] > teeth[1] >= 19
    assert 25.4 / result["gears"][0]["module"] == pytest.approx(
        round(25.4 / result["gears"][0]["module"])
    )


def test_shafts_decide_the_mounting():
    """The shaft of neither of these small gears can pass the other, so both are overhung."""
    tables = {"load": LOAD | {"power": 0.5}, "shafts": {}}
    result = solved(tables, teeth=[16, 16], module=2, face_width=7)
    assert [shaft["bearing_arrangement"] for shaft in result["shafts"]] == ["back to back"] * 2
    assert result["meshes"][0]["rating"]["K_be"] == 1.25
    assert all(gear["mounting_distance"] >= gear["back_distance"] for gear in result["gears"])
    with pytest.raises(InputError, match="overhung follows from"):
        solved({"load": LOAD, "shafts": {}, "rating": {"overhung": 0}})
