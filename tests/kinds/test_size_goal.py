import math
import re

import numpy as np
import pytest

import gearcad

LOAD = {"power": 30, "speed": 1450}
SAFETIES = {"pitting_safety": 1.1, "root_safety": 1.5}
FEW = {"teeth": [19, 21], "module": [3, 4]}


def size(pair=None, load=LOAD, **optimize):
    optimize = {"goal": "size", "ratio": 3.55, "vary": FEW} | optimize
    return gearcad.solve(
        {"pair": pair or {}, "load": load, "rating": SAFETIES, "optimize": optimize}
    )


def as_given(row, **changes):
    pair = {key: row[key] for key in ("teeth", "module", "helix_angle", "face_width", "shift")}
    return gearcad.solve({"pair": pair | changes, "load": LOAD, "rating": SAFETIES})


def costs(rows):
    signs = {"center_distance": 1, "mass": 1, "contact_ratio": -1, "sliding": 1, "efficiency": -1}
    return np.array([[sign * row[key] for key, sign in signs.items()] for row in rows])


@pytest.fixture(scope="module")
def table():
    return gearcad.solve("size-pair")["optimization"]["pareto"]


def test_each_listed_pair_holds_when_stated_by_hand(table):
    assert len(table) == 20
    for row in table:
        result = as_given(row)
        mesh = result["meshes"][0]
        assert result["warnings"] == []
        assert mesh["center_distance"] == pytest.approx(row["center_distance"])
        assert mesh["contact_ratio"] == pytest.approx(row["contact_ratio"])
        assert -min(mesh["specific_sliding"]) == pytest.approx(row["sliding"])
        assert mesh["rating"]["efficiency"] == pytest.approx(row["efficiency"])
        assert min(mesh["rating"]["S_H"]) == pytest.approx(row["S_H"])
        assert math.gcd(*row["teeth"]) == 1
        assert row["teeth"][1] / row["teeth"][0] == pytest.approx(3.55, rel=0.02)
        discs = sum(gear["reference_diameter"] ** 2 for gear in result["gears"]) * np.pi / 4
        assert row["mass"] == pytest.approx(7.83e-6 * discs * row["face_width"], rel=0.06)


def test_no_face_could_be_a_millimeter_narrower(table):
    for row in table:
        result = as_given(row, face_width=row["face_width"] - 1)
        at_the_end = row["face_width"] - 1 < 0.2 * result["gears"][0]["reference_diameter"]
        assert at_the_end or any("safety" in warning for warning in result["warnings"])


def test_no_listed_pair_beats_another(table):
    values = costs(table)
    assert (values[:, None] <= values).all(axis=2).sum() == len(table)
    assert np.all(np.diff(values[:, 0]) >= 0)


def test_no_pair_on_a_plain_grid_is_much_smaller(table):
    for pinion, wheel in ((15, 53), (17, 60), (19, 67), (22, 79), (25, 89)):
        module = 0.96 * table[0]["center_distance"] * 2 / (pinion + wheel)
        row = {"teeth": [pinion, wheel], "module": module, "helix_angle": 0, "shift": [0.4, -0.4]}
        for share in (0.8, 1.2):
            result = as_given(row | {"face_width": share * pinion * module})
            assert min(result["meshes"][0]["rating"]["S_H"]) < 1.1


def test_any_row_can_be_picked():
    first, fifth = size(), size(pick=5)
    row = first["optimization"]["pareto"][4]
    assert fifth["optimization"]["pareto"] == first["optimization"]["pareto"]
    assert [gear["teeth"] for gear in fifth["gears"]] == row["teeth"]
    assert [gear["shift"] for gear in fifth["gears"]] == pytest.approx(row["shift"])
    assert fifth["gears"][0]["face_width"] == row["face_width"]
    assert size(seed=2)["optimization"]["pareto"] != first["optimization"]["pareto"]


def test_the_short_table_keeps_the_best_in_each_objective():
    short, whole = (size(designs=n)["optimization"] for n in (5, 100_000))
    assert len(whole["pareto"]) == whole["pareto_size"] > 100
    assert (
        costs(short["pareto"]).min(axis=0).tolist() == costs(whole["pareto"]).min(axis=0).tolist()
    )


@pytest.mark.parametrize(
    "stated",
    [{"center_distance": 160}, {"helix_angle": -12}, {"face_width": 40}, {"shift": [0, 0]}],
)
def test_what_is_stated_is_kept(stated):
    ((key, value),) = stated.items()
    result = size(stated)
    assert all(row[key] == value for row in result["optimization"]["pareto"])
    assert result["warnings"] == []


def test_a_pair_that_raises_the_speed():
    pinion, wheel = size(ratio=0.4)["gears"]
    assert 19 <= wheel["teeth"] <= 23
    assert wheel["teeth"] / pinion["teeth"] == pytest.approx(0.4, rel=0.03)


def test_a_fast_pair_stays_out_of_resonance():
    result = size(
        load={"power": 200, "speed": 20_000}, vary={"teeth": [20, 26], "module": [1.5, 3]}
    )
    rating = result["meshes"][0]["rating"]
    assert not rating["N_S"] < rating["N"] <= 1.15


@pytest.mark.parametrize(
    ("pair", "optimize", "message"),
    [
        ({"face_width": 5}, {}, "pitting safety is"),
        ({"center_distance": 10}, {}, "no pair fits center_distance = 10"),
        ({"bore": [150, 0]}, {}, "rim over the bore"),
        ({}, {"vary": FEW | {"face_width": [900, 999]}}, "face_width 900 to 999"),
        ({}, {"ratio": 2, "ratio_tolerance": 0, "coprime": True}, "without a common factor"),
    ],
)
def test_no_design_names_what_is_in_the_way(pair, optimize, message):
    with pytest.raises(gearcad.InfeasibleError, match=message):
        size(pair, **optimize)


@pytest.mark.parametrize(
    ("pair", "optimize", "message"),
    [
        ({}, {"pick": 21}, "from 1 to 20"),
        ({}, {"method": "gpso"}, "method has no effect"),
        ({}, {"vary": {"module": [0.3, 0.6]}}, "no module of ISO 54"),
        ({"teeth": [20, 71]}, {"vary": {}}, "optimize.ratio has no effect"),
        ({"tip_diameter": 50}, {}, "pair.tip_diameter cannot be set"),
    ],
)
def test_bad_input(pair, optimize, message):
    with pytest.raises(gearcad.InputError, match=re.escape(message)):
        size(pair, **optimize)


def test_a_load_and_a_ratio_are_needed():
    with pytest.raises(gearcad.InputError, match=r"needs a \[load\]"):
        gearcad.solve({"pair": {}, "optimize": {"goal": "size", "ratio": 2}})
    with pytest.raises(gearcad.InputError, match=r"optimize\.ratio is missing"):
        gearcad.solve({"pair": {}, "load": LOAD, "optimize": {"goal": "size"}})
    with pytest.raises(gearcad.InputError, match="give power"):
        size(load={"speed": 100})
