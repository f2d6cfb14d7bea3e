"""A build into its own folder models only the parts that have changed."""

import json
import shutil
from dataclasses import replace

import pytest

import gearcad
from designs import design_of
from gearcad.solids import parts
from gearcad.storage import earlier_parts


def pair(wheel_width):
    return {
        "pair": {
            "teeth": [13, 14],
            "module": 2,
            "face_width": [6, wheel_width],
            "shift": [0.3, 0.3],
        }
    }


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    return gearcad.build(pair(5), tmp_path_factory.mktemp("first")).folder


@pytest.fixture
def modelled(monkeypatch):
    names, make = [], parts.make_body
    monkeypatch.setattr(parts, "make_body", lambda m, p: names.append(p.name) or make(m, p))
    return names


def test_a_rebuild_copies_what_is_unchanged_and_gives_the_bytes_of_a_new_build(
    first, tmp_path, modelled
):
    result = gearcad.build(pair(4), tmp_path)
    modelled.clear()
    again = gearcad.build(pair(5), result.folder)
    assert modelled == ["wheel"]
    assert contents(again.folder) == contents(first)


def test_an_edited_or_missing_file_is_not_copied(first, tmp_path):
    folder, files = shutil.copytree(first, tmp_path / "copy"), ["parts/pinion.stl"]
    (tmp_path / "parts").mkdir()
    wanted = json.loads((folder / "design.json").read_text())["fingerprints"]
    earlier = earlier_parts.EarlierParts.of(folder, wanted)
    assert earlier.copy("pinion", files, tmp_path)
    with (folder / files[0]).open("ab") as file:
        file.write(b" ")
    assert not earlier.copy("pinion", files, tmp_path)
    (folder / files[0]).unlink()
    assert not earlier.copy("pinion", files, tmp_path)


@pytest.mark.parametrize("manifest", ["", "[]", '{"format": 1, "kind": "pair", "gears": []}'])
def test_a_folder_without_fingerprints_gives_no_parts(tmp_path, manifest):
    (tmp_path / "design.json").write_text(manifest)
    assert not earlier_parts.EarlierParts.of(tmp_path, {"pinion": "0"}).unchanged


def test_a_fingerprint_follows_the_teeth_the_tolerance_and_the_code(monkeypatch):
    machine = design_of(gearcad.solve(pair(5))).machine
    before = earlier_parts.fingerprints(machine, 0.005)

    def changed(own, tolerance=0.005):
        after = earlier_parts.fingerprints(own, tolerance)
        return [name for name in before if after[name] != before[name]]

    crowned = replace(machine.teeth["pinion"], crowning=0.004)
    assert changed(replace(machine, teeth=machine.teeth | {"pinion": crowned})) == ["pinion"]
    assert changed(machine, 0.004) == ["pinion", "wheel"]
    monkeypatch.setattr(earlier_parts, "_code_digest", lambda: "another release")
    assert changed(machine) == ["pinion", "wheel"]
    monkeypatch.setattr(earlier_parts, "LOADED_AT", 0.0)  # before its files were last written
    assert earlier_parts.fingerprints(machine, 0.005) == {}
