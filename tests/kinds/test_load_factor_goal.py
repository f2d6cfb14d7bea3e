import numpy as np
import pytest

import gearcad

LOAD = {"power": 30, "speed": 1450}


def solve(pair, tables=None, **optimize):
    design = {"pair": pair, "optimize": {"goal": "load-factor", **optimize}, **(tables or {})}
    result = gearcad.solve(design)
    assert all(limit["met"] for limit in result["limits"])
    return result


def chosen(result):
    return {row["name"]: row["value"] for row in result["optimization"]["variables"]}


def test_the_twelve_variable_problem():
    result = gearcad.solve("load-factor")
    section, rating, values = result["optimization"], result["meshes"][0]["rating"], chosen(result)
    assert len(values) == 12
    assert all(row["least"] <= row["value"] <= row["most"] for row in section["variables"])
    assert all(limit["met"] for limit in result["limits"])
    assert rating["K_Halpha"] == section["K_Halpha"] == 1 >= section["K_Halpha_unclamped"]
    assert values["tolerance_class"] == 11
    assert rating["w"] == pytest.approx(values["unit_load"] * values["application_factor"])
    first, second = (gear["shift"] for gear in result["gears"])
    assert first >= second
    assert -0.5 <= first + second <= 2
    shares = {row["variable"]: row["share"] for row in section["sensitivities"]}
    assert sum(shares.values()) == pytest.approx(1)
    # The deviation spans a factor of 32 over the grades, and the load one of 15.
    assert list(shares)[:2] == ["tolerance_class", "unit_load"]
    assert any("plain discs" in warning for warning in result["warnings"])


def test_the_grade_is_the_coarsest_that_rating_each_in_turn_finds():
    pair = {"teeth": [25, 75], "module": 3, "face_width": 30, "helix_angle": 20, "shift": 0}
    rating = {"web_ratio": 1, "rim_thickness": 15, "application_factor": 1.25}
    tables = {"load": LOAD, "rating": rating}
    ratings = {
        grade: gearcad.solve(
            {"pair": pair, "load": LOAD, "rating": rating | {"tolerance_class": grade}}
        )["meshes"][0]["rating"]
        for grade in range(1, 12)
    }
    fit = [g for g, r in ratings.items() if r["K_Halpha"] == 1 and min(r["S_H"]) >= 1]
    assert 1 < max(fit) < 11
    assert chosen(solve(pair, tables)) == {"tolerance_class": max(fit)}


def test_with_a_load_and_a_center_distance():
    vary = {"ratio": [3, 3.3], "helix_angle": [15, 30], "tolerance_class": [5, 8]}
    result = solve({"center_distance": 200}, {"load": LOAD}, vary=vary)
    pinion, wheel = result["gears"]
    assert result["meshes"][0]["center_distance"] == 200
    assert result["meshes"][0]["rating"]["power"] == pytest.approx(30)
    assert result["meshes"][0]["rating"]["K_Halpha"] == 1
    assert 3 <= wheel["teeth"] / pinion["teeth"] <= 3.3
    assert 18 <= pinion["teeth"] <= 54
    assert chosen(result)["tolerance_class"] == 8


def test_where_one_is_out_of_reach_the_least_factor_is_given():
    pair = {"teeth": [21, 51], "module": 4, "face_width": 40, "helix_angle": 20}
    tables = {"load": {"power": 12, "speed": 1000}, "rating": {"tolerance_class": 7}}
    result = solve(pair, tables)
    section = result["optimization"]
    unshifted = gearcad.solve({"pair": pair, **tables})["meshes"][0]["rating"]["K_Halpha"]
    assert 1 < section["K_Halpha"] < unshifted
    assert section["K_Halpha_unclamped"] == pytest.approx(section["K_Halpha"])
    assert "cannot be brought down to 1" in result["warnings"][0]


@pytest.mark.parametrize(
    ("teeth", "helix", "module", "width", "shift", "grade", "unit_load", "ratios"),
    [
        ([44, 154], 21.5, 10, 69, [0.905, 0.806], 1, 1260, (1.390, 0.805)),
        ([36, 108], 28, 3, 131, [0.946, 0.811], 3, 1410, (1.244, 6.525)),
        ([27, 108], 30, 15, 54, [0.951, 0.795], 1, 1472, (1.171, 0.573)),
    ],
)
def test_the_designs_of_milojevic(teeth, helix, module, width, shift, grade, unit_load, ratios):
    torque = unit_load * width * teeth[0] * module / np.cos(np.radians(helix)) / 2000
    pair = {"teeth": teeth, "helix_angle": helix, "module": module, "face_width": width}
    mesh = gearcad.solve(
        {
            "pair": pair | {"shift": shift},
            "load": {"torque": torque, "speed": 100},
            "rating": {"tolerance_class": grade, "application_factor": 1},
        }
    )["meshes"][0]
    assert (mesh["contact_ratio"], mesh["overlap_ratio"]) == pytest.approx(ratios, abs=5e-4)
    assert mesh["rating"]["K_Halpha"] == 1


def test_a_stated_load_leaves_no_unit_load_to_vary():
    with pytest.raises(gearcad.InputError, match=r"load\.power fixes it"):
        solve({}, {"load": LOAD}, vary={"unit_load": [100, 200]})


@pytest.mark.parametrize("seed", [1, 4])
def test_a_free_search_stays_light_and_within_the_range_of_the_dynamic_factor(seed):
    """A search that the limit on K_v misleads ends at that limit, with tens of kilograms."""
    result = gearcad.solve({"pair": {}, "optimize": {"goal": "load-factor", "seed": seed}})
    assert result["meshes"][0]["rating"]["K_v"] <= 2
    assert result["optimization"]["mass"] < 2
