"""A pair whose axes are parallel to none of X, Y and Z is exported where its frames say."""

from dataclasses import replace

import cadquery as cq
import numpy as np
import pytest
import trimesh
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import gearcad
from designs import design_of
from gearcad.exporting import export
from gearcad.forks import Forks
from gearcad.modelling import start_parts
from gearcad.writers.step import cad_assembly
from gearengine.machine.frame import Frame
from gearengine.progress import quiet
from workshop import pages

PAIR = {"teeth": [17, 19], "module": 2, "face_width": [10, 6], "bore": 10, "keyway": True}
TURN, SHIFT = Rotation.from_euler("xyz", [35, -50, 20], degrees=True), np.array([5.0, -70.0, 30.0])
TOLERANCE = 0.005


@pytest.fixture(scope="module")
def result():
    return gearcad.solve({"pair": PAIR})


@pytest.fixture(scope="module")
def tilted(result):
    design = design_of(result)
    x_axis, _, z_axis = map(tuple, TURN.as_matrix().T.tolist())
    outer = Frame(tuple(SHIFT.tolist()), x_axis, z_axis)
    members = tuple(replace(m, frame=outer @ m.frame) for m in design.machine.members)
    return replace(design, machine=replace(design.machine, members=members))


def corners(solid):
    return np.array([vertex.toTuple() for vertex in solid.Vertices()])


def test_every_file_has_the_parts_at_their_poses(result, tilted, tmp_path):
    parts = start_parts(tilted.modelled, TOLERANCE, tmp_path, kernel := Forks(1))
    checks = export(tilted, TOLERANCE, tmp_path, kernel, parts, quiet)
    assert "backlash" in {check.name for check in checks}
    assert [check for check in checks if not check.passed] == []

    poses = {name: np.array(pose["matrix"]) for name, pose in result["assembly"]["poses"].items()}

    def assert_placed(found, own):
        """`found` has the points of all parts, and `own` those of each in its own frame."""
        upright = np.concatenate([trimesh.transform_points(own[n], poses[n]) for n in poses])
        expected, found = TURN.apply(upright) + SHIFT, np.concatenate(found)
        assert KDTree(found).query(expected)[0].max() < 1e-4
        assert KDTree(expected).query(found)[0].max() < 1e-4

    solids = {n: cq.importers.importStep(str(tmp_path / f"parts/{n}.step")).val() for n in poses}
    for whole in (
        cq.importers.importStep(str(tmp_path / "assembly.step")).val(),
        cad_assembly(tilted.machine, solids, "pair").toCompound(),
    ):
        assert_placed([corners(whole)], {name: corners(solid) for name, solid in solids.items()})

    vertices = {name: trimesh.load(tmp_path / f"parts/{name}.stl").vertices for name in poses}
    assert_placed([m.vertices for m in trimesh.load(tmp_path / "assembly.3mf").dump()], vertices)
    y_up = [m.vertices for m in trimesh.load(tmp_path / "assembly.glb").dump()]
    assert_placed([1000 * points[:, [0, 2, 1]] * [1, -1, 1] for points in y_up], vertices)


def test_the_developed_section_runs_along_the_axes(result, tilted):
    upright, turned = (pages(design)["assembly"].sketch for design in (design_of(result), tilted))
    assert [text.text for text in turned.texts] == [text.text for text in upright.texts]
