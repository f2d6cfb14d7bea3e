import csv
import json

import cadquery as cq
import pytest

import gearcad
from gearcad.result.stored import open_stored
from gearcad.solving import quiet
from gearcad.writers.export import export

PAIR = {"pair": {"teeth": [17, 19], "module": 2, "face_width": 10, "bore": 10, "keyway": True}}


def test_a_saved_result_gives_the_same_files_and_true_masses(tmp_path):
    result = gearcad.solve(PAIR)
    result["tolerance"] = 0.005
    first, second = tmp_path / "first", tmp_path / "second"
    for folder, source in ((first, result), (second, open_stored(json.loads(result.to_json())))):
        folder.mkdir()
        files = export(source, folder, quiet)
    assert set(files) == {
        *("assembly.step", "assembly.3mf", "assembly.glb", "bom.csv"),
        *(f"drawings/{name}.svg" for name in ("assembly", "pinion", "wheel")),
        *(f"parts/{n}.{suffix}" for n in ("pinion", "wheel") for suffix in ("step", "stl", "dxf")),
    }
    assert [n for n in files if (first / n).read_bytes() != (second / n).read_bytes()] == []

    pinion, _ = csv.DictReader((first / "bom.csv").read_text().splitlines())
    volume = cq.importers.importStep(str(first / "parts/pinion.step")).val().Volume()
    assert float(pinion["mass"]) == pytest.approx(7850e-9 * volume, rel=2e-3)
