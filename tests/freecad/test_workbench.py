"""The workbench in FreeCAD. What runs there is in `scenarios.py`."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import gearcad

SCENARIOS = (Path(__file__).parent / "scenarios.py").read_text(encoding="utf-8")

PLANETARY = """
[planetary]
teeth = [18, 18, 54]
planets = 2
module = 2
face_width = 8
"""


@pytest.mark.parametrize("scenario", re.findall(r"^def (check_\w+)", SCENARIOS, re.M))
def test_in_freecad(freecad, scenario):
    """Each asserts in FreeCAD, and a failure there fails the call."""
    freecad(scenario)


def test_the_parts_are_those_of_the_assembly(freecad, tmp_path):
    path = tmp_path / "Größe 2.toml"
    path.write_text(PLANETARY)
    found = freecad("inserted", path)
    expected = {
        name.split("/")[-1]: (solid, *rest) for solid, name, *rest in gearcad.assembly(path)
    }
    assert {"sun", "planet-1", "planet-2", "ring"} <= set(found) == set(expected)
    for name, (solid, location, color) in expected.items():
        corners = [vertex.toTuple() for vertex in solid.moved(location).Vertices()]
        assert found[name]["is_valid"]
        np.testing.assert_allclose(found[name]["corners"], corners, atol=1e-9, rtol=0)
        assert found[name]["color"] == pytest.approx(color.toTuple()[:3], abs=1 / 255)


def test_a_saved_document_needs_no_gearcad(freecad, plain_freecad, tmp_path):
    path = tmp_path / "gears.FCStd"
    before, after = freecad("saved", path), plain_freecad("opened_without_the_workbench", path)
    assert set(before) == set(after) == {"gear", "pinion", "wheel"}
    for name, solid in after.items():
        assert solid["is_valid"]
        np.testing.assert_allclose(solid["corners"], before[name]["corners"], atol=1e-9, rtol=0)
    freecad("opened_without_gearcad", path)


def test_an_object_builds_checked_files(freecad, tmp_path):
    folder = freecad("built", tmp_path / "out")
    assert Path(folder) == tmp_path / "out" / "my gear"
    result = json.loads(Path(folder, "design.json").read_text(encoding="utf-8"))
    assert result["input"]["gear"] == {"teeth": 18, "module": 2, "face_width": 5, "bore": 8}
    assert result["checks"]
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
