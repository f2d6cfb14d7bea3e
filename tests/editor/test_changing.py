"""What the form does to the text of a design file."""

import tomllib

import pytest

from gearcad.editor.changing import Change, changed
from gearcad.editor.reading import read_text
from gearcad.spec.form import form_keys
from gearcad.spec.templates import template_text, templates
from gearengine.errors import InputError

PAIR = """\
# Mine.

[pair]
teeth = [21, 33]    # counted
Face-Width = 25     # mm
# helix_angle = 15  # degrees
module = 2
bore = [
    10,  # the motor's
    20,
]

# The duty.
[load]
power = 3
"""
BORE = PAIR[PAIR.index("bore") : PAIR.index("\n# The duty")]


def edit(text, path, *cells, kind="pair"):
    parts = tuple(int(part) if part.isdigit() else part for part in path.split("."))
    return changed(text, kind, Change(parts, cells))


@pytest.mark.parametrize(
    ("path", "cells", "old", "new"),
    [
        ("pair.teeth", ("21", "105"), "[21, 33]    #", "[21, 105]   #"),
        ("pair.face_width", ("30", ""), "Width = 25 ", "Width = 30 "),
        ("pair.face_width", ("30", "28"), "25     #", "[30, 28] #"),
        ("pair.face_width", ("", ""), "Face-Width = 25     #", "# Face-Width = 25   #"),
        ("pair.helix_angle", ("8",), "# helix_angle = 15  #", "helix_angle = 8     #"),
        ("pair.module", ("1/8 in",), "module = 2", 'module = "1/8 in"'),
        ("pair.module", ("",), "module = 2\n", ""),
        ("pair.module", ('2\n[x]"',), "module = 2", r'module = "2\n[x]\""'),
        ("pair.bore", ("10", ""), "    20,", "    0,"),
        ("pair.shift", ("0.3", ""), "\n]\n", '\n]\nshift = [0.3, "auto"]\n'),
        ("load.speed", ("1450",), "power = 3\n", "power = 3\nspeed = 1450\n"),
        ("shafts", ("{}",), "power = 3\n", "power = 3\n\n[shafts]\n"),
        ("load", ("",), "[load]\npower = 3\n", ""),
        ("pair.bore", ("", ""), BORE, "    # 10, # the motor's\n"),
        ("pair.bore", ("[8]", ""), BORE, "    # 10, # the motor's\nbore = [8]\n"),
        ("name", ("pump",), "# Mine.\n", '# Mine.\nname = "pump"\n'),
    ],
)
def test_a_change_touches_only_its_own_value(path, cells, old, new):
    assert edit(PAIR, path, *cells) == PAIR.replace(old, new)


def test_a_key_that_is_cleared_and_typed_again_returns_to_its_line():
    assert edit(edit(PAIR, "pair.teeth", "", ""), "pair.teeth", "21", "33") == PAIR


def test_a_removed_table_leaves_every_comment():
    rest = "\n# Ask before changing it.\n[rating]\nmaterial = 'C#45'\n\n# Ordered in May.\n"
    text = edit("[pair]\n[load]\npower = 3   # measured\nspeed = 9\n" + rest, "load", "")
    assert text == "[pair]\n# power = 3 # measured\n" + rest
    assert edit(text, "rating", "") == text.replace("[rating]\nmaterial = 'C#45'\n", "")


def test_pasted_spaces_do_not_stop_the_form():
    assert edit("[pair]\nmodule\u00a0= 2\n", "pair.module", "3") == "[pair]\nmodule = 3\n"


def test_an_example_in_another_table_stays_a_comment():
    text = "[pair]\n# teeth = 5\n[optimize]\ngoal = 'size'\n"
    result = edit(text, "optimize.vary.teeth", "14", "40")
    assert result.startswith(text)
    assert tomllib.loads(result)["optimize"]["vary"] == {"teeth": [14, 40]}


@pytest.mark.parametrize(
    "text",
    [
        "[cluster]\ngears = [\n  { teeth = 36 },  # big\n  { teeth = 18 },\n]\n",
        "[[cluster.gears]]\nteeth = 36  # big\n[[cluster.gears]]\nteeth = 18\n",
        "cluster.gears = [{ teeth = 36 }, { teeth = 18 }]  # big\n",
    ],
)
def test_the_tables_of_a_list_are_added_changed_and_removed(text):
    for path, cell in (("2", "{ teeth = 18 }"), ("2.teeth", "24"), ("0.module", "2"), ("1", "")):
        text = edit(text, f"cluster.gears.{path}", cell, kind="cluster")
    assert tomllib.loads(text)["cluster"]["gears"] == [{"teeth": 36, "module": 2}, {"teeth": 24}]
    assert "# big" in text


def test_a_list_needs_no_brackets_and_a_decimal_comma_makes_none():
    for typed, value in (("2.5, 3", [2.5, 3]), ("2,5", "2,5")):
        text = edit("[gearbox]\n", "gearbox.module", typed, kind="gearbox")
        assert tomllib.loads(text) == {"gearbox": {"module": value}}


def test_a_change_that_the_text_has_no_place_for_is_refused():
    with pytest.raises(InputError, match=r"cannot change load\.power"):
        edit("load = 3\n[pair]\n", "load.power", "5")


@pytest.mark.parametrize("name", templates())
def test_typing_what_the_form_shows_changes_no_value(name):
    text = template_text(name)
    reading = read_text(text, "mine.toml")
    assert reading.fault is None
    for key in form_keys(reading.kind):
        value = reading.values
        for part in key.path:
            value = value and value.inner.get(part)
        if value and key.type != "table":
            cells = value.inner if key.sides and isinstance(value.inner, list) else [value]
            result = changed(text, reading.kind, Change(key.path, tuple(c.text for c in cells)))
            assert tomllib.loads(result) == tomllib.loads(text)
            assert result.count("#") == text.count("#")


@pytest.mark.parametrize(
    ("text", "key", "line"),
    [
        ("[gear]\nteeth = 2\nmodule = 1\nface_width = 5", "gear.teeth", None),
        ("[gear]\nteeth = 20\nface_width = 5", "gear", None),
        ("[gear]\n\nteeth = 2,5\n", None, 3),
    ],
)
def test_a_fault_names_its_key_or_its_line(text, key, line):
    fault = read_text(text, "mine.toml").fault
    assert (fault.key, fault.line) == (key, line)
