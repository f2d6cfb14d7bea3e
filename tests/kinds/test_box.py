"""What a built gearbox's result says of its positions and loads."""

import json

import pytest

import gearcad
from boxes import LATHE


def test_a_box_is_plain_json_that_says_how_to_shift():
    box = {"input_speed": 1400, "stages": LATHE}
    design = {"gearbox": box, "load": {"power": 7.5}}
    result = json.loads(gearcad.solve(design).to_json())
    entries = result["gearbox"]
    assert [stage["pairs"] for stage in entries["stages"]] == json.loads(json.dumps(LATHE))
    slowest = 1400 * 23 / 37 * 21 / 44 * 18 / 50
    assert entries["positions"][0]["pairs"] == [[23, 37], [21, 44], [18, 50]]
    assert entries["positions"][0]["speed"] == pytest.approx(slowest)
    assert entries["shafts"][-1]["torque"] == pytest.approx(9549.3 * 7.5 / slowest, rel=1e-5)
    strength = result["meshes"][5]["strength"]
    assert strength["driven_speed"] == pytest.approx(slowest)
    assert strength["driven_torque"] == pytest.approx(9549.3 * 7.5 / slowest, rel=1e-5)
    assert "bending_stress" not in strength


def test_no_load_gives_no_stresses():
    result = gearcad.solve({"gearbox": {"input_speed": 1400, "stages": [[[20, 40]]], "module": 2}})
    assert not result["meshes"][0].keys() & {"strength", "rating"}
    assert result["gearbox"]["shafts"][0]["torque"] is None
