"""Other ways to state teeth, keyways, hardness and names, against closed forms and tables."""

import math

import pytest
from typer.testing import CliRunner

import gearcad
from gearcad.cli import app

GEAR = {"teeth": 40, "face_width": 10}
KINDS = {
    "gear": GEAR,
    "pair": {"teeth": [20, 40], "face_width": 10},
    "rack": {"teeth": 12, "face_width": 10, "pinion": {"teeth": 20}},
    "planetary": {"teeth": [24, 18, 60], "face_width": 10},
    "gearbox": {"input_speed": 1000, "stages": [[[25, 50]]]},
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("keys", "module"),
    [
        ({"diametral_pitch": 10}, 2.54),
        ({"circular_pitch": "0.25 in"}, 6.35 / math.pi),
        ({"transverse_module": 2.5, "helix_angle": 20}, 2.5 * math.cos(math.radians(20))),
    ],
    ids=str,
)
def test_every_kind_takes_every_size_of_teeth(kind, keys, module):
    gears = gearcad.solve({kind: KINDS[kind] | keys})["gears"]
    assert [gear["module"] for gear in gears] == pytest.approx([module] * len(gears))


@pytest.mark.parametrize("kind", KINDS)
def test_two_sizes_are_refused(kind):
    with pytest.raises(gearcad.InputError, match="give module or circular_pitch, not both"):
        gearcad.solve({kind: KINDS[kind] | {"module": 2, "circular_pitch": 6}})


@pytest.mark.parametrize(
    "design",
    [
        {"gearbox": {"input_speed": 1000, "speeds": [300, 600], "diametral_pitch": "auto"}},
        {
            "pair": {"helix_angle": 0},
            "optimize": {"goal": "size", "ratio": 3, "vary": {"diametral_pitch": [4, 24]}},
        },
        {"pair": {}, "optimize": {"goal": "load-factor", "vary": {"diametral_pitch": [4, 24]}}},
    ],
    ids=["gearbox", "size", "load-factor"],
)
def test_searches_choose_inch_pitches(design):
    for gear in gearcad.solve(design | {"load": {"power": 5, "speed": 1000}})["gears"]:
        assert round(25.4 / gear["module"], 9) in (4, 5, 6, 8, 10, 12, 16, 20, 24)


def keyway_of(bore, keyway, **keys):
    table = GEAR | {"module": 4, "bore": bore, "keyway": keyway} | keys
    return gearcad.solve({"gear": table})["assembly"]["parts"][0]["bore"]["keyway"]


def test_a_keyway_has_the_size_that_is_stated():
    assert keyway_of(12, {"width": 3, "depth": 1.4}) == {"width": 3, "depth": 1.4}
    small = keyway_of("1.5 in", {"width": "3/16 in", "depth": "3/32 in"})
    assert small == pytest.approx({"width": 4.7625, "depth": 2.38125})


@pytest.mark.parametrize(
    ("bore", "key", "across"),
    # ANSI B17.1, table of depth control values: T, less the 0.005 in of clearance that it holds.
    [(0.5, 1 / 8, 0.560), (0.875, 3 / 16, 0.964), (1, 1 / 4, 1.114), (1.5, 3 / 8, 1.669)],
)
def test_an_inch_keyway_is_half_its_key_deep_at_the_walls(bore, key, across):
    keyway = keyway_of(f"{bore} in", "inch")
    assert keyway["width"] == pytest.approx(25.4 * key)
    assert bore + keyway["depth"] / 25.4 == pytest.approx(across - 0.005, abs=0.0006)


@pytest.mark.parametrize(
    ("bore", "keyway", "words"),
    [
        (5, True, "DIN 6885 has no keyway.*width = 3"),
        (5, "inch", "ANSI B17.1 has no keyway"),
        (12, {"width": 12, "depth": 1}, "too wide.*10.8 mm"),
        (12, {"width": 3}, "keyway.depth is missing"),
        (12, {"width": 3, "deep": 1}, "unknown key gear.keyway.deep"),
        (12, "metric", 'must be true .*"inch"'),
    ],
)
def test_keyways_that_cannot_be_are_named(bore, keyway, words):
    with pytest.raises(gearcad.InputError, match=words):
        keyway_of(bore, keyway)


def test_the_gear_command_takes_a_keyways_size(tmp_path):
    options = "--teeth 20 --circular-pitch 6 --face-width 5 --bore 12 --keyway-width 3"
    arguments = ["gear", *options.split(), "--keyway-depth", "1.4", "--out", str(tmp_path)]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    bore = gearcad.solve(tmp_path / "design.json")["assembly"]["parts"][0]["bore"]
    assert bore["keyway"] == {"width": 3, "depth": 1.4}


def contact_limit(name, hardness):
    design = {"pair": KINDS["pair"] | {"module": 2}, "load": {"torque": 5, "speed": 1000}}
    result = gearcad.solve(design | {"rating": {"material": {"name": name, "hardness": hardness}}})
    return result["meshes"][0]["rating"]["sigma_Hlim"][0]


@pytest.mark.parametrize(
    ("name", "hardness", "limit"),
    [
        ("cast-steel", 180, 0.986 * 180 + 131),
        ("cast-steel", "180 HB", 0.986 * 180 + 131),
        ("cast-steel", "180 HV", 0.986 * 171 + 131),
        ("42CrMo4", "285 HBW", 1.313 * 300 + 373),
        ("42CrMo4", "HRC 30", 1.313 * 302 + 373),
        ("42CrMo4", "300 HV10", 1.313 * 300 + 373),
        ("16MnCr5", "58 HRC", 1500),
    ],
)
def test_hardness_is_converted_to_the_scale_of_the_material(name, hardness, limit):
    assert contact_limit(name, hardness) == pytest.approx(limit)


@pytest.mark.parametrize(
    ("hardness", "words"),
    [("50 HRC", "50 HRC, which is 513 HV"), ("90 HRB", "HV, HB, HRC"), ("90 HRC", "20 to 68")],
)
def test_a_hardness_out_of_range_is_named_on_both_scales(hardness, words):
    with pytest.raises(gearcad.InputError, match=words):
        contact_limit("42CrMo4", hardness)


@pytest.mark.parametrize("name", ["गियर", "เฟือง", "چرخ\u200cدند", "பற்சக்கரம்"])
def test_combining_marks_are_letters(name, tmp_path):
    assert gearcad.solve({"name": name, "gear": GEAR | {"module": 1}})["name"] == name
    path = tmp_path / f"{name}.toml"
    path.write_text("[gear]\nteeth = 20\nmodule = 1\nface_width = 5\n")
    assert gearcad.solve(path)["name"] == name


@pytest.mark.parametrize("part", ["a", '"a,b"', " 'a=' "])
def test_a_deeply_dotted_key_is_refused_before_it_is_parsed(part, tmp_path):
    path = tmp_path / "deep.toml"
    path.write_text("[gear]\n" + ".".join([part] * 40_000) + " = 1\n")
    with pytest.raises(gearcad.InputError, match="line 2 has a key of more than 64"):
        gearcad.solve(path)
