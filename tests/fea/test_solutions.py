"""Decks as CalculiX solves them, against statics and ISO 6336."""

import json
import subprocess
import sys

import numpy as np
import pytest

from gearcad.fea.analysis import write_decks

pytestmark = pytest.mark.usefixtures("ccx")

LOAD = {"torque": 400, "speed": 1000}
STANDARD = {"teeth": [21, 51], "module": 4, "face_width": 24}
SPUR_GEARS = {
    "standard pinion": (STANDARD, "pinion"),
    "shifted pinion": (
        {"teeth": [14, 37], "module": 6, "face_width": 36, "shift": [0.4, 0], "root_radius": 0.3},
        "pinion",
    ),
    "wheel at 25 degrees": (
        {"teeth": [25, 90], "module": 2, "face_width": 12, "pressure_angle": 25, "bore": [0, 50]},
        "wheel",
    ),
}


@pytest.mark.parametrize("name", SPUR_GEARS)
def test_spur_gears_agree_with_iso_6336(name, stored):
    pair, gear = SPUR_GEARS[name]
    folder = stored({"pair": pair, "load": LOAD})
    own = ["pinion", "wheel"].index(gear)
    rating = json.loads((folder / "design.json").read_bytes())["meshes"][0]["rating"]
    result = write_decks(folder, gear, solve=True).analysis
    solution = result.solution
    assert result.sigma_F0 == pytest.approx(rating["sigma_F0"][own])
    assert solution.root_stress == pytest.approx(rating["sigma_F0"][own], rel=0.15)
    assert rating["d_f_E"][own] < solution.diameter < rating["d_Ff_E"][own]
    assert solution.location[1] > 0
    torque = 400 * pair["teeth"][own] / pair["teeth"][0]
    assert solution.reaction_torque == pytest.approx(torque, rel=1e-5)


def fillet_stresses(path, z):
    """How far up the loaded fillet each node at a height is, and the stress there."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    grid = reader.GetOutput()
    points, data = vtk_to_numpy(grid.GetPoints().GetData()), grid.GetPointData()
    chosen = vtk_to_numpy(data.GetArray("TENSION_FILLET")) & np.isclose(points[:, 2], z) > 0
    along = points[chosen, 0] - points[chosen, 1]
    stresses = vtk_to_numpy(data.GetArray("principal_stress"))[chosen]
    return np.sort(along), stresses[np.argsort(along)]


def test_refining_converges(stored):
    folder, peaks, curves = stored({"pair": STANDARD | {"face_width": 12}, "load": LOAD}), [], []
    for refine in (0.5, 1, 1.5):
        peaks.append(write_decks(folder, refine=refine, solve=True).analysis.solution.root_stress)
        curves.append(fillet_stresses(folder / "fea/pinion.vtu", 6))
    # A coarse mesh can hit the peak by luck, so the whole fillet is compared.
    along, finest = curves[2]
    coarse, default = (np.abs(np.interp(along, *curve) - finest).mean() for curve in curves[:2])
    assert default < coarse / 2
    assert peaks[1] == pytest.approx(peaks[2], rel=0.02)


@pytest.mark.parametrize("helix", [0, 25, -25])
def test_the_deck_runs_as_it_is_and_reactions_balance_the_load(helix, stored):
    folder = stored(
        {"pair": STANDARD | {"helix_angle": helix, "face_width": [30, 24]}, "load": LOAD}
    )
    write_decks(folder, refine=0.5)
    run = subprocess.run(["ccx", "pinion"], cwd=folder / "fea", capture_output=True, check=True)
    assert b"*ERROR" not in run.stdout
    assert b"*WARNING" not in run.stdout
    x, y, z = map(float, (folder / "fea/pinion.dat").read_text().split()[-3:])
    beta, alpha = np.radians([helix, 20])
    tangential = 2000 * 400 * np.cos(beta) / (21 * 4)
    across = tangential * np.hypot(1, np.tan(alpha) / np.cos(beta))
    assert np.hypot(x, y) == pytest.approx(across, rel=1e-5)
    assert z == pytest.approx(-tangential * np.tan(beta), abs=0.05)


def test_the_command_sets_both_stresses_side_by_side(stored):
    folder = stored({"gear": {"teeth": 9, "module": 3, "face_width": 12, "helix_angle": 15}})
    options = ["--torque", "20", "--refine", "0.5", "--solve"]
    command = [sys.executable, "-m", "gearcad", "fea", str(folder), *options]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    saved = json.loads((folder / "fea/gear.json").read_bytes())
    assert f"{saved['solution']['root_stress']:.4g} MPa" in printed
    assert f"{saved['sigma_F0']:.4g} MPa" in printed
    assert saved["solution"]["reaction_torque"] == pytest.approx(20, rel=1e-5)
    # A new deck does not leave the old one's results beside it.
    write_decks(folder, torque=30, refine=0.5)
    assert {path.suffix for path in (folder / "fea").iterdir()} == {".inp", ".msh", ".vtu", ".json"}
