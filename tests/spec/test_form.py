"""The flat list of keys behind the forms."""

import tomllib

import pytest

from gearcad.spec.field_text import field_text, read_value
from gearcad.spec.form import form_keys
from gearcad.spec.kinds import kind_of
from gearcad.spec.templates import template_text, templates


def keys_of(kind):
    return {key.name: key for key in form_keys(kind)}


def test_a_key_carries_its_type_unit_default_and_choices():
    pair = keys_of("pair")
    shift, module, keyway = pair["pair.shift"], pair["pair.module"], pair["pair.keyway"]
    assert (shift.type, shift.count, shift.sides) == ("number", "each", ("pinion", "wheel"))
    assert (shift.unit, shift.choices, shift.default) == ("modules", ("auto",), ["auto", "auto"])
    assert (module.count, module.unit, module.usual) == ("one", "mm", True)
    assert keyway.choices == (True, False, "inch")
    assert {key.path[-1] for key in keyway.fields} == {"width", "depth"}
    assert "16MnCr5" in pair["rating.material"].choices
    assert (pair["optimize.vary.teeth"].count, pair["load.spectrum"].type) == ("range", "table")
    assert not pair["rating.factors.K_v"].usual
    assert keys_of("worm")["worm.bore"].sides == ("worm", "wheel")


@pytest.mark.parametrize("name", templates())
def test_every_key_of_a_template_is_in_its_form(name):
    design = tomllib.loads(template_text(name))
    known = keys_of(kind_of(design))

    def unknown(table, above):
        for key, value in table.items():
            if above + key not in known:
                yield from unknown(value, f"{above}{key}.") if isinstance(value, dict) else [key]

    assert not list(unknown(design, ""))


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("21", 21),
        ("[1.5, 'auto']", [1.5, "auto"]),
        (" 1 1/4 in", "1 1/4 in"),
        ("1,5", "1,5"),
        ("1\nother = 2", "1\nother = 2"),
        ("2026-01-01", "2026-01-01"),
    ],
)
def test_typed_text_is_one_value(typed, value):
    assert read_value(typed) == value


@pytest.mark.parametrize(
    "value",
    ["", " a", "12", 'a"\n\x7f😀', 1e-7, float("inf"), True, [{"a b": {}, "c": [0.1, "d"]}]],
)
def test_a_value_comes_back_from_its_text(value):
    assert read_value(field_text(value)) == value
