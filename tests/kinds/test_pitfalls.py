"""Inputs on which other generators go wrong. Those about one plain gear are in solids/."""

import math

import numpy as np
import pytest
import trimesh

import gearcad
from designs import design_of
from gearcad.measure.api import measure_file
from gearcad.report.map_tables import neighborhood_of
from meshing import failed, measured, mesh_checks, modelled, passing


def test_six_teeth_draw_a_warning():
    result = passing({"gear": {"teeth": 6, "module": 0.5, "face_width": 3}})[0]
    assert any("undercut" in warning for warning in result["warnings"])


def test_shift_counts_in_normal_modules():
    pair = {
        "teeth": [12, 60],
        "module": 3,
        "face_width": 8,
        "helix_angle": 30,
        "shift": [0.09809, 0],
    }
    checks = passing({"pair": pair}, 0.001 * 3)[2]
    assert measured(checks, "center distance") == pytest.approx([125], abs=0.0005)
    assert measured(checks, "tip diameter") == pytest.approx([48.154, 213.842], abs=0.006)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"helix_angle": 90}, "helix_angle = 90: must be a number from -60 to 60"),
        ({"pressure_angle": 45}, r"at a depth of 0\.7853; use a pressure_angle of at most 32\.14"),
        ({"helix_angel": 10}, "did you mean helix_angle"),
        ({"herringbone": True}, "needs a helix_angle"),
        ({"web_holes": 4}, "no effect without web_thickness"),
        ({"bore": 29}, "breaks through the teeth"),
        ({"bore": 12, "bore_shape": "spline"}, "choose from 11, 13"),
        ({"tip_chamfer": 0.9}, "come to a point"),
        ({"tip_relief": 0.01, "tip_relief_length": 30}, "smaller tip_relief_length"),
        ({"web_thickness": 2, "bore": 8}, "no room"),
        ({"internal": True}, "inside the base circle"),
    ],
)
def test_refusals_say_what_would_do(keys, words):
    with pytest.raises(gearcad.InputError, match=words):
        gearcad.solve({"gear": {"teeth": 15, "module": 2, "face_width": 10} | keys})


@pytest.mark.parametrize("groove", [0, 4])
def test_a_herringbone_has_its_total_width_and_flat_ends(groove):
    keys = {"helix_angle": 30, "herringbone": True, "groove_width": groove}
    _, solids, meshes = modelled({"gear": {"teeth": 45, "module": 1, "face_width": 14} | keys})
    assert meshes["gear"].bounds[:, 2] == pytest.approx([0, 14])
    planes = sorted(f.Center().z for f in solids["gear"].Faces() if f.geomType() == "PLANE")
    assert planes == pytest.approx([0, 5, 9, 14] if groove else [0, 14])
    mirrored = meshes["gear"].vertices * [1, 1, -1] + [0, 0, 14]
    assert meshes["gear"].kdtree.query(mirrored)[0].max() < 1e-5


def test_a_plain_helical_wheel_in_place_of_a_herringbone_is_caught():
    pair = {"teeth": [18, 25], "module": 1, "face_width": 10, "helix_angle": 25}
    result, _, meshes = modelled({"pair": pair | {"herringbone": True}})
    assert failed(mesh_checks(result, meshes)) == {}
    meshes["wheel"] = modelled({"pair": pair})[2]["wheel"]
    faults = failed(mesh_checks(result, meshes))
    assert ("wheel, second half", "helix angle") in faults
    assert ("pinion and wheel", "overlap while rolling") in faults


@pytest.mark.parametrize("backlash", [0, 0.5])
def test_backlash_opens_the_gap_in_a_ring(backlash):
    pair = {
        "teeth": [20, 50],
        "internal": True,
        "module": 2,
        "face_width": 10,
        "backlash": backlash,
    }
    assert measured(passing({"pair": pair}, 0.002)[2], "backlash") == pytest.approx(
        [backlash], abs=0.004
    )


def test_a_steep_ring_says_what_depth_fits_and_that_depth_builds():
    ring = {"teeth": 40, "module": 0.8, "face_width": 5, "pressure_angle": 32, "internal": True}
    with pytest.raises(gearcad.InputError, match="dedendum of at most") as refusal:
        gearcad.solve({"gear": ring})
    passing({"gear": ring | {"dedendum": float(str(refusal.value).split()[-1])}})


@pytest.mark.parametrize(
    ("teeth", "angle", "keys"),
    [
        (24, 0, {}),
        (25, 37, {}),
        (31, 200, {"helix_angle": -20}),
        (61, -75, {"internal": True, "addendum": 0.8}),
    ],
)
def test_teeth_are_in_phase_at_any_angle_and_only_just(teeth, angle, keys):
    """Clear as placed, and touching after a small turn either way."""
    common = {"module": 2, "shift": 0.4, "thickness_allowance": -0.05}
    helix = -keys.get("helix_angle", 0)
    first = gearcad.Gear(12, face_width=6, helix_angle=helix, **common)
    common["shift"] = -0.4
    second = gearcad.Gear(teeth, face_width=4, **common | keys).meshed_with(first, angle)
    assert math.degrees(math.atan2(*second.center[::-1])) % 360 == pytest.approx(angle % 360)
    meshes = [_kernel_mesh(gear.solid()) for gear in (first, second)]

    def overlap(degrees):
        turn = trimesh.transformations.rotation_matrix(math.radians(degrees), [0, 0, 1])
        return meshes[0].copy().apply_transform(turn).intersection(meshes[1]).area

    # Half the backlash, 0.05 mm, is 0.24 degrees of the pinion.
    assert overlap(0.1) == overlap(-0.1) == 0
    assert min(overlap(0.4), overlap(-0.4)) > 0


def _kernel_mesh(solid):
    vertices, faces = solid.tessellate(0.02, 0.2)
    return trimesh.Trimesh([vertex.toTuple() for vertex in vertices], faces)


@pytest.mark.parametrize(
    ("keys", "depth", "pitch"),
    [({"module": 2}, 2.5, 6.283), ({"module": 3, "helix_angle": 10}, 3.75, 9.570)],
)
def test_rack_dedendum_and_pitch(keys, depth, pitch):
    checks = passing({"rack": {"teeth": 8, "face_width": 20} | keys})[2]
    assert measured(checks, "root depth") == pytest.approx([depth], abs=1e-5)
    assert measured(checks, "pitch") == pytest.approx([pitch], abs=5e-4)


def test_a_rack_of_the_wrong_hand_or_place_is_caught():
    rack = {"teeth": 12, "module": 2, "face_width": 12, "helix_angle": 15, "pinion": {"teeth": 18}}
    result, _, meshes = modelled({"rack": rack})
    wrong = meshes | {"rack": modelled({"rack": rack | {"helix_angle": -15}})[2]["rack"]}
    assert ("rack", "helix angle") in failed(mesh_checks(result, wrong))
    result["assembly"]["axes"][1]["x"] += 0.3
    overlap = failed(mesh_checks(result, meshes))["pinion and rack", "overlap while rolling"]
    assert overlap["measured"] == pytest.approx((0.3 - 0.04) * np.cos(np.radians(20.6)), abs=0.02)


@pytest.mark.parametrize(
    ("teeth", "shifts", "ratios"),
    [
        ([70, 350], [-0.6, -0.1], (1.949798, 1.966914)),
        ([40, 80], [-0.3, -0.4], (1.891708, 1.952629)),
    ],
)
def test_a_tip_that_grazes_the_fillet_is_a_warning_with_the_usual_contact_ratio(
    teeth, shifts, ratios
):
    pair = {"teeth": teeth, "shift": shifts, "module": 2, "face_width": 20, "backlash": 0}
    results = [gearcad.solve({"pair": pair | {"tip_shortening": on}}) for on in (True, False)]
    assert [r["meshes"][0]["contact_ratio"] for r in results] == pytest.approx(ratios, abs=5e-7)
    assert any("from the fillet" in warning for warning in results[1]["warnings"])


@pytest.mark.parametrize(
    ("top", "width", "warns"),
    [
        ({"units": "inch"}, 40, True),
        ({}, 1.5, True),
        ({}, 40, False),
        ({"units": "inch"}, "1.5 in", False),
    ],
)
def test_inches_without_their_unit_draw_a_warning(top, width, warns):
    result = gearcad.solve(top | {"gear": {"teeth": 24, "diametral_pitch": 8, "face_width": width}})
    assert any("read as millimeters" in warning for warning in result["warnings"]) == warns


def test_a_center_distance_far_off_is_named():
    pair = {"teeth": [20, 40], "module": 2, "face_width": 10, "center_distance": 120}
    with pytest.raises(gearcad.InputError, match=r"center_distance = 120 .* 60 mm apart"):
        gearcad.solve({"pair": pair})


def test_listed_speeds_far_off_by_default_draw_a_warning():
    box = {
        "gearbox": {"input_speed": 1440, "speeds": [250, 500, 1000]},
        "limits": {"buildable": False},
    }
    assert any("off its target" in warning for warning in gearcad.solve(box)["warnings"])


def test_half_a_grooved_herringbone_is_not_measured_as_a_helical_gear(tmp_path):
    keys = {"teeth": 19, "module": 2, "face_width": 30, "helix_angle": -25, "groove_width": 5}
    modelled({"gear": keys | {"herringbone": True}})[2]["gear"].export(tmp_path / "gear.stl")
    with pytest.raises(gearcad.InputError, match="herringbone"):
        measure_file(tmp_path / "gear.stl")


def test_an_internal_pair_has_no_map():
    result = gearcad.solve(
        {"pair": {"teeth": [20, 60], "module": 2, "face_width": 9, "internal": True}}
    )
    with pytest.raises(gearcad.InputError, match="external pairs"):
        neighborhood_of(design_of(result))
