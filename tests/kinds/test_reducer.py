"""Whole reducers from a design file: the yardsticks, good practice, trade-offs and refusals."""

import math
import re
from functools import cache

import pytest

import gearcad
from designs import design_of
from gearcad import InfeasibleError, InputError
from gearcad.writers.bom import list_items
from yardsticks import CATALOG, LARGE, SHIGLEY, catalog_duty

SMALL = {"reducer": {"ratio": 4}, "load": {"power": 2, "speed": 1450}}
DUTIES = {
    "4 kW": {"reducer": {"ratio": 20}, "load": {"power": 4, "speed": 1450}},
    "Shigley": SHIGLEY,
    "500 kW": LARGE,
    "speeding up": {"reducer": {"ratio": 0.3}, "load": {"power": 5, "speed": 400}},
    **{size: catalog_duty(size) for size in ("452", "552", "602")},
}


@cache
def solved(name):
    return gearcad.solve(DUTIES[name])


def small(**tables):
    return {key: SMALL.get(key, {}) | tables.get(key, {}) for key in SMALL | tables}


@pytest.mark.parametrize("name", DUTIES)
def test_a_unit_follows_good_practice(name):
    result = solved(name)
    unit, gears = result["reducer"], result["gears"]
    assert all(limit["met"] for limit in result["limits"])
    assert abs(unit["ratio_error"]) <= DUTIES[name]["reducer"].get("ratio_tolerance", 2)
    ratios = [stage["teeth"][1] / stage["teeth"][0] for stage in unit["stages"]]
    assert unit["ratio"] == pytest.approx(math.prod(ratios))
    for stage in unit["stages"]:
        assert math.gcd(*stage["teeth"]) == 1
        assert stage["center_distance"] % (5 if stage["center_distance"] >= 50 else 2) == 0
        assert 0.2 <= stage["face_width"] / stage["center_distance"] <= 0.5
    for wheel, pinion in zip(gears[1::2], gears[2::2], strict=False):
        assert wheel["helix_angle"] * pinion["helix_angle"] > 0  # one hand, so the thrusts oppose
    assert all(mesh["overlap_ratio"] >= 1 for mesh in result["meshes"])
    assert unit["overhung_load"] >= 0.99 * result["shafts"][-1]["loads"][0]["radial"]


@pytest.mark.parametrize(("size", "share"), [("452", 1), ("552", 1), ("602", 1.1)])
def test_a_coaxial_unit_is_as_light_as_the_catalogs(size, share):
    result = solved(size)
    assert result["reducer"]["mass"] <= share * CATALOG[size]["mass"]
    axes = result["assembly"]["axes"]
    assert (axes[0]["x"], axes[0]["y"]) == pytest.approx((axes[2]["x"], axes[2]["y"]))


def test_shigleys_unit_fits_its_envelope():
    unit = solved("Shigley")["reducer"]
    assert 82 <= unit["output_speed"] <= 88
    assert all(side <= 25.4 * n for side, n in zip(sorted(unit["size"]), (14, 14, 22), strict=True))


def test_twenty_to_one_takes_two_stages_whose_parts_add_up():
    result = solved("4 kW")
    assert [stage["kind"] for stage in result["reducer"]["stages"]] == ["helical"] * 2
    listed = sum(item.quantity * item.mass for item in list_items(design_of(result)))
    assert listed == pytest.approx(result["reducer"]["mass"], rel=1e-9)


def test_a_large_unit_runs_on_rollers_and_needs_cooling():
    result = solved("500 kW")
    assert all(one["type"] != "ball" for shaft in result["shafts"] for one in shaft["bearings"])
    assert any("cooler" in warning for warning in result["warnings"])


def test_any_row_of_the_trade_offs_is_a_unit():
    first = gearcad.solve(small(optimize={"pareto": True}))["reducer"]
    rows = first["pareto"]
    assert len(rows) > 1
    assert first["mass"] == rows[0]["mass"] == min(row["mass"] for row in rows)
    costs = [(row["mass"], row["volume"], -row["efficiency"]) for row in rows]
    for own in costs:
        assert sum(all(a <= b for a, b in zip(other, own, strict=True)) for other in costs) == 1
    last = gearcad.solve(small(optimize={"pareto": True, "pick": len(rows)}))["reducer"]
    assert all(last[key] == rows[-1][key] for key in ("mass", "size", "ratio", "efficiency"))


def test_each_goal_is_served():
    light = gearcad.solve(SMALL)["reducer"]
    efficient = gearcad.solve(small(optimize={"goal": "efficiency"}))["reducer"]
    assert light["mass"] < efficient["mass"]
    assert light["efficiency"] < efficient["efficiency"]


def test_stated_stages_and_loaded_contact_are_given():
    result = gearcad.solve(small(reducer={"stages": ["spur"]}, contact={}))
    assert [stage["kind"] for stage in result["reducer"]["stages"]] == ["spur"]
    assert result["meshes"][0]["contact"][-1]["torque"] == pytest.approx(2000 / 1450 * 30 / math.pi)


def test_an_exact_ratio_may_have_a_common_factor():
    result = gearcad.solve(small(reducer={"ratio_tolerance": 0}))
    assert result["reducer"]["ratio"] == pytest.approx(4, rel=1e-12)
    assert any("common factor" in warning for warning in result["warnings"])


def test_the_advised_envelope_works():
    with pytest.raises(
        InfeasibleError, match=r"fits reducer\.envelope = \[90, 60, 90\]"
    ) as refusal:
        gearcad.solve(small(reducer={"envelope": [90, 60, 90]}))
    sides = [float(side) for side in re.findall(r"[\d.]+", refusal.value.advice)]
    size = gearcad.solve(small(reducer={"envelope": sides}))["reducer"]["size"]
    assert all(side <= most for side, most in zip(sorted(size), sorted(sides), strict=True))


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"ratio": 12, "stages": ["helical"]}, "reach 1 to 8; leaving out reducer.stages gives"),
        ({"ratio": math.pi, "ratio_tolerance": 0}, "reducer.ratio_tolerance = 0.1 gives"),
    ],
)
def test_a_refusal_names_the_nearest_that_works(table, words):
    with pytest.raises(InfeasibleError, match=words):
        gearcad.solve(small(reducer=table))


def test_the_advice_for_a_high_ratio_names_the_stages_that_were_tried():
    file = {
        "reducer": {"layout": "right-angle", "ratio": 150},
        "load": {"power": 500, "speed": 1450},
    }
    with pytest.raises(InfeasibleError, match=r'with reducer\.stages = \["\w+", "helical"'):
        gearcad.solve(file)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"reducer": {"output_speed": 100}}, "give ratio or output_speed, not both"),
        ({"reducer": {"stages": ["helical", "bevel"]}}, '"bevel" or "worm" first'),
        ({"reducer": {"stages": ["helical"], "layout": "coaxial"}}, "takes 2 to 3 stages"),
        ({"reducer": {"stages": ["worm"], "ratio": 0.1}}, "a worm stage cannot speed up"),
        ({"reducer": {"envelope": [100, 100]}}, "three lengths"),
        ({"optimize": {"pick": 2}}, "add pareto = true"),
        ({"rating": {"tip_relief": 0.01}}, "tip_relief cannot be set for a reducer"),
    ],
)
def test_bad_input_is_named(tables, words):
    with pytest.raises(InputError, match=words):
        gearcad.solve(small(**tables))
