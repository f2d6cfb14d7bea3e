"""The solids of bevel gears, against a simulation of their cutting."""

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface

from bevel_cutting import metal_left
from gearcad.solids import bevel
from gearcad.solids.lofts import turned
from gearcad.writers.step import write_part
from gearengine.elements.body import BodySpec
from gearengine.gears.bevel.pair import BevelSpec, make_bevel_pair
from gearengine.synthesis.bevel.bodies import with_faces

GEARS = {
    "straight": (BevelSpec((20, 40), 3, 22), 0),
    "straight, undercut": (BevelSpec((9, 36), 4, 20), 0),
    "spiral, undercut": (BevelSpec((8, 31), 4, 18, spiral_angle=-25), 0),
    "spiral wheel": (BevelSpec((13, 44), 4, 28, spiral_angle=35, system="gleason"), 1),
    "acute": (BevelSpec((14, 18), 2, 14, 40, spiral_angle=20, cutter_radius=25), 1),
    "crown": (BevelSpec((12, 24), 2, 7, 120, 25, 30, system="iso", taper="duplex"), 1),
}


def gear_of(name):
    spec, own = GEARS[name]
    return with_faces(make_bevel_pair(spec).gears[own], name, BodySpec())


def points_on(face):
    surface, shares = BRepAdaptor_Surface(face.wrapped), np.linspace(0, 1, 8).tolist()
    return np.array([surface.Value(u, v).Coord() for u in shares for v in shares])


@pytest.mark.parametrize("name", GEARS)
def test_the_faces_of_a_gap_lie_where_the_cutter_leaves_them(name):
    gear = gear_of(name)
    solid = bevel.solid(gear)
    assert solid.isValid()
    # The solid's faces start with those of the tooth on +X: fillet, flank, tip, flank, and so on.
    points = np.concatenate([points_on(face) for face in solid.Faces()[3:8]])
    left = metal_left(gear, points + np.array([0, 0, gear.front_edge[0]]))
    assert np.abs(left).max() < 0.0005
    assert (
        np.abs(metal_left(gear, turned(points, 1e-3) + np.array([0, 0, gear.front_edge[0]]))).max()
        > 0.002
    )


def test_a_solid_survives_its_step_file(tmp_path):
    solid = bevel.solid(gear_of("spiral, undercut"))
    write_part(solid, "pinion", tmp_path / "pinion.step")
    (read,) = cq.importers.importStep(str(tmp_path / "pinion.step")).solids().vals()
    assert read.isValid()
    assert len(read.Faces()) == len(solid.Faces())
    assert read.Volume() == pytest.approx(solid.Volume(), rel=1e-6)
