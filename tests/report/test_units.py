import re

import numpy as np
import pytest

import gearcad
from designs import design_of
from gearcad.cli.summary import print_design
from gearcad.display import INCH_UNITS, Units
from gearcad.report.terms import term_of
from gearcad.storage.document import result_schema

DESIGN = {
    "pair": {"teeth": [24, 48], "diametral_pitch": 8, "face_width": "25.4 mm"},
    "load": {"power": 5, "speed": 1000},
}


def test_units_change_nothing_in_the_result_but_their_own_key():
    metric, inch = gearcad.solve(DESIGN), gearcad.solve({"units": "inch", **DESIGN})
    assert (metric["units"], inch["units"]) == ("mm", "inch")
    inch["warnings"] = [text for text in inch["warnings"] if "have no unit" not in text]
    assert {key for key in metric if metric[key] != inch[key]} == {"units", "input", "digest"}


def test_the_summary_is_in_inches(capsys):
    result = gearcad.solve({"units": "inch", **DESIGN})
    print_design(design_of(result))
    shown = capsys.readouterr().out
    assert re.search(r"diametral pitch .* width \(in\) +tip dia \(in\)", shown)
    # The outside diameter is (N + 2) / P, and the center distance (N1 + N2) / 2 P.
    assert re.search(r"pinion +24 +8 +0 +0 +1 +3\.25 ", shown)
    assert re.search(r"pinion, wheel +4\.5 ", shown)
    ksi = float(re.search(r"sigma_H \(ksi\).*?wheel +([\d.]+)", shown, re.S)[1])
    assert ksi * 6.894757 == pytest.approx(result["meshes"][0]["rating"]["sigma_H"][0], rel=1e-5)


def test_values_are_formatted_in_either_system():
    assert Units().text(31.75, "mm") == "31.750 mm"
    assert Units(inch=True).text(31.75, "mm") == "1.25000 in"
    assert Units(inch=True).text(20, "degrees", 1) == "20.0 degrees"
    assert Units(inch=True).convert(np.array([25.4, 50.8]), "mm") == pytest.approx([1, 2])
    assert all(Units(inch=True).convert(1.0, unit) != 1 for unit in INCH_UNITS)


def test_every_length_load_and_mass_in_a_table_has_its_unit():
    parts = ("Bore", "CrossHole", "Hole", "Key", "Keyseat", "Keyway", "Round", "Splines", "Web")
    records = result_schema()["$defs"]
    keys = {
        key
        for name in records.keys() - {*parts, "Toothed", "Scatter"}
        for key in records[name].get("properties", ())
    }
    words = "diameter|distance|width|length|backlash|thickness|clearance|torque|power|mass"
    sized = {key for key in keys if re.search(f"({words})s?$", key)}
    assert len(sized) > 20
    assert {key for key in sized if term_of(key).unit not in INCH_UNITS} == set()
    assert term_of("width_to_diameter").unit == ""
