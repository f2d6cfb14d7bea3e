"""The stated backlash counts what relief and crowning take off the flanks where they meet."""

import math

import pytest

from meshing import failed, measured, mesh_checks, modelled, passing

COS, SIN = math.cos(math.radians(20)), math.sin(math.radians(20))
RELIEVED = {"teeth": [21, 51], "module": 4, "face_width": 10, "shift": [0, 0], "backlash": 0.16}
RELIEVED |= {"tip_relief": 0.06, "tip_relief_length": 11.5}


def tip_roll(teeth, module):
    return module / 2 * math.sqrt((teeth + 2) ** 2 - (teeth * COS) ** 2)


def assert_backlash(design, expected):
    result, _, checks = passing(design, 0.001)
    assert result["meshes"][0]["backlash"] == pytest.approx(expected, abs=1e-9)
    assert measured(checks, "backlash") == pytest.approx([expected], abs=0.003)


def test_reliefs_that_cover_the_whole_path_of_contact():
    path = tip_roll(21, 4) + tip_roll(51, 4) - 144 * SIN
    assert_backlash({"pair": RELIEVED}, 0.16 + 2 * 0.06 * (2 - path / 11.5) / COS)


def test_short_reliefs_add_nothing():
    assert_backlash({"pair": RELIEVED | {"tip_relief_length": 9}}, 0.16)


def test_a_pinions_relief_that_is_longer_than_its_path_on_a_stub_rack():
    pinion = {"teeth": 30, "tip_relief": 0.1, "tip_relief_length": 6.8}
    rack = {"teeth": 8, "module": 2, "face_width": 6, "addendum": 0.3, "backlash": 0.1}
    path = tip_roll(30, 2) - 30 * SIN + 0.6 / SIN
    design = {"rack": rack | {"pinion": pinion | {"addendum": 1, "shift": 0}}}
    assert_backlash(design, 0.1 + 2 * 0.1 * (1 - path / 6.8) / COS)


def test_herringbone_crowns_that_miss_each_other():
    """The crowns are 2 and 3 from the middle, and the parabolas' sum is least between them."""
    pair = {"teeth": [18, 19], "module": 1, "face_width": [12, 8], "helix_angle": 5}
    pair |= {"herringbone": True, "crowning": 0.04, "backlash": 0.1}
    gap = 1 / (3**2 / 0.04 + 2**2 / 0.04)
    transverse = math.atan(math.tan(math.radians(20)) / math.cos(math.radians(5)))
    assert_backlash(
        {"pair": pair}, 0.1 + 2 * gap * math.cos(math.radians(5)) / math.cos(transverse)
    )


def test_a_result_of_the_first_release_passes_but_a_false_figure_fails():
    result, _, meshes = modelled({"pair": RELIEVED})
    result["meshes"][0]["backlash"] = 0.16
    assert not failed(mesh_checks(result, meshes))
    result["meshes"][0]["backlash"] = 0.15
    assert set(failed(mesh_checks(result, meshes))) == {("pinion and wheel", "backlash")}
