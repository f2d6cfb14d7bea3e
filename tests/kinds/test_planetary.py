"""Planetary sets, against the textbook conditions and on their meshes."""

import math

import pytest

import gearcad
from meshing import failed, measured, mesh_checks, modelled, passing

SIZE = {"module": 1, "face_width": 5}


def solve(**keys):
    return gearcad.solve({"planetary": SIZE | keys})


@pytest.mark.parametrize(
    ("ratio", "planets"), [(3, 5), (3.7, 4), (4.43, 3), (5, 3), (7, 3), (10, 3), (12, 2)]
)
def test_found_sets_meet_every_condition(ratio, planets):
    result = solve(ratio=ratio, planets=planets)
    sun, planet, ring = result["gears"]
    distance = result["meshes"][0]["center_distance"]
    assert 1 + ring["teeth"] / sun["teeth"] == pytest.approx(ratio, rel=0.005 + 1e-12)
    assert (sun["teeth"] + ring["teeth"]) % planets == 0
    assert result["meshes"][1]["center_distance"] == distance
    assert 2 * distance * math.sin(math.pi / planets) - planet["tip_diameter"] >= 0.5
    assert [mesh["backlash"] for mesh in result["meshes"]] == pytest.approx([0.04, 0.04])
    assert min(min(mesh["specific_sliding"]) for mesh in result["meshes"]) >= -5
    assert result["warnings"] == []


def test_speeds_and_loads_follow_willis():
    design = {"planetary": SIZE | {"teeth": [18, 27, 72]}, "load": {"torque": 9, "speed": 1000}}
    result = gearcad.solve(design)
    speeds = {"sun": 1000, "planet": -1000 / 3, "ring": 0, "carrier": 200}
    assert result["planetary"]["speeds"] == pytest.approx(speeds)
    inner, outer = (mesh["rating"] for mesh in result["meshes"])
    assert [inner["F_t"], outer["F_t"]] == pytest.approx([9000 / 3 / 9] * 2)
    assert inner["N_L"] == pytest.approx([60 * 20_000 * n for n in (3 * 800, 800 * 18 / 27)])
    assert (inner["Y_M"], outer["Y_M"][0], inner["K_gamma"]) == ([1, 0.7], 0.7, 1.1)


@pytest.mark.parametrize(
    "keys",
    [
        {"teeth": [19, 21, 61], "planets": 5},
        {"teeth": [18, 22, 63], "helix_angle": -18, "backlash": 0},
        {"ratio": 4, "planets": 4, "tooth_clearance": 0.05, "bore_clearance": 0.1, "bore": 5},
    ],
    ids=str,
)
def test_every_planet_is_in_phase_and_rolled(keys):
    checks = passing({"planetary": SIZE | keys}, 0.01)[2]
    assert len(measured(checks, "backlash")) == 2 * keys.get("planets", 3)


def test_one_planet_out_of_phase_is_caught():
    result, _, meshes = modelled({"planetary": SIZE | {"teeth": [18, 18, 54]}}, 0.01)
    result["assembly"]["positions"][0]["angles"][4] += 3
    rolled = {subject for subject, name in failed(mesh_checks(result, meshes)) if "rolling" in name}
    assert rolled == {"sun and planet-2", "planet-2 and ring"}


@pytest.mark.parametrize(
    ("keys", "error", "words"),
    [
        ({"teeth": [18, 27, 81]}, gearcad.InputError, "coaxial condition.*72"),
        ({"teeth": [18, 27, 72], "planets": 4}, gearcad.InputError, "assembly condition"),
        ({"teeth": [18, 27, 72], "planets": 6}, gearcad.InfeasibleError, "neighbor condition"),
        ({"ratio": 9, "planets": 5}, gearcad.InfeasibleError, "neighbor condition"),
        ({"ratio": 25}, gearcad.InfeasibleError, "limits.teeth.*nearest"),
    ],
)
def test_sets_that_cannot_be_name_the_condition(keys, error, words):
    with pytest.raises(error, match=words):
        solve(**keys)


def test_a_found_set_is_strong_enough_or_refused():
    def rated(torque):
        return gearcad.solve(
            {"planetary": SIZE | {"ratio": 5}, "load": {"torque": torque, "speed": 900}}
        )

    light, heavy = rated(1), rated(12)
    assert heavy["gears"][0]["teeth"] > light["gears"][0]["teeth"]
    assert all(limit["met"] for limit in heavy["limits"])
    with pytest.raises(gearcad.InfeasibleError, match="safety"):
        rated(500)
