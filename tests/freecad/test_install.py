"""`gearcad freecad install`. The wheel's workbench is run by the other tests here."""

import sys

import pytest
from typer.testing import CliRunner

from gearcad.cli import app
from gearcad.freecad.install import mod_folder
from gearengine.errors import InputError


def install(mod):
    arguments = ["freecad", "install", "--dir", str(mod)]
    return CliRunner().invoke(app, arguments, catch_exceptions=False).output


def test_installing_again_keeps_an_edited_file(tmp_path):
    assert str(tmp_path / "gearcad") in install(tmp_path)
    start = tmp_path / "gearcad" / "InitGui.py"
    shipped = start.read_text()
    start.write_text("mine")
    assert "was edited" in install(tmp_path)
    assert (start.read_text(), start.with_suffix(".edited.py").read_text()) == (shipped, "mine")


def test_another_workbench_of_that_name_is_left_alone(tmp_path):
    (tmp_path / "gearcad").mkdir()
    (start := tmp_path / "gearcad" / "InitGui.py").write_text("theirs")
    with pytest.raises(InputError, match=r"InitGui\.py"):
        install(tmp_path)
    assert [*start.parent.iterdir()] == [start]
    assert start.read_text() == "theirs"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have other folders")
def test_the_newest_freecad_gets_it(tmp_path, monkeypatch):
    for name in ("FREECAD_USER_HOME", "FREECAD_USER_DATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert mod_folder() == tmp_path / "FreeCAD/Mod"
    for name in ("v1-2", "v1-10", "videos"):
        (tmp_path / "FreeCAD" / name).mkdir(parents=True)
    assert mod_folder() == tmp_path / "FreeCAD/v1-10/Mod"
