"""A design file comes back from its properties as it was. None of this needs FreeCAD."""

import json
import re
from dataclasses import asdict

import pytest

from gearcad.freecad.properties import design_data, properties_of
from gearcad.spec.form import form_keys
from gearcad.spec.kinds import KINDS, file_model, kind_of
from gearcad.spec.source import read_design
from gearcad.spec.table import validate
from gearcad.spec.templates import templates
from gearengine.errors import InputError

GEAR = {"teeth": 21, "module": 2, "face_width": 10}
PAIR = {"teeth": [21, 40], "module": 2, "face_width": 10}
LOAD = {"power": "3 hp", "speed": 1400}

AWKWARD = {
    "stated defaults": {"gear": GEAR | {"helix_angle": 0, "pressure_angle": 20, "keyway": False}},
    "a zero that is no default": {"pair": PAIR | {"backlash": 0, "root_radius": 0}},
    "units": {"gear": GEAR | {"face_width": "1 1/4 in", "helix_angle": "12°30'", "teeth": "21"}},
    "a name like a number": {"name": "12", "gear": GEAR},
    "a table for a choice": {"gear": GEAR | {"bore": 12, "keyway": {"width": 4, "depth": 1.8}}},
    "a list for one value": {"pair": PAIR | {"module": [2, 2], "helix_angle": [15, -15]}},
    "an empty table": {"pair": PAIR, "load": LOAD, "shafts": {}},
    "tables in a list": {"pair": PAIR, "load": LOAD | {"spectrum": [{"share": 100}]}},
    "a word for a flag": {"gear": GEAR | {"internal": "no"}},
}


def through_properties(data):
    found = json.loads(json.dumps([asdict(one) for one in properties_of(data)]))
    values = {one["key"]: one["value"] for one in found if one["value"] != one["blank"]}
    return design_data(kind_of(data), values)


def stated(data):
    return validate(file_model(kind_of(data)), data).model_dump(exclude_unset=True, warnings=False)


@pytest.mark.parametrize("name", [*templates(), *AWKWARD])
def test_the_same_keys_come_back_with_the_same_values(name):
    data = read_design(AWKWARD.get(name, name)).data
    assert stated(through_properties(data)) == stated(data)


@pytest.mark.parametrize("kind", KINDS)
def test_every_key_has_a_property_of_its_own(kind):
    designs = (read_design(name).data for name in templates())
    found = properties_of(next(data for data in designs if kind in data))
    assert {key.name for key in form_keys(kind)} <= {one.key for one in found}
    assert len({one.name for one in found}) == len({one.key for one in found}) == len(found)
    assert all(re.fullmatch(r"[a-z]\w+", one.name, re.ASCII) for one in found)


def test_a_choice_and_its_table_are_not_both_given():
    with pytest.raises(InputError, match=r"give gear\.keyway or gear\.keyway\.width, not both"):
        design_data("gear", {"gear.keyway.width": "4", "gear.keyway": "true"})
