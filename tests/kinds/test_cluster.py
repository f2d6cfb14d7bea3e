"""Several gears in one piece."""

import math

import pytest

import gearcad
from meshing import passing

SMALL = {"teeth": 16, "module": 1.75, "face_width": 10}
LARGE = {"teeth": 32, "module": 1.75, "face_width": 8}


def cluster(*gears, **keys):
    return {"cluster": {"gears": list(gears), **keys}}


def test_a_cluster_is_its_gears_in_one_solid(tmp_path):
    result = gearcad.build(cluster(SMALL, LARGE, bore=10), tmp_path)
    assert [(gear["name"], gear["part"], gear["tip_diameter"]) for gear in result["gears"]] == [
        ("gear-1", "cluster", 18 * 1.75),
        ("gear-2", "cluster", 34 * 1.75),
    ]
    (part,) = gearcad.assembly(result).children
    alone = sum(gearcad.Gear(**gear, bore=10).solid().Volume() for gear in (SMALL, LARGE))
    assert part.obj.Volume() == pytest.approx(alone, rel=1e-6)
    assert {"parts/cluster.step", "drawings/cluster.svg"} <= set(result["files"])
    assert gearcad.check(tmp_path)["checks"] == result["checks"]


def test_grooves_and_a_hub_add_their_lengths():
    helical = LARGE | {"helix_angle": 20, "tip_relief": 0.02}
    body = {"bore": 8, "keyway": True, "hub_diameter": 18, "hub_length": 7, "set_screw": 3}
    result, meshes, _ = passing(cluster(SMALL, helical, SMALL, gap=4, **body), 0.02)
    assert meshes["cluster"].bounds[:, 2] == pytest.approx([0, 10 + 4 + 8 + 4 + 10 + 7])
    assert result["assembly"]["parts"][0]["cross_holes"] == [{"z": 39.5, "diameter": 3}]


def test_gears_of_one_size_get_a_groove_and_a_warning():
    result, meshes, _ = passing(cluster(LARGE, LARGE | {"teeth": 34}), 0.02)
    assert meshes["cluster"].bounds[1, 2] == pytest.approx(16 + math.ceil(17.5) / 10)
    assert "cannot abut, so a groove of 1.8 mm" in result["warnings"][0]


@pytest.mark.parametrize(
    ("design", "words"),
    [
        (cluster(SMALL), "must list 2 to 12 gears"),
        (cluster(LARGE, LARGE, gap=0), "gear-1 and gear-2 reach the same circles"),
        (cluster(LARGE, SMALL, bore=24), "gear-2: bore = 24 .* breaks through"),
        (cluster(LARGE, SMALL, bore=23, gap=3), "no metal in the groove"),
        (cluster(LARGE, SMALL | {"bore": 5}), r"unknown key cluster\.gears\.bore"),
        (cluster(LARGE, SMALL | {"shift": 1.3}), "gear-2: .* use an addendum of at most 0.8"),
    ],
)
def test_refusals_name_their_cause(design, words):
    with pytest.raises(gearcad.InputError, match=words):
        gearcad.solve(design)


def test_bare_widths_beside_a_diametral_pitch_get_a_warning():
    gears = [{"teeth": teeth, "diametral_pitch": 16, "face_width": 0.5} for teeth in (20, 40)]
    assert "read as millimeters" in gearcad.solve(cluster(*gears))["warnings"][0]
