"""The commands as a user runs them: output, files and exit status."""

import json
import shutil
import signal
import sys

import pytest

from gearcad.cli import main
from gearcad.spec.templates import templates

PAIR = "[pair]\nteeth = [18, 25]\nmodule = 1\nface_width = 4\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["gearcad", *arguments])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capfd.readouterr()

    return run


def contents(folder):
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def test_build_check_and_rebuild(run, tmp_path):
    (tmp_path / "drive.toml").write_text(PAIR)
    status, out, err = run("build", "drive.toml")
    assert (status, "checks passed" in out, "Rolling pinion with wheel" in err) == (0, True, True)
    assert "checksum" not in out.lower()
    built = contents(tmp_path / "exports" / "drive")
    promised = {"design.json", "report.html", "assembly.step", "assembly.glb", "bom.csv"}
    promised |= {
        f"parts/{part}.{kind}" for part in ("pinion", "wheel") for kind in ("step", "stl", "dxf")
    }
    assert promised <= set(built) == set(json.loads(built["design.json"])["files"])

    status, out, _ = run("check", "exports/drive", "--json")
    assert status == 0
    assert json.loads(out)["checks"] == json.loads(built["design.json"])["checks"]

    shutil.copytree(tmp_path / "exports/drive", tmp_path / "again")
    (tmp_path / "again/bom.csv").write_bytes(longer := built["bom.csv"] + b"3,grease,1")
    status, _, err = run("build", "exports/drive/design.json", "--out", "again")
    assert (status, "bom.edited.csv" in err) == (0, True)
    assert contents(tmp_path / "again") == built | {"bom.edited.csv": longer}

    (tmp_path / "drive.toml").write_text(PAIR + "addendum = 1.2\ndedendum = 1.1\n")
    status, _, err = run("build", "drive.toml")
    assert (status, "collide" in err, "drive-failed" in err) == (1, True, True)
    assert contents(tmp_path / "exports" / "drive") == built

    (tmp_path / "again/parts/wheel.stl").write_bytes(built["parts/pinion.stl"])
    status, out, err = run("check", "again", "--json")
    assert status == 1
    assert "wheel: tooth count is 18; expected 25" in err
    assert not all(check["passed"] for check in json.loads(out)["checks"])


def test_one_gear_from_options(run, tmp_path):
    options = (
        "--teeth 21 --module 1 --face-width 4 --helix-angle -12 --bore 8 --keyway --tolerance 0.02"
    )
    assert run("gear", *options.split())[0] == 0
    result = json.loads((tmp_path / "exports/gear/design.json").read_text())
    assert (result["gears"][0]["helix_angle"], result["tolerance"]) == (-12, 0.02)
    assert result["assembly"]["parts"][0]["bore"]["keyway"] == {"width": 2, "depth": 1}


def test_the_high_contact_ratio_pair(run):
    status, out, _ = run("solve", "hcr-pair", "--json")
    result = json.loads(out)
    (mesh,) = result["meshes"]
    assert (status, result["format"], result["warnings"]) == (0, 1, [])
    assert mesh["contact_ratio"] == pytest.approx(2, abs=1e-9)
    assert min(gear["tip_thickness"] for gear in result["gears"]) >= 0.4 * 4
    assert min(mesh["tip_clearance"]) >= 0.25 * 4
    assert run("solve", "hcr-pair", "--json")[1] == out


def test_templates_are_listed_and_copied_but_never_over_a_file(run, tmp_path):
    assert [line.split()[0] for line in run("templates")[1].splitlines()] == list(templates())
    assert run("new", "spur-gear")[0] == 0
    assert run("solve", "spur-gear.toml")[0] == 0
    (tmp_path / "spur-gear.toml").write_text("mine")
    assert run("new", "spur-gear")[0] == 2
    assert (tmp_path / "spur-gear.toml").read_text() == "mine"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (PAIR + "backlsh = 0.1", "unknown key pair.backlsh = 0.1; did you mean backlash?"),
        (PAIR + "backlash = -1", "pair.backlash = -1: must be a number from 0 to 50 mm"),
        (PAIR + "shift = [1, 2, 3]", "pair.shift = [1, 2, 3]: must be one value, or two"),
        (PAIR + "helix_angle = [15, 15]", "opposite sign"),
        (PAIR + "[limit]\nclearance = 0.2", "unknown table [limit]; did you mean limits?"),
        (PAIR + "[gear]", "one kind"),
        (PAIR.replace("pair", "piar"), "did you mean pair?"),
        (PAIR.replace("face_width = 4", ""), "face_width is missing"),
        ("[pair\n", "line 1"),
        ("", "needs one of the tables"),
    ],
)
def test_bad_input_gets_status_2_and_one_message(run, tmp_path, text, words):
    (tmp_path / "bad.toml").write_text(text)
    status, out, err = run("build", "bad.toml")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err
    assert not (tmp_path / "exports").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "hcr-piar"], "did you mean hcr-pair?"),
        (["solve", "missing.toml"], "there is no file missing.toml"),
        (["build", "spur-gear", "--tolerance", "0"], "tolerance = 0.0: must be from"),
        (["build", "spur-gear", "--tolerance", "nan"], "must be from"),
        (["build", "drill-6", "--speed", "7"], "from 1, the slowest, to 6"),
        (["check", "."], "holds no design.json"),
    ],
)
def test_bad_arguments_get_status_2(run, arguments, words):
    status, _, err = run(*arguments)
    assert status == 2
    assert words in err


def test_an_unreachable_goal_gets_status_1(run, tmp_path):
    (tmp_path / "far.toml").write_text(PAIR + '[optimize]\ngoal = "contact-ratio"\ntarget = 2.9\n')
    status, _, err = run("solve", "far.toml")
    assert status == 1
    assert "contact ratio" in err
