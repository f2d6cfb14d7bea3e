import csv
import hashlib

import cadquery as cq
import pytest

import gearcad

PAIR = {"pair": {"teeth": [17, 19], "module": 2, "face_width": 10, "bore": 10, "keyway": True}}


def test_a_saved_result_gives_the_same_files_on_more_cores_and_true_masses(tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    result = gearcad.build(PAIR, first)
    files = result["files"]
    assert result["checksums"] == {
        name: hashlib.sha256((first / name).read_bytes()).hexdigest()
        for name in files
        if name != "design.json"
    }
    assert "checksums" not in gearcad.solve(first / "design.json")
    gearcad.build(first / "design.json", second, jobs=3)
    assert set(files) == {
        *("assembly.step", "assembly.3mf", "assembly.glb", "bom.csv", "report.html", "design.json"),
        "drawings.pdf",
        *(f"drawings/{name}.svg" for name in ("assembly", "pinion", "wheel")),
        *(f"parts/{n}.{suffix}" for n in ("pinion", "wheel") for suffix in ("step", "stl", "dxf")),
    }
    assert [n for n in files if (first / n).read_bytes() != (second / n).read_bytes()] == []

    pinion, _ = csv.DictReader((first / "bom.csv").read_text().splitlines())
    volume = cq.importers.importStep(str(first / "parts/pinion.step")).val().Volume()
    assert float(pinion["mass"]) == pytest.approx(7850e-9 * volume, rel=2e-3)
