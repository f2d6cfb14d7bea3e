"""A cluster whose gears abut: its solid, its triangles and its outlines."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cutting import distance_from_cut
from gearcad.solids.parts import make_body
from gearcad.solids.triangles import triangulate
from gearcad.writers.dxf import cut_layers
from gearengine.machine.mass import DENSITY, part_mass
from workshop import abutting_cluster

CLUSTER = abutting_cluster()
(PART,) = CLUSTER.parts
ENDS = {"small": (0, 9), "large": (9, 21), "middle": (21, 27)}


def test_the_volume_is_that_of_the_gears_and_the_hub():
    undrilled = replace(PART, cross_holes=())
    solid = make_body(CLUSTER, undrilled).solid
    assert solid.isValid()
    assert solid.Volume(1e-9) == pytest.approx(part_mass(CLUSTER, undrilled) / DENSITY, rel=1e-4)


@pytest.mark.parametrize("part", [PART, replace(PART, cross_holes=())], ids=["drilled", "plain"])
def test_each_gear_has_its_own_teeth_over_its_own_width(part):
    body = make_body(CLUSTER, part)
    mesh = triangulate(body, 0.005)
    assert body.solid.isValid()
    assert mesh.is_volume
    assert mesh.body_count == 1
    assert mesh.volume == pytest.approx(body.solid.Volume(), rel=5e-4)
    centers = mesh.triangles_center[np.abs(mesh.face_normals[:, 2]) < 0.999]
    radii = np.hypot(*centers.T[:2])
    for name, (start, end) in ENDS.items():
        gear = CLUSTER.gears[name]
        on_teeth = (radii > 8) & (radii < gear.tip_diameter / 2 - 0.01)
        points = centers[on_teeth & (start < centers[:, 2]) & (centers[:, 2] < end)]
        sample = points[:: len(points) // 100] - [0, 0, start]
        assert np.abs(distance_from_cut(gear, sample)).max() < 0.005


def test_each_gear_has_a_layer_with_its_outline():
    layers = cut_layers(CLUSTER, PART)
    reach = {name: 2 * np.abs(contour.points).max() for name, (contour,) in layers.items()}
    large, middle = 60 / math.cos(math.radians(20)) + 4, 36 / math.cos(math.radians(15)) + 2
    bore = 2 * math.hypot(6.4, 1.5)
    assert reach == pytest.approx({"small": 27, "large": large, "middle": middle, "bore": bore})
