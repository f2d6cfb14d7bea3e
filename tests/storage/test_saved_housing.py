"""A saved housing opens whole, and damage to it is named."""

import copy
import json
from functools import reduce
from operator import getitem

import pytest

import gearcad
from designs import design_of
from housed_box import solved

SKEW = [0.6, 0.6, 0.0]


def changed(key, value):
    """The saved result with a value replaced. BASE stands for the index of the housing's base."""
    result = copy.deepcopy(solved().result)
    for listed, field in (("parts", "name"), ("placements", "part")):
        index = [one[field] for one in result["assembly"][listed]].index("housing-base")
        key = key.replace(f"{listed}.BASE", f"{listed}.{index}")
    *path, last = (int(step) if step.isdigit() else step for step in key.split("."))
    holder = reduce(getitem, path, result)
    holder[last] = value(holder[last]) if callable(value) else value
    return key, result


def test_it_opens_to_the_same_machine():
    design, result = solved()
    saved = design_of(json.loads(result.to_json()))
    assert saved.housing == design.housing
    for field in ("parts", "members", "placements", "positions", "input", "output"):
        assert getattr(saved.machine, field) == getattr(design.machine, field), field


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("assembly.parts.BASE.prisms", []),
        ("assembly.parts.BASE.prisms.0.length", -3),
        ("assembly.parts.BASE.prisms.0.circles", []),
        ("assembly.parts.BASE.prisms.0.circles", [[0, 0, 0]]),
        ("assembly.parts.BASE.prisms.0.circles", [[0, 0, -5]]),
        ("assembly.parts.BASE.prisms.0.circles", [[0, 0, 9], [1, 0, 2]]),
        ("assembly.parts.BASE.prisms.0.circles", [[0, 0, 1], [0, 9, 1], [9, 0, 1]]),
        ("assembly.parts.BASE.prisms.0.frame", lambda frame: frame | {"x_axis": SKEW}),
        ("assembly.placements.BASE.frame", lambda frame: frame | {"z_axis": SKEW}),
        ("assembly.placements.BASE.frame", None),
        ("housing", None),
        ("housing.up", [0, 0, 0]),
        ("housing.oil.quantity", "much"),
        ("housing.assembly_order.0.parts", ["nothing"]),
        ("housing.assembly_order.0.onto", "nothing"),
        ("housing.assembly_order.0.from", SKEW),
        ("housing.shifters.0.fork", "rod-1"),
        ("housing.shifters.0.slides", [0, 1]),
        ("housing.shifters.0.angles", []),
        ("housing.shift_table", []),
        ("housing.shift_table.0.stops", lambda stops: [3 - stops[0]]),
    ],
)
def test_damage_is_named(key, value):
    key, result = changed(key, value)
    with pytest.raises(gearcad.InputError, match=f"damaged at {key}:"):
        gearcad.solve(result)
