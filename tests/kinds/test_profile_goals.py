"""The goals that shape the teeth of a given pair, against recomputed values of the papers."""

import re

import numpy as np
import pytest

import gearcad
from gearengine.gears.cylindrical.limits import (
    FILLET,
    TIP_THICKNESS,
    UNDERCUT,
    PairBounds,
    pair_limits,
)
from gearengine.synthesis.pair.requirements import Requirements
from gearengine.synthesis.pair.spec import PairSpec, make_pair

HCR = {"teeth": [21, 51], "module": 4, "face_width": 40, "center_distance": 144, "backlash": 0.1}
LI = {"teeth": [21, 33], "module": 2.5, "face_width": 25, "center_distance": 70, "backlash": 0}
FREE = {"teeth": [40, 80], "module": 2, "face_width": 20}
LOAD = {"torque": 400, "speed": 1440}
RANKED = (UNDERCUT, TIP_THICKNESS, FILLET)


def solve(pair, goal="contact-ratio", tables=None, **optimize):
    result = gearcad.solve({"pair": pair, "optimize": {"goal": goal, **optimize}, **(tables or {})})
    assert all(limit["met"] for limit in result["limits"])
    return result


def contact_ratio(result):
    """From the diameters alone."""
    gears, distance = result["gears"], result["meshes"][0]["center_distance"]
    tips, bases = (
        np.array([g[key] for g in gears]) / 2 for key in ("tip_diameter", "base_diameter")
    )
    path = np.sqrt(tips**2 - bases**2).sum() - np.sqrt(distance**2 - bases.sum() ** 2)
    return path * gears[0]["teeth"] / (2 * np.pi * bases[0])


def least_margin(result):
    return min(limit["margin"] for limit in result["limits"] if limit["name"] in RANKED)


def test_the_template_has_the_most_margin_of_all_designs_on_target():
    result = gearcad.solve("hcr-pair")
    assert 0 <= contact_ratio(result) - 2 < 1e-9
    assert min(gear["tip_thickness"] for gear in result["gears"]) >= 0.4 * 4
    assert min(result["meshes"][0]["tip_clearance"]) >= 0.25 * 4
    assert result["warnings"] == []
    # On a grid, with the wheel's addendum in closed form from a contact ratio of 2.
    addendum, shift = np.meshgrid(np.linspace(1, 1.5, 400), np.linspace(0, 0.6, 400))
    sine, cosine = np.sin(np.radians(20)), np.cos(np.radians(20))
    pinion_roll = np.sqrt((10.5 + addendum + shift) ** 2 - (10.5 * cosine) ** 2)
    mate = np.hypot(2 * np.pi * cosine + 36 * sine - pinion_roll, 25.5 * cosine) - 25.5 + shift
    spec = PairSpec(
        (21, 51),
        4,
        (40, 40),
        center_distance=144,
        shift=(shift, None),
        addendum=(addendum, mate),
        backlash=0.1,
    )
    limits = pair_limits(make_pair(spec), PairBounds())
    room = np.min([limit.margin for limit in limits if limit.name in RANKED], axis=0)
    assert 0 <= least_margin(result) - room[(mate >= 1) & (mate <= 1.5)].max() < 1e-3


@pytest.mark.parametrize("method", ["gpso", "genetic", "slsqp"])
def test_every_method_and_seed_finds_the_same_design(method):
    results = [solve(HCR, method=method, seed=seed) for seed in range(2)]
    assert [contact_ratio(result) for result in results] == pytest.approx([2, 2], abs=1e-9)
    assert np.ptp([result["gears"][0]["shift"] for result in results]) < 1e-6
    assert solve(HCR, method=method, seed=0) == results[0]


@pytest.mark.parametrize(("clearance", "largest"), [(0.25, 2.05622), (0.2, 2.07821)])
def test_the_largest_contact_ratio(clearance, largest):
    result = solve(HCR | {"backlash": 0}, tables={"limits": {"clearance": clearance}}, target="max")
    assert contact_ratio(result) == pytest.approx(largest, abs=5e-6)
    assert "wheel: tip thickness at least 0.4 modules" in result["optimization"]["in_the_way"]


def test_a_small_island_of_feasible_designs_is_not_missed():
    pair = {"teeth": [13, 55], "module": 1, "face_width": 10, "pressure_angle": 14.5}
    on_the_island = gearcad.solve({"pair": pair | {"shift": [0.597, -0.025]}})
    assert on_the_island["warnings"] == []
    assert contact_ratio(solve(pair, target="max")) >= contact_ratio(on_the_island)


def test_a_target_out_of_reach_names_the_nearest_and_the_limit():
    with pytest.raises(gearcad.InfeasibleError, match=r"2\.05622.*tip thickness"):
        solve(HCR | {"backlash": 0}, target=2.1)


def test_limits_that_contradict_each_other_are_named():
    with pytest.raises(gearcad.InfeasibleError, match=r"tip thickness.*undercut"):
        solve(
            {"teeth": [12, 90], "module": 1, "face_width": 9, "center_distance": 51},
            "balanced-sliding",
        )


def test_a_range_by_shifts_with_a_standard_rack():
    pair = FREE | {"rack": "A", "tip_shortening": False}
    result = solve(pair, tables={"limits": {"clearance": 0.2}}, target=[1.95, 2.0])
    assert 1.95 <= contact_ratio(result) <= 2
    assert [(g["addendum"], g["dedendum"]) for g in result["gears"]] == [(1, 1.25)] * 2


def test_a_wide_range_leaves_the_most_margin_free():
    wide = solve(HCR, target=[1.2, 3])
    assert least_margin(wide) >= least_margin(solve(HCR, target=1.8))
    assert contact_ratio(solve(FREE, target=[1.4, 1.45])) == pytest.approx(1.45, abs=1e-9)


def test_by_pressure_angle():
    result = solve(FREE, vary={"pressure_angle": [14, 25]})
    assert contact_ratio(result) == pytest.approx(2, abs=1e-9)
    assert [(g["addendum"], g["shift"]) for g in result["gears"]] == [(1, 0)] * 2
    assert 14 < result["gears"][0]["pressure_angle"] < 17.5


def test_helical_with_a_stated_shift():
    result = solve(FREE | {"helix_angle": -18, "shift": [0.1, "auto"]}, target=1.9)
    assert contact_ratio(result) == pytest.approx(1.9, abs=1e-9)
    assert result["gears"][0]["shift"] == 0.1


def test_a_stress_limit_moves_the_design_along_the_target():
    loose = solve(HCR, tables={"load": LOAD})["meshes"][0]["rating"]
    required = 1.02 * min(loose["S_F"])
    tables = {"load": LOAD, "rating": {"root_safety": required}}
    result = solve(HCR, tables=tables)
    assert contact_ratio(result) == pytest.approx(2, abs=1e-9)
    assert min(result["meshes"][0]["rating"]["S_F"]) == pytest.approx(required, abs=1e-6)
    with pytest.raises(gearcad.InfeasibleError, match="pitting safety"):
        solve(HCR, tables={"load": LOAD | {"torque": 4000}})


def test_a_bore_keeps_its_rim():
    result = solve(LI | {"bore": [36.9, 0]}, "balanced-sliding")
    assert result["gears"][0]["root_diameter"] == pytest.approx(36.9 + 2 * 2.5 * 2.5)
    assert "rim over the bore" in result["warnings"][0]


@pytest.mark.parametrize(
    ("goal", "shortened", "shift", "value"),
    [
        ("balanced-sliding", True, 0.553370, -1.049452),
        ("balanced-sliding", False, 0.580344, None),
        ("balanced-bending", True, 0.474570, 2.980842),
        ("balanced-bending", False, 0.454386, None),
    ],
)
def test_balance_in_the_case_of_li(goal, shortened, shift, value):
    pair = LI | {"rack": "A", "tip_shortening": shortened}
    result = solve(pair, goal, {"limits": {"clearance": 0.1}})
    section = result["optimization"]
    first, second = section.get("specific_sliding") or section["root_stress_factors"]
    assert result["gears"][0]["shift"] == pytest.approx(shift, abs=1e-6)
    assert first == pytest.approx(second, abs=1e-9)
    assert value is None or first == pytest.approx(value, abs=1e-6)


def test_balanced_bending_is_balanced_in_the_rating_of_a_helical_pair():
    tables = {"load": {"torque": 20, "speed": 900}, "rating": {"thickness_tolerance": [0.1, 0]}}
    rating = solve(FREE | {"helix_angle": 20}, "balanced-bending", tables)["meshes"][0]["rating"]
    first, second = np.multiply(rating["Y_F"], rating["Y_S"])
    assert first == pytest.approx(second, abs=1e-9)


def test_with_no_center_distance_the_least_balanced_sliding_wins():
    pair = {key: value for key, value in LI.items() if key != "center_distance"}
    first, second = solve(pair, "balanced-sliding")["meshes"][0]["specific_sliding"]
    assert first == pytest.approx(second, abs=1e-9)
    assert first > -1.049452


def test_balance_out_of_reach_gives_the_nearest_design_and_the_limit():
    pair = {"teeth": [14, 90], "module": 1, "face_width": 10, "center_distance": 52}
    result = solve(pair, "balanced-sliding")
    assert result["optimization"]["balanced"] is False
    assert result["gears"][0]["tip_thickness"] == pytest.approx(0.4, abs=1e-8)
    assert "pinion: tip thickness at least 0.4" in result["warnings"][0]


def test_the_winner_is_checked_again():
    spec = PairSpec((21, 51), 4, (40, 40), addendum=(1.0, 1.0), shift=(0.9, 0.0))
    with pytest.raises(gearcad.InfeasibleError, match="pinion: tip thickness"):
        Requirements().verified(spec)


@pytest.mark.parametrize(
    ("pair", "optimize", "message"),
    [
        ({}, {"goal": "contact-rate"}, "did you mean contact-ratio?"),
        ({}, {"target": "1.95..2.0"}, "such as [1.95, 2.0]"),
        ({}, {"target": [2, 1.9]}, "optimize.target = [2, 1.9]"),
        ({}, {"target": 1.1}, "below limits.contact_ratio = 1.2"),
        ({}, {"goal": "balanced-sliding", "target": 2}, "target has no effect"),
        ({}, {"pick": 2}, "pick has no effect"),
        ({}, {"vary": {"module": [1, 2]}}, "vary.module has no effect"),
        ({}, {"vary": {"shift": [1, 0]}}, "smaller value first"),
        ({"rack": "A"}, {"vary": {"addendum": [1, 1.2]}}, "pair.rack fixes it"),
        ({"shift": [0.1, "auto"]}, {"goal": "balanced-bending"}, "nothing to vary"),
        ({"center_distance": 100}, {}, "center_distance = 100 is too short"),
        ({"rack": "A", "dedendum": 1.3}, {}, "give rack or dedendum"),
    ],
)
def test_bad_input(pair, optimize, message):
    with pytest.raises(gearcad.InputError, match=re.escape(message)):
        gearcad.solve({"pair": HCR | pair, "optimize": {"goal": "contact-ratio"} | optimize})
