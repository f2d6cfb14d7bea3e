"""Each gear of a cluster is measured, also where two abut."""

import pytest

from meshing import failed, measured, mesh_checks, modelled, passing

GEARS = [
    {"teeth": 30, "module": 1.5, "face_width": 5, "helix_angle": 15},
    {"teeth": 14, "module": 1, "face_width": 4},
    {"teeth": 17, "module": 2, "face_width": 6, "helix_angle": -20},
]


def cluster(index=0, **changes):
    gears = [gear | changes if n == index else gear for n, gear in enumerate(GEARS)]
    return {"cluster": {"gears": gears, "bore": 5}}


@pytest.fixture(scope="module")
def true():
    return passing(cluster(), 0.01)


def test_each_gear_is_measured(true):
    result, _, checks = true
    assert len(result["assembly"]["parts"][0]["sections"]) == 3, "the gears should abut"
    assert measured(checks, "tooth count") == [30, 14, 17]
    assert measured(checks, "helix angle") == pytest.approx([15, 0, -20], abs=0.1)
    assert measured(checks, "face width") == pytest.approx([5, 4, 6])
    assert measured(checks, "start along the axis") == pytest.approx([0, 5, 9])


@pytest.mark.parametrize(
    ("index", "change", "check"),
    [
        (0, {"helix_angle": -15}, "helix angle"),
        (1, {"teeth": 15}, "tooth count"),
        (1, {"thickness_allowance": -0.1}, "flank deviation"),
        (2, {"module": 2.01}, "tip diameter"),
        (2, {"face_width": 6.1}, "face width"),
    ],
)
def test_the_wrong_gear_is_named(true, index, change, check):
    faults = failed(mesh_checks(true[0], modelled(cluster(index, **change), 0.01)[2]))
    assert (f"gear-{index + 1}", check) in faults
    assert {subject for subject, _ in faults} == {f"gear-{index + 1}", "cluster"}


def test_the_face_between_two_gears_is_held_to_its_place(true):
    result, meshes, _ = true
    mesh = meshes["cluster"].copy()
    mesh.vertices[abs(mesh.vertices[:, 2] - 9) < 1e-6, 2] -= 0.1
    faults = failed(mesh_checks(result, {"cluster": mesh}))
    assert {("gear-2", "face width"), ("gear-3", "start along the axis")} <= set(faults)
