import json

import pytest

from boxes import LATHE, train_of
from gearcad.kinds.box import box_entries, mesh_details
from gearengine.synthesis.gearbox.box.design import BoxRequest, design_box


def test_a_box_is_plain_json_that_says_how_to_shift():
    box = design_box(train_of(*LATHE), BoxRequest(7.5))
    entries, meshes = json.loads(json.dumps([box_entries(box), mesh_details(box)], allow_nan=False))
    assert [stage["pairs"] for stage in entries["stages"]] == json.loads(json.dumps(LATHE))
    slowest = 1400 * 23 / 37 * 21 / 44 * 18 / 50
    assert entries["positions"][0]["pairs"] == [[23, 37], [21, 44], [18, 50]]
    assert entries["positions"][0]["speed"] == pytest.approx(slowest)
    assert entries["shafts"][-1]["torque"] == pytest.approx(9549.3 * 7.5 / slowest, rel=1e-5)
    strength = meshes["5"]["strength"]
    assert strength["driven_speed"] == pytest.approx(slowest)
    assert 0 < strength["bending_stress"] <= strength["allowable_bending_stress"]


def test_no_load_gives_no_stresses():
    box = design_box(train_of([(20, 40)], module=2), BoxRequest())
    assert mesh_details(box) == {}
    assert box_entries(box)["shafts"][0]["torque"] is None
