"""Trimmed faces are meshed to the sag that is asked for, and not much finer."""

import math

import cadquery as cq
import numpy as np

from gearcad.solids import face_triangles
from gearcad.solids.booleans import cut

SAG = 0.01


def test_a_trimmed_cone_is_within_its_limit():
    """The cone has the radius 20 - z, and a flat leaves it a curved edge."""
    solid = cut(cq.Solid.makeCone(20, 17, 3), [cq.Solid.makeBox(9, 60, 9, (18, -30, -1))])
    cones = [face for face in solid.Faces() if face.geomType() == "CONE"]
    shares = np.random.default_rng(0).dirichlet([1, 1, 1], 50)
    for vertices, triangles in face_triangles.face_meshes(cones, SAG):
        x, y, z = (shares @ vertices[triangles]).T
        assert np.abs(np.hypot(x, y) - (20 - z)).max() / math.sqrt(2) < SAG / 0.7


def test_a_circle_gets_no_more_sides_than_its_sag_needs():
    disk = cq.Face.makeFromWires(cq.Wire.makeCircle(30, (0, 0, 0), (0, 0, 1)))
    ((vertices, _),) = face_triangles.face_meshes([disk], SAG)
    sides = len(np.unique(vertices.round(6), axis=0))
    assert sides == math.ceil(math.pi / math.acos(1 - SAG / 30))
