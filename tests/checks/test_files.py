"""`check` covers every file that a build lists."""

import json
import shutil

import cadquery as cq
import pytest
import trimesh

import gearcad

UNMEASURED = [
    *("assembly.3mf", "assembly.glb", "bom.csv", "drawings.pdf", "drawings/gear.svg"),
    *("parts/gear.dxf", "report.html"),
]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    gear = {"teeth": 9, "module": 2, "face_width": 6, "shift": 0.5, "bore": 4}
    return gearcad.build({"gear": gear}, tmp_path_factory.mktemp("gear"))


@pytest.fixture
def folder(built, tmp_path):
    return shutil.copytree(built.folder, tmp_path / "out")


def rewrite(folder, *dropped, **changed):
    data = json.loads((folder / "design.json").read_text()) | changed
    (folder / "design.json").write_text(json.dumps({k: data[k] for k in data if k not in dropped}))


def test_an_untouched_folder_draws_no_warning(built):
    result = gearcad.check(built.folder)
    assert (result["warnings"], result["unverified"]) == (built["warnings"], [])


@pytest.mark.parametrize("name", UNMEASURED)
def test_a_changed_or_missing_file_is_named(folder, name):
    (folder / name).write_bytes((folder / name).read_bytes() + b" ")
    with pytest.raises(gearcad.CheckError, match=f"1 of .*\n  {name}: file: changed since"):
        gearcad.check(folder)
    (folder / name).unlink()
    with pytest.raises(gearcad.CheckError, match=f"1 of .*\n  {name}: file: missing"):
        gearcad.check(folder)


def test_a_resaved_model_passes_with_a_warning(folder):
    stl = folder / "parts/gear.stl"
    trimesh.load_mesh(stl).export(stl, "stl_ascii")
    for name in ("assembly.step", "parts/gear.step"):
        cq.importers.importStep(str(folder / name)).val().exportStep(str(folder / name))
    assert gearcad.check(folder)["warnings"][-1].endswith(
        "still true to the design: assembly.step, parts/gear.step, parts/gear.stl"
    )


def test_a_folder_without_checksums_says_what_was_not_verified(folder):
    rewrite(folder, "checksums", "own_checksum")
    result = gearcad.check(folder)
    assert result["unverified"] == UNMEASURED
    assert result["warnings"][-1].endswith(", ".join(UNMEASURED))
    (folder / "bom.csv").unlink()
    with pytest.raises(gearcad.CheckError, match=r"bom\.csv: file: missing"):
        gearcad.check(folder)


def test_an_edited_result_draws_a_warning(folder):
    rewrite(folder, name="another")
    assert "design.json was edited" in gearcad.check(folder)["warnings"][-1]


@pytest.mark.parametrize("damage", [{"files": ["../other"]}, {"files": 3}, {"checksums": []}])
def test_a_damaged_list_of_files_is_refused(folder, damage):
    rewrite(folder, **damage)
    with pytest.raises(gearcad.InputError, match=f"damaged at {next(iter(damage))}"):
        gearcad.check(folder)
