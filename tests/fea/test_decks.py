"""The written files, read back by other readers; and what is refused."""

import json
import os
from types import SimpleNamespace

import numpy as np
import pytest

from cutting import distance_from_cut
from gearcad import InputError
from gearcad.fea.analysis import write_decks
from gearcad.fea.calculix import SolverError
from gearcad.fea.case import read_case

PAIR = {"teeth": [21, 51], "module": 4, "face_width": 20, "bore": [30, 50]}
LOADED = {"pair": PAIR, "load": {"torque": 400, "speed": 1000}}


def read_deck(path):
    """The data lines under each keyword line."""
    blocks = {}
    for line in path.read_text(encoding="ascii").splitlines():
        if line.startswith("*") and not line.startswith("**"):
            rows = blocks.setdefault(line, [])
        elif not line.startswith("**"):
            rows.append(line.split(","))
    return blocks


def points_of(deck, name):
    nodes = np.array(deck["*NODE, NSET=NALL"], float)[:, 1:]
    return nodes[[int(n) - 1 for row in deck[f"*NSET, NSET={name}"] for n in row]]


def radii(points):
    return np.hypot(points[:, 0], points[:, 1])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"helix_angle": -30, "shift": [0.3, 0]},
        {"teeth": [9, 20], "bore": [10, 20]},
        {"root_radius": 0.471},
        {"root_radius": 0},
    ],
    ids=["spur", "helical", "undercut", "full-round root", "sharp cutter"],
)
def test_the_sets_lie_on_the_gear_as_it_is_cut(changes, stored):
    folder = stored(LOADED | {"pair": PAIR | changes})
    gear = SimpleNamespace(**json.loads((folder / "design.json").read_bytes())["gears"][0])
    write_decks(folder, refine=0.5)
    deck = read_deck(folder / "fea/pinion.inp")
    flanks, fillets = points_of(deck, "FLANKS"), points_of(deck, "FILLETS")
    surface = np.r_[flanks[::11], fillets[::17]]
    assert np.abs(distance_from_cut(gear, surface)).max() < gear.module / 4000
    assert radii(flanks).min() == pytest.approx(gear.form_diameter / 2)
    assert radii(fillets).max() == pytest.approx(gear.form_diameter / 2)
    assert radii(points_of(deck, "BORE")) == pytest.approx((PAIR | changes)["bore"][0] / 2)
    twist = 2 * np.tan(np.radians(gear.helix_angle)) / gear.reference_diameter
    x, y, z = points_of(deck, "CUT_FACES").T
    assert np.abs(np.arctan2(y, x) - twist * z) == pytest.approx(3 * np.pi / gear.teeth)


def test_the_load_acts_along_the_line_of_action_at_the_outer_point_of_single_contact(stored):
    folder = stored(LOADED | {"pair": PAIR | {"face_width": [20, 28]}})
    write_decks(folder, "wheel")
    deck = read_deck(folder / "fea/wheel.inp")
    nodes = np.array(deck["*NODE, NSET=NALL"], float)[:, 1:]
    forces = np.zeros_like(nodes)
    for node, axis, force in deck["*CLOAD"]:
        forces[int(node) - 1, int(axis) - 1] = float(force)
    loaded, cosine, sine = nodes[forces.any(axis=1)], np.cos(np.radians(20)), np.sin(np.radians(20))
    roll = 144 * sine - np.sqrt(46**2 - (42 * cosine) ** 2) + 4 * np.pi * cosine
    assert radii(loaded) == pytest.approx(np.hypot(roll, 102 * cosine))
    assert (loaded[:, 2].min(), loaded[:, 2].max()) == pytest.approx((4, 24))
    assert np.linalg.norm(forces.sum(axis=0)) == pytest.approx(400_000 / (42 * cosine))
    assert np.cross(nodes, forces)[:, 2].sum() == pytest.approx(-400_000 * 51 / 21)

    def spacing(name):
        points = points_of(deck, name)
        return np.median(np.abs(np.diff(np.sort(points[points[:, 2] == 0, :2] @ [1, 1j]))))

    assert spacing("TENSION_FILLET") < spacing("LOADED_FLANK") / 2


def test_msh_and_vtu_hold_the_same_sound_mesh(stored, gmsh):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    folder = stored(LOADED | {"pair": PAIR | {"helix_angle": 20}})
    alone = write_decks(folder).manifest.read_bytes()
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.add("the caller's")
        for option in ("MeshSizeFactor", "MeshSizeMin", "ScalingFactor", "SecondOrderLinear"):
            gmsh.option.setNumber(f"Mesh.{option}", 3)
        result, manifest, _ = write_decks(folder)
        assert manifest.read_bytes() == alone
        assert gmsh.option.getNumber("Mesh.MeshSizeFactor") == 3
        assert gmsh.model.getCurrent() == "the caller's"
        assert gmsh.option.getNumber("Mesh.ElementOrder") == 1
        gmsh.open(str(folder / "fea/pinion.msh"))
        wedges, _ = gmsh.model.mesh.getElementsByType(18)
        assert len(wedges) == result.elements
        assert gmsh.model.mesh.getElementQualities(wedges, "minSJ").min() > 0.3
        volume = gmsh.model.mesh.getElementQualities(wedges, "volume").sum()
        groups = {gmsh.model.getPhysicalName(*g): g for g in gmsh.model.getPhysicalGroups()}
        assert {"GEAR", "FLANKS", "FILLETS", "BORE", "CUT_FACES"} <= set(groups)
        bore = gmsh.model.mesh.getNodesForPhysicalGroup(*groups["BORE"])[1].reshape(-1, 3)
        assert radii(bore) == pytest.approx(15)
    finally:
        gmsh.finalize()
    # Teeth and gaps about balance at the reference circle.
    reference = 42 / np.cos(np.radians(20))
    assert volume == pytest.approx(np.pi * (reference**2 - 15**2) * 20 * 3 / 21, rel=0.03)

    reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(folder / "fea/pinion.vtu"))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    grid = sizes.GetOutput()
    volumes = vtk_to_numpy(grid.GetCellData().GetArray("Volume"))
    assert volumes.min() > 0
    assert volumes.sum() == pytest.approx(volume, rel=0.01)
    assert vtk_to_numpy(grid.GetPointData().GetArray("BORE")).sum() == len(bore)


def test_material_and_torque_are_the_designs_unless_given(stored):
    bronze = {"name": "16MnCr5", "youngs_modulus": 103_000, "poisson_ratio": 0.34}
    folder = stored(LOADED | {"rating": {"material": ["16MnCr5", bronze]}})
    designed = write_decks(folder, "wheel", refine=0.5, teeth=5).analysis
    assert np.array(read_deck(folder / "fea/wheel.inp")["*ELASTIC"], float).tolist() == [
        [103e3, 0.34]
    ]
    unrated = write_decks(
        stored({"pair": PAIR}), "wheel", torque=200 * 51 / 21, refine=0.5
    ).analysis
    assert unrated.sigma_F0 == pytest.approx(designed.sigma_F0 / 2)
    assert unrated.nodes < designed.nodes


def test_a_gearbox_gear_takes_its_hardest_duty(stored):
    box = {"input_speed": 1400, "stages": [[[20, 40]], [[20, 60]]], "speeds": 1, "min_speed": 233.3}
    folder = stored({"gearbox": box, "load": {"power": 5}})
    last = json.loads((folder / "design.json").read_bytes())["meshes"][-1]["gears"][1]
    torque = 30_000 * 5 / (np.pi * 1400 / 6)
    assert write_decks(folder, last, refine=0.5).analysis.torque == pytest.approx(torque)


def test_only_its_own_unchanged_files_are_replaced(stored):
    folder = stored(LOADED)
    design = (folder / "design.json").read_bytes()
    first = write_decks(folder, refine=0.5).manifest.read_bytes()
    (folder / "fea/pinion.frd").write_text("mine")
    assert write_decks(folder, refine=0.5).manifest.read_bytes() == first
    assert (folder / "fea/pinion.frd").read_text() == "mine"
    (folder / "fea/pinion.inp").write_text("edited")
    (folder / "pinion.json").write_text("{}")
    with pytest.raises(InputError, match="will not be overwritten"):
        write_decks(folder, out=folder)
    again = write_decks(folder, refine=0.5)
    assert again.manifest.read_bytes() == first
    assert again.kept[folder / "fea/pinion.inp"].read_text() == "edited"
    assert (folder / "design.json").read_bytes() == design


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give --torque"),
        ({"torque": -1}, "torque"),
        ({"torque": 1, "gear": "whel"}, "did you mean wheel"),
        ({"torque": 1, "teeth": 12}, "at most 11"),
        ({"torque": 1, "refine": 50}, "from 0.5 to 4"),
    ],
)
def test_bad_options_are_refused(options, message, stored):
    folder = stored({"pair": {"teeth": [12, 30], "module": 2, "face_width": 10}})
    with pytest.raises(InputError, match=message):
        write_decks(folder, **options)
    assert not (folder / "fea").exists()


SIZE = {"module": 2, "face_width": 10}


@pytest.mark.parametrize(
    ("kind", "design"),
    [
        ("internal", {"pair": SIZE | {"teeth": [20, 60], "internal": [False, True]}}),
        (
            "herringbone",
            {"pair": SIZE | {"teeth": [20, 30], "helix_angle": 25, "herringbone": True}},
        ),
        ("rack", {"rack": SIZE | {"teeth": 12, "pinion": {"teeth": 20}}}),
    ],
)
def test_other_kinds_of_teeth_are_refused(kind, design, stored):
    folder = stored(design)
    for gear in ("pinion", "rack" if kind == "rack" else "wheel"):
        with pytest.raises(InputError, match=kind):
            write_decks(folder, gear)


def test_a_folder_without_a_build_is_refused(tmp_path):
    with pytest.raises(InputError, match="name a folder that a build wrote"):
        write_decks(tmp_path)


def test_a_missing_or_failing_solver_is_reported(stored, monkeypatch):
    folder = stored(LOADED)
    monkeypatch.setenv("PATH", str(folder))
    with pytest.raises(InputError, match="no ccx on the PATH"):
        write_decks(folder, solve=True)
    name, script = ("ccx.bat", "@echo") if os.name == "nt" else ("ccx", "#!/bin/sh\nset -f\necho")
    (folder / name).write_text(f"{script} *ERROR in spooles\n")
    (folder / name).chmod(0o755)
    with pytest.raises(SolverError, match="ERROR in spooles"):
        write_decks(folder, solve=True, refine=0.5)
    assert not (folder / "fea").exists()


def test_two_teeth_are_refused(stored):
    with pytest.raises(InputError, match="use 1, or 3 and more"):
        write_decks(stored(LOADED), teeth=2)


def test_what_the_sector_leaves_out_is_named(stored):
    webbed = stored(LOADED | {"pair": PAIR | {"web_thickness": [0, 8]}})
    assert read_case(webbed, "pinion", None).warnings == ()
    assert "the web is left out" in read_case(webbed, "wheel", None).warnings[0]


def test_a_suns_torque_is_said_to_be_that_of_one_mesh(stored):
    planetary = {"teeth": [18, 18, 54], "planets": 3, "module": 2, "face_width": 20}
    case = read_case(stored({"planetary": planetary, "load": LOADED["load"]}), "sun", None)
    assert case.torque == pytest.approx(400 / 3)
    assert "one of the 3 planets' meshes" in case.warnings[-1]
