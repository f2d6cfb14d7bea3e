"""Saved results must open, whole, in every later release. Never regenerate tests/stored."""

import copy
import json
from pathlib import Path

import pytest

import gearcad
from designs import machine_of
from gearcad.solids.parts import make_body
from gearcad.solids.triangles import triangulate
from gearcad.spec.kinds import KINDS

STORED = Path(__file__).parents[1] / "stored"
FILES = sorted(path for path in STORED.glob("format-*/*.json") if path.name != "volumes.json")


def saved(name):
    return json.loads((STORED / "format-1" / f"{name}.json").read_text(encoding="utf-8"))


def test_there_is_a_saved_file_of_each_kind():
    assert {json.loads(path.read_bytes())["kind"] for path in FILES} == set(KINDS)


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_saved_file_opens_whole_and_gives_the_same_parts(path):
    steps, data = [], json.loads(path.read_bytes())
    result = gearcad.solve(path, progress=steps.append)
    assert steps == []  # nothing was searched
    data["assembly"].setdefault("poses", result["assembly"]["poses"])  # the first release has none
    assert result == {k: v for k, v in data.items() if k not in ("tolerance", "files", "checks")}
    machine = machine_of(result)
    volumes = json.loads((path.parent / "volumes.json").read_bytes())[path.stem]
    assert set(volumes) == {part.name for part in machine.parts}
    for part in machine.parts:
        mesh = triangulate(make_body(machine, part), 0.005)
        assert mesh.volume == pytest.approx(volumes[part.name], abs=0.005 * mesh.area)


def changed(path, value):
    data = holder = copy.deepcopy(saved("hcr-pair"))
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    return data


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        (["format"], 2, "format 2, from a newer gearcad"),
        (["format"], "one", "must have format 1"),
        (["gears", 0, "teeth"], 22, "make changes in the design file"),
        (["gears", 0, "module"], None, r"damaged at gears\.0\.module"),
        (["gears", 0, "tip_relief"], 0.02, "needs a tip_relief_length"),
        (
            ["assembly", "parts", 0, "bore"],
            {"diameter": -3},
            r"at assembly\.parts\.0\.bore\.diameter",
        ),
        (["name"], "../elsewhere", "damaged at name"),
        (["assembly", "parts", 0, "name"], "../pinion", "part names"),
        (["assembly", "placements", 1, "axis"], 7, "unknown axis"),
        (["meshes", 0, "gears"], ["pinion", "idler"], "unknown gear"),
    ],
)
def test_a_newer_or_damaged_file_gets_a_clear_message(path, value, words):
    with pytest.raises(gearcad.InputError, match=words):
        gearcad.solve(changed(path, value))


@pytest.mark.parametrize("name", ["hcr-pair", "two-speeds"])
def test_a_saved_file_still_gives_every_file_of_its_build(name, tmp_path):
    """The drawings and the report read more of a result than the solids do."""
    assert set(gearcad.build(saved(name), tmp_path)["files"]) >= set(saved(name)["files"])


def test_damage_to_what_only_describes_a_design_is_named_too(tmp_path):
    data = saved("two-speeds")
    del data["shafts"][0]["bearings"]
    with pytest.raises(gearcad.InputError, match=r"damaged at shafts\.0\.bearings"):
        gearcad.build(data, tmp_path / "out")
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("edited", [("gears", 0), ("input", "gear")])
def test_an_edit_that_keeps_the_diameters_draws_one_warning(edited):
    result = gearcad.solve({"gear": {"teeth": 24, "module": 2.0, "face_width": 20}})
    resaved = json.dumps(result | {"name": "renamed"}, sort_keys=True).replace(".0,", ",")
    assert gearcad.solve(json.loads(resaved))["warnings"] == []
    result[edited[0]][edited[1]]["face_width"] = 12
    (warning,) = gearcad.solve(gearcad.solve(result))["warnings"]
    assert "was edited after it was solved" in warning
