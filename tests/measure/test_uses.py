"""Rebuilding a measured gear, rolling two, and the command."""

import json
import re

import numpy as np
import pytest
from typer.testing import CliRunner

import gearcad
from foreign_gears import Foreign, save
from gearcad.checks.record import failure_message
from gearcad.cli import app
from gearcad.measure.api import measure_file, measure_pair
from meshing import modelled

OURS = {
    "keyed": {"teeth": 23, "module": 3, "helix_angle": -15, "shift": 0.35, "root_radius": 0.25}
    | {"thickness_allowance": -0.07, "bore": 30, "keyway": True, "face_width": 12},
    "transverse": {"teeth": 12, "transverse_module": 1.8, "helix_angle": 29.5, "face_width": 6},
    "circular": {"teeth": 25, "circular_pitch": 5, "face_width": 6, "bore": 12}
    | {"keyway": {"width": 3, "depth": 1.4}},
    "crowned": {"teeth": 20, "module": 2, "face_width": 12, "crowning": 0.03},
    "undercut": {"teeth": 9, "diametral_pitch": 8, "pressure_angle": 14.5, "face_width": 10},
}


@pytest.mark.parametrize("name", OURS)
def test_the_design_file_gives_back_a_built_gear(name, tmp_path):
    built = gearcad.build({"gear": OURS[name]}, tmp_path / "built", tolerance=0.02)
    found = measure_file(tmp_path / "built/parts/gear.stl", design=tmp_path / "again.toml")
    assert found.warnings == []
    assert found.flank_deviation < 0.02
    again = gearcad.solve(tmp_path / "again.toml")
    assert OURS[name].keys() <= again["input"]["gear"].keys()
    assert again["assembly"]["parts"] == built["assembly"]["parts"]
    for key, value in built["gears"][0].items():
        if isinstance(value, float):
            assert again["gears"][0][key] == pytest.approx(value, abs=1e-3), key


def test_the_design_file_owns_up_to_another_root_and_overwrites_nothing(tmp_path):
    path, design = save(Foreign(12, 2, 10).solid(), tmp_path / "gear.stl"), tmp_path / "gear.toml"
    assert "root is the nearest" in measure_file(path, design=design).warnings[0]
    text = design.read_text(encoding="utf-8")
    assert "root is the nearest" in text
    with pytest.raises(gearcad.InputError, match="will not be overwritten"):
        measure_file(path, design=design)
    assert design.read_text(encoding="utf-8") == text


def relieved(folder, length):
    gear = {"teeth": 25, "module": 2, "face_width": 6, "tip_relief": 0.03}
    mesh = modelled({"gear": gear | {"tip_relief_length": length}})[2]["gear"]
    mesh.export(folder / "gear.stl")
    return folder / "gear.stl"


def test_the_design_file_owns_up_to_a_tip_relief(tmp_path):
    (warning,) = measure_file(relieved(tmp_path, 2), design=tmp_path / "gear.toml").warnings
    assert "no such tip relief" in warning


def test_a_relief_over_most_of_the_flank_is_not_silently_taken_for_the_involute(tmp_path):
    assert "tip relief would make 20°" in measure_file(relieved(tmp_path, 6.5)).warnings[0]


def run(*arguments):
    return CliRunner().invoke(app, ["measure", *map(str, arguments)])


def files(folder, first, second):
    return save(first.solid(), folder / "a.stl", seed=1), save(second.solid(), folder / "b.stl", 2)


@pytest.mark.parametrize("helix", [0, 20])
def test_two_gears_roll_with_the_backlash_they_were_given(helix, tmp_path):
    first = Foreign(20, 2, 12, helix_angle=helix, thinning=0.08, points=16, layers=40)
    second = Foreign(33, 2, 9, helix_angle=-helix, thinning=0.12, points=16, layers=30)
    distance = first.radius + second.radius
    mesh = measure_pair(*files(tmp_path, first, second), center_distance=distance).mesh
    assert mesh.backlash == pytest.approx(0.2, abs=0.02)
    assert mesh.tip_clearance == pytest.approx([0.5, 0.5], abs=1e-3)
    path = sum(np.sqrt(g.tip**2 - g.base**2) - g.radius * np.sin(g.alpha) for g in (first, second))
    assert mesh.contact_ratio == pytest.approx(path * 20 / (2 * np.pi * first.base), abs=1e-3)


def test_a_pair_with_arcs_for_flanks_gets_one_module_and_rolls(tmp_path):
    gears = (Foreign(z, 1, 9, thinning=0.15, points=4, arc=0.2) for z in (11, 30))
    result = measure_pair(*files(tmp_path, *gears), center_distance=20.5)
    for found in result.gears:
        assert (found.module, found.pressure_angle, found.shift) == (1, 20, 0)
        assert "too coarse" in found.warnings[0]


def test_a_mate_settles_what_one_gear_leaves_open(tmp_path):
    plain = Foreign(30, 1.489, 8, 27)
    odd = Foreign(17, 1.489, 8, 27, shift=0.13, addendum=0.93, thinning=0.25)
    paths = files(tmp_path, odd, plain)
    assert "does not tell" in measure_file(paths[0]).warnings[0]
    first, second = measure_pair(*paths, center_distance=35.2).gears
    assert first.module == second.module == pytest.approx(1.489, abs=1e-4)
    assert first.pressure_angle == 27


def test_coarse_straight_facets_excuse_no_overlap(tmp_path):
    paths = files(tmp_path, Foreign(20, 2, 12, points=5), Foreign(60, 2, 9, points=4))
    assert measure_pair(*paths, center_distance=80).warnings == []
    tight = measure_pair(*paths, center_distance=79.94)
    assert "overlap while rolling" in failure_message(tight.checks)


def test_an_overlap_within_the_error_of_twisted_facets_draws_a_warning(tmp_path):
    first, second = (
        Foreign(teeth, 2, 12, helix_angle=helix, points=16, layers=8)
        for teeth, helix in ((20, 20), (33, -20))
    )
    distance = first.radius + second.radius - 0.02
    result = measure_pair(*files(tmp_path, first, second), center_distance=distance)
    assert "the teeth overlap" in result.warnings[0]


@pytest.mark.parametrize(
    ("second", "distance", "failed"),
    [
        (Foreign(33, 2, 9, thinning=-0.1), 53, "overlap while rolling"),
        (Foreign(33, 2, 9), 55.5, "total contact ratio"),
        (Foreign(33, 2, 9), 60, "total contact ratio"),
        (Foreign(33, 2, 9, 14.5), 53.5, "second base pitch"),
        (Foreign(33, 2, 9, helix_angle=10), 54, "second base helix angle"),
    ],
)
def test_gears_that_do_not_run_together_fail(second, distance, failed, tmp_path):
    paths = files(tmp_path, Foreign(20, 2, 12), second)
    result = run(*paths, "--center-distance", distance, "--json")
    assert isinstance(result.exception, gearcad.CheckError)
    assert failed in str(result.exception)
    assert json.loads(result.stdout)["gears"][1]["teeth"] == 33


def test_the_command_prints_json_or_a_table_even_if_a_check_fails(tmp_path):
    first, second = files(tmp_path, Foreign(20, 2, 12), Foreign(33, 2, 9))
    assert json.loads(run(first, "--json").stdout)["tip_diameter"] == pytest.approx(44, abs=1e-3)
    tight = run(first, second, "--center-distance", 52.8)
    assert "Assumed: module 2 mm" in tight.stdout
    assert isinstance(tight.exception, gearcad.CheckError)
    assert re.search(r"\n  pressure angle +20 degrees\n", tight.stdout)


def test_the_json_has_every_key_of_the_first_release(tmp_path):
    paths = files(tmp_path, Foreign(20, 2, 12), Foreign(33, 2, 9))
    result = json.loads(run(*paths, "--center-distance", 53, "--json").stdout)
    assert set(result) == {"gears", "mesh", "checks", "warnings"}
    assert set(result["mesh"]) == {
        *("center_distance", "backlash", "tip_clearance", "contact_ratio", "overlap_ratio")
    }
    assert set(result["gears"][0]) >= {
        *("file", "teeth", "module", "diametral_pitch", "pressure_angle", "helix_angle", "hand"),
        *("shift", "thickness_allowance", "addendum", "dedendum", "root_radius", "root_deviation"),
        *("reference_diameter", "base_diameter", "tip_diameter", "root_diameter", "face_width"),
        *("tooth_thickness", "tip_thickness", "bore", "keyway", "flank_deviation", "axis"),
        *("corner_deviation", "involute_diameters", "assumed", "warnings"),
    }
