"""The checks of a body with end covers, in whose middle wall two retaining rings hold a bearing."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from trimesh.transformations import translation_matrix

from gearcad.checks.housing.clearances import check_clearances
from gearcad.checks.housing.order import check_order
from gearcad.checks.housing.placed import Shape
from gearcad.checks.housing.seats import check_seats
from gearcad.checks.housing.unit import Unit
from gearcad.checks.polyhedron import Polyhedron
from gearcad.claims import claims_of
from gearcad.solids.parts import make_body
from gearcad.solids.prism_triangles import prismatic_manifold
from gearcad.solids.triangles import triangulate
from gearcad.solving import solve_source
from gearcad.spec.source import read_design
from gearengine.machine.prisms import PrismaticPart

T = 0.1
# Gears this wide make the middle shaft slender, so that it gets a third bearing.
GEARS = {"stages": [[[25, 50]], [[25, 50]]], "module": 2.5, "face_width": 120}
BOX = {
    "name": "covered",
    "gearbox": GEARS | {"input_speed": 1450, "arrangement": "folded"},
    "load": {"power": 2},
    "shafts": {"bearings": "cylindrical"},
    "housing": {},
}


@cache
def design():
    return solve_source(read_design(BOX)).design


def body(part):
    if isinstance(part, PrismaticPart):
        return Shape.of(prismatic_manifold(part, T), T).body
    mesh = triangulate(make_body(design().machine, part), T)
    return Polyhedron(np.array(mesh.vertices), np.array(mesh.faces))


@cache
def sound():
    claims = claims_of(design(), T)
    bodies = {part.name: body(part) for part in design().machine.parts}
    return Unit(claims, claims.housing, bodies)


def changed(moves=(), **housing):
    """The box with some placements moved, by their names, or with other claims of its housing."""
    claims = sound().claims
    placements = tuple(
        replace(one, poses=translation_matrix(dict(moves).get(one.name, (0, 0, 0))) @ one.poses)
        for one in claims.placements
    )
    bodies = {one.part: sound().parts[one.name].shape.body for one in placements}
    return Unit(replace(claims, placements=placements), replace(claims.housing, **housing), bodies)


def failed(checks):
    return [check for check in checks if not check.passed]


def test_the_sound_box_passes():
    assert design().housing.style == "end covers"
    assert failed([*check_clearances(sound()), *check_seats(sound()), *check_order(sound())]) == []


def test_a_retaining_ring_off_its_place_leaves_the_bearing_loose():
    rings = (one for one in sound().housed if one.role == "retaining-ring")
    upper = max(rings, key=lambda ring: ring.bounds[0, 2])
    (bearing,) = (b.name for b in design().shafts[1].bearings if b.wall == "middle")
    (check,) = failed(check_seats(changed({upper.name: (0, 0, 0.8)})))
    assert (check.name, check.subjects) == ("outer ring's gap to its stop toward +Z", (bearing,))
    assert check.measured == pytest.approx(0.8, abs=2 * T)


def test_an_end_cover_that_is_fitted_first_shuts_the_shafts_out():
    shafts, cover, *rest = sound().housing.steps
    found = failed(check_order(changed(steps=(cover, shafts, *rest), shaft_steps=())))
    assert [(check.name, cover.parts[0] in check.subjects) for check in found] == [
        ("way into place", True)
    ]
