import json
import math

import matplotlib
import numpy as np
import pytest
from typer.testing import CliRunner

import gearcad
from gearcad.cli import app
from gearcad.report.ray_diagram import ray_diagram_figure
from gearcad.report.speed_errors import speed_errors_figure

DRILL = """
[gearbox]
input_speed = 1400
speeds = 6
min_speed = 250
step = 1.41
shafts = 3
[limits]
buildable = false
"""


def run(tmp_path, text, *options):
    (tmp_path / "box").write_text(text)
    arguments = ["diagrams", str(tmp_path / "box"), "--out", str(tmp_path / "out"), *options]
    return CliRunner().invoke(app, arguments)


def test_lists_and_draws_from_a_stored_result(tmp_path):
    (tmp_path / "drill.toml").write_text(DRILL)
    stored = gearcad.solve(tmp_path / "drill.toml")
    listing = json.loads(run(tmp_path, stored.to_json(), "--json").stdout)
    assert len(listing["diagrams"]) == 4
    assert stored["gearbox"]["structure"] in [entry["structure"] for entry in listing["diagrams"]]
    assert {path.name for path in (tmp_path / "out").glob("[!.]*")} == {
        "speed-diagrams.svg",
        "ray-diagram.svg",
        "speed-errors.svg",
    }


def test_diagrams_are_listed_even_if_no_teeth_fit(tmp_path):
    outcome = run(tmp_path, DRILL + "ratio = [0.5, 1.5]")
    assert isinstance(outcome.exception, gearcad.InfeasibleError)
    assert outcome.stdout.count("too wide for limits.ratio") == 2
    assert (tmp_path / "out" / "speed-diagrams.svg").exists()


def test_only_its_own_pictures_are_replaced(tmp_path):
    rays = tmp_path / "out/ray-diagram.svg"
    rays.parent.mkdir()
    rays.write_text("<svg>mine</svg>")
    assert "will not be overwritten" in str(run(tmp_path, DRILL).exception)
    assert [path.read_text() for path in rays.parent.iterdir()] == ["<svg>mine</svg>"]
    rays.unlink()
    assert run(tmp_path, DRILL).exit_code == 0
    first = rays.read_bytes()
    with (
        matplotlib.rc_context({"font.size": 30, "svg.fonttype": "none"}),
        np.printoptions(legacy="1.25"),
    ):
        assert "kept" not in run(tmp_path, DRILL).output
        assert matplotlib.rcParams["font.size"] == 30
    assert rays.read_bytes() == first

    (tmp_path / "out/.gearcad-diagrams.json").unlink()  # as the first release left the folder
    assert run(tmp_path, DRILL.replace("1400", "1000")).exit_code == 0
    assert (tmp_path / "out/earlier/ray-diagram.svg").read_bytes() == first != rays.read_bytes()


def test_other_kinds_are_refused(tmp_path):
    outcome = run(tmp_path, "[gear]\nteeth = 20")
    assert "is not a gearbox" in str(outcome.exception)


def test_pictures_show_the_designs_numbers():
    stages = [[[20, 40], [30, 30]], [[25, 50]]]
    gearbox = {"input_speed": 1000, "belt": 0.8, "speeds": [190, 410], "stages": stages}
    box = gearcad.solve({"gearbox": gearbox, "limits": {"buildable": False}})["gearbox"]
    (axes,) = ray_diagram_figure(box).axes
    rays = {
        tuple(round(math.exp(level)) for level in line.get_ydata())
        for line in axes.lines
        if len(set(line.get_xdata())) == 2
    }
    assert rays == {(1000, 800), (800, 800), (800, 400), (400, 200)}
    assert {"20 / 40", "30 / 30", "25 / 50", "200"} <= {text.get_text() for text in axes.texts}
    bars = speed_errors_figure(box).axes[0].patches
    assert [bar.get_height() for bar in bars] == pytest.approx([100 / 19, -100 / 41])
