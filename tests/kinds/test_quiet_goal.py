"""The goal `quiet`: its flanks are quiet, bear on no edge, and reach the rating and the drawing."""

from itertools import product

import pytest

import gearcad
from contact_cases import korta_pair
from designs import design_of
from gearengine.rating.conditions import Conditions, FlankTilt
from gearengine.rating.contact.figures import contact_at
from gearengine.rating.contact.slices import ElasticPair, Slices
from gearengine.synthesis.pair import quiet as search

QUIET = {"optimize": {"goal": "quiet"}}
SPUR = {"teeth": [21, 51], "module": 4, "face_width": 40}
UNDERCUT = {"teeth": [12, 30], "module": 3, "face_width": 30, "shift": 0}
LOADED = {"pair": SPUR, "load": {"torque": 300, "speed": 1000}, "contact": {"torques": [300]}}
CHOSEN = ("tip_relief", "tip_relief_length", "crowning", "helix_correction")


@pytest.fixture(scope="module")
def quiet():
    return gearcad.solve(LOADED | QUIET)


def error_of(result):
    return max(one["transmission_error"] for one in result["meshes"][0]["contact"])


@pytest.mark.parametrize(("pair", "torque"), [(korta_pair(), 350), (UNDERCUT, 80)])
def test_at_one_torque_a_spur_pairs_error_falls_below_30_percent(pair, torque):
    file = {"pair": pair, "contact": {"torques": [torque]}}
    assert error_of(gearcad.solve(file | QUIET)) < 0.3 * error_of(gearcad.solve(file))


def test_the_chosen_flanks_are_rated_as_if_they_were_stated(quiet):
    stated = {key: [gear[key] for gear in quiet["gears"]] for key in CHOSEN}
    again, plain = gearcad.solve(LOADED | {"pair": SPUR | stated}), gearcad.solve(LOADED)
    assert again["gears"] == quiet["gears"]
    assert error_of(again) == error_of(quiet) < 0.3 * error_of(plain)
    ratings = [result["meshes"][0]["rating"] for result in (quiet, again, plain)]
    for symbol in ("S_H", "S_F", "S_B"):
        assert ratings[0][symbol] == ratings[1][symbol] > ratings[2][symbol]
    assert quiet["warnings"] == []


def test_no_edge_bears_with_the_errors_of_the_class(quiet):
    machine = design_of(quiet).machine
    pair, rating = machine.pair(machine.meshes[0]), quiet["meshes"][0]["rating"]
    slices = Slices(ElasticPair(pair, Conditions().materials))
    profile = sum(error**2 for error in rating["f_HalphaT"]) ** 0.5 / 1000 / rating["g_alpha"]
    made = [
        contact_at(slices, 300, FlankTilt(1, 0.0, a * rating["f_ma"] / 40), b * profile)
        for a, b in product((1, -1), repeat=2)
    ]
    assert max(max(one.tip_load, one.edge_load) for one in made) < 0.1
    plain, modified = quiet["optimization"]["comparison"]
    assert modified["error_as_made"] == pytest.approx(max(m.transmission_error for m in made))
    assert modified["error_as_made"] < plain["transmission_error"] < plain["error_as_made"]


def test_what_is_stated_stays_and_ranges_hold():
    vary = {"optimize": {"goal": "quiet", "vary": {"tip_relief": [0.05, 0.06]}}}
    pinion, wheel = gearcad.solve(LOADED | {"pair": SPUR | {"crowning": 0.006}} | vary)["gears"]
    assert pinion["crowning"] == wheel["crowning"] == 0.006
    assert 0.05 <= pinion["tip_relief"] == wheel["tip_relief"] <= 0.06


def test_a_gearboxs_helix_corrections_offset_the_slope_of_its_shafts():
    box = {"input_speed": 1400, "stages": [[[20, 40]], [[20, 60]]], "speeds": 1, "min_speed": 233.3}
    file = {"gearbox": box, "load": {"power": 10}, "contact": {"torques": [68]}}
    plain, quiet = gearcad.solve(file), gearcad.solve(file | QUIET)
    before, after = plain["meshes"][1], quiet["meshes"][1]
    gap, correction = before["contact"][0]["misalignment"], quiet["gears"][2]["helix_correction"]
    assert 0.2 < -1000 * correction / gap <= 1.05
    assert after["rating"]["f_sh"] < before["rating"]["f_sh"]
    assert after["contact"][0]["edge_load"] == 0 < before["contact"][0]["edge_load"]
    pitting = [x for x in quiet["limits"] if x["name"] == "pitting safety"]
    assert [x["value"] for x in pitting[2:]] == after["rating"]["S_H"]
    assert all(limit["met"] for limit in quiet["limits"])


def test_a_pair_that_is_safe_in_loaded_contact_stays_so():
    file = {"pair": SPUR, "load": {"torque": 350, "speed": 1000}, "contact": {"torques": [350]}}
    plain, quiet = gearcad.solve(file), gearcad.solve(file | QUIET)
    assert plain["meshes"][0]["contact_safety"] > quiet["meshes"][0]["contact_safety"] >= 1
    assert error_of(quiet) < 0.3 * error_of(plain)


def test_a_housing_does_not_repeat_the_search(monkeypatch):
    runs, evolution = [], search.evolution
    monkeypatch.setattr(search, "evolution", lambda *a, **k: runs.append(a) or evolution(*a, **k))
    housed = gearcad.solve(LOADED | QUIET | {"shafts": {}, "housing": {}})
    assert housed["meshes"][0]["rating"]["theta_oil"] != 70
    assert len(runs) == 1


def test_a_pair_under_next_to_no_load_does_not_get_louder():
    result = gearcad.solve({"pair": SPUR, "contact": {"torques": [5]}} | QUIET)
    before, after = (row["transmission_error"] for row in result["optimization"]["comparison"])
    assert after < before


def test_a_pair_that_its_edges_make_louder_says_by_how_much():
    result = gearcad.solve(LOADED | QUIET | {"pair": SPUR | {"helix_angle": 18.3}})
    before, after = (row["transmission_error"] for row in result["optimization"]["comparison"])
    assert f"from {before:.2f} to {after:.2f} µm as drawn" in result["warnings"][0]


@pytest.mark.parametrize(
    ("file", "error", "message"),
    [
        ({"pair": SPUR}, gearcad.InputError, r"needs a \[load\]"),
        (LOADED | {"rating": {"tip_relief": 0.01}}, gearcad.InputError, "rating.tip_relief cannot"),
        (LOADED | {"pair": SPUR | {"crowning": 0}}, gearcad.InfeasibleError, "load on an edge"),
        (LOADED | {"limits": {"tip_thickness": 0.675}}, gearcad.InfeasibleError, "tip"),
    ],
)
def test_what_cannot_be_made_quiet_is_refused(file, error, message):
    with pytest.raises(error, match=message):
        gearcad.solve(file | QUIET)
