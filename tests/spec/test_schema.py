import json
import re
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft7Validator
from typer.testing import CliRunner

from gearcad.cli import app
from gearcad.spec.schema import design_schema
from gearcad.spec.templates import template_text, templates

DOCS = Path(__file__).parents[2] / "docs"
GEAR = {"teeth": 21, "module": 4, "face_width": 30}


@pytest.fixture(scope="module")
def validator():
    schema = design_schema()
    Draft7Validator.check_schema(schema)
    return Draft7Validator(schema)


def test_the_published_schema_is_current():
    printed = json.loads(CliRunner().invoke(app, ["schema"]).stdout)
    is_current = printed == json.loads((DOCS / "design.schema.json").read_text())
    assert is_current, "run: gearcad schema > docs/design.schema.json"


@pytest.mark.parametrize("name", templates())
def test_every_template_is_valid(validator, name):
    assert validator.is_valid(tomllib.loads(template_text(name)))


def test_every_example_in_proper_spelling_is_valid(validator):
    pages = [page.read_text(encoding="utf-8") for page in DOCS.glob("*.md")]
    examples = [text for page in pages for text in re.findall(r"```toml\n(.*?)```", page, re.S)]
    assert examples
    for text in examples:
        assert validator.is_valid(tomllib.loads(text)), text


@pytest.mark.parametrize(
    "design",
    [
        {"units": "inch", "gear": GEAR | {"face_width": "1.25 in"}},
        {"pair": GEAR | {"module": [4, 4], "shift": [0.1, "auto"], "keyway": [True, False]}},
        {"pair": GEAR, "rating": {"material": ["16MnCr5", {"name": "16MnCr5", "quality": "ME"}]}},
        {"gearbox": {"input_speed": 900, "module": 3}, "limits": {"teeth": [[18, 90], [20, 80]]}},
    ],
)
def test_each_form_of_a_value_is_valid(validator, design):
    validator.validate(design)


@pytest.mark.parametrize(
    "design",
    [
        {},
        {"gear": GEAR, "pair": GEAR},
        {"gear": {"module": 4, "face_width": 30}},
        {"gear": GEAR | {"teth": 21}},
        {"gear": GEAR | {"teeth": 21.5}},
        {"gear": GEAR | {"module": 0}},
        {"gear": GEAR | {"module": "large"}},
        {"gear": GEAR | {"keyway": 3}},
        {"gear": GEAR, "units": "feet"},
        {"pair": GEAR | {"teeth": [21, 51, 70]}},
        {"pair": GEAR, "load": "heavy"},
        {"pair": GEAR, "optimize": {"goal": "beauty"}},
        {"pair": GEAR, "optimize": {"goal": "contact-ratio", "vary": {"shift": 1}}},
    ],
)
def test_a_fault_is_invalid(validator, design):
    assert not validator.is_valid(design)
