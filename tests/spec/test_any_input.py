"""Any design file or quantity gives a design or a refusal, and never another error."""

import json
import math
import re
import tomllib
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearcad
from gearcad.spec.kinds import file_model
from gearcad.spec.quantity import read_quantity
from gearcad.spec.schema import design_schema
from gearcad.spec.templates import template_text
from properties import seeded, values

QUICK = ("spur-gear", "precision-gear", "printed-pair", "internal-pair", "herringbone-pair")
QUICK += ("rack-and-pinion", "pair-on-shafts")
DESIGNS = [tomllib.loads(template_text(name)) for name in QUICK]
DESIGNS += [
    {
        "planetary": {"teeth": [18, 27, 72], "module": 1, "face_width": 8},
        "load": {"power": 1, "speed": 900},
    },
    {"gearbox": {"input_speed": 900, "stages": [[[20, 40], [30, 30]]], "module": 2}},
]
TABLES = design_schema()["definitions"]
MILLIMETERS = {"in": 25.4, "mm": 1, "cm": 10, "ft": 304.8, "µm": 0.001}


def resolved(schema):
    return TABLES[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def allowed(schema):
    """Values that the schema accepts, the ends of each range among them."""
    schema = resolved(schema)
    if "anyOf" in schema:
        return st.one_of([allowed(form) for form in schema["anyOf"]])
    if "enum" in schema:
        return st.sampled_from(schema["enum"])
    if "minimum" in schema:
        low, high = schema["minimum"], schema["maximum"]
        draw = st.integers if schema["type"] == "integer" else st.floats
        return draw(low, high) | draw(low, min(high, abs(low) + 12)) | st.sampled_from([low, high])
    if schema.get("type") == "array":
        items = schema["items"]
        count = schema.get("minItems", 1)
        return st.lists(
            allowed(items[0] if isinstance(items, list) else items), min_size=count, max_size=count
        )
    return st.booleans() if schema.get("type") == "boolean" else values


@st.composite
def changed_designs(draw, any_value):
    design = draw(st.sampled_from(DESIGNS))
    design = {
        key: dict(table) if isinstance(table, dict) else table for key, table in design.items()
    }
    kind = next(key for key in design if key in ("gear", "pair", "rack", "planetary", "gearbox"))
    tables = TABLES[file_model(kind).__name__]["properties"]
    for _ in range(draw(st.integers(1, 3))):
        name = draw(
            st.sampled_from([kind, kind, *sorted({"rating", "limits", "load"} & set(tables))])
        )
        keys = resolved(tables[name])["properties"]
        key = draw(st.sampled_from(list(keys)))
        design.setdefault(name, {})[key] = draw(values if any_value else allowed(keys[key]))
    return design


def solves_or_refuses(design):
    try:
        result = gearcad.solve(design)
    except gearcad.GearError as refusal:
        message = str(refusal)
    else:
        assert gearcad.solve(json.loads(result.to_json())) == result
        return
    assert message
    assert not re.search(r"\bnan (mm|modules)|Traceback", message)


@seeded
@given(changed_designs(any_value=True))
def test_any_value_of_any_key(design):
    solves_or_refuses(design)


@seeded
@given(changed_designs(any_value=False))
def test_any_values_within_their_ranges(design):
    solves_or_refuses(design)


@seeded
@given(st.sampled_from(QUICK), st.data())
def test_any_bytes_in_a_file(tmp_path_factory, name, data):
    raw = template_text(name).encode(data.draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])))
    start = data.draw(st.integers(0, len(raw)))
    inserted = data.draw(
        st.binary(max_size=6) | st.text("[]{}=.,\"'\n#e19-", max_size=6).map(str.encode)
    )
    path = tmp_path_factory.getbasetemp() / "any.toml"
    path.write_bytes(raw[:start] + inserted + raw[start + data.draw(st.integers(0, 9)) :])
    solves_or_refuses(path)


@seeded
@given(
    st.text(max_size=12) | st.text("0123456789.,/ '\"°e-+inmkW½٣²", max_size=12),
    st.sampled_from(["mm", "degrees", "rpm", "kW", "N·m", "modules", ""]),
)
def test_any_text_is_a_number_or_is_refused(text, unit):
    with suppress(ValueError):
        number = read_quantity(text, unit)
        assert number is None or not math.isnan(number)


@seeded
@given(
    st.integers(1, 99_999),
    st.sampled_from(".,"),
    st.sampled_from(list(MILLIMETERS)),
    st.sampled_from(["", " "]),
)
def test_a_length_means_the_same_however_it_is_written(hundredths, mark, unit, space):
    text = f"{hundredths // 100}{mark}{hundredths % 100:02d}{space}{unit}"
    assert read_quantity(text, "mm") == pytest.approx(hundredths / 100 * MILLIMETERS[unit])
