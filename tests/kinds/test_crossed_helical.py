"""Helical gears on crossed axes: their geometry, and the check that rolls them in space."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import gearcad
from designs import design_of
from gearcad.fea.case import _require_modelled
from gearengine.gears.cylindrical.crossed import FRICTION
from gearengine.synthesis.pair.crossed import Crossing, crossed_pair
from gearengine.synthesis.pair.spec import PairSpec
from meshing import failed, measured, mesh_checks, modelled, passing

COARSE = 0.01


def crossed(**keys):
    return {"pair": {"teeth": [12, 17], "module": 2, "face_width": 12, "shaft_angle": 90, **keys}}


@pytest.fixture(scope="module")
def built():
    return passing(crossed(shift=[0.4, 0.1], backlash=0.12), COARSE)


def test_unshifted_gears_have_the_handbook_figures():
    result = gearcad.solve(crossed(teeth=[20, 20]))
    (mesh,), (pinion, wheel) = result["meshes"], result["gears"]
    assert (pinion["helix_angle"], wheel["helix_angle"], mesh["shaft_angle"]) == (45, 45, 90)
    assert mesh["center_distance"] == pytest.approx(40 * math.sqrt(2))
    transverse = math.acos(pinion["base_diameter"] / pinion["reference_diameter"])
    assert math.degrees(transverse) == pytest.approx(27.24, abs=0.005)


def test_shifted_gears_cross_at_the_published_angle():
    case = json.loads((Path(__file__).parents[1] / "cases/crossed_bosl2_shifted.json").read_text())
    given = case["inputs"]
    keys = {"teeth": given["teeth"], "module": given["normal_module_mm"]}
    design = crossed(**keys, shift=given["profile_shift"], helix_angle=given["helix_angle_deg"])
    with pytest.raises(gearcad.InputError, match="contradicts shaft_angle = 55"):
        gearcad.solve({"pair": design["pair"] | {"shaft_angle": 55}})
    # The source approximates by virtual spur gears, so its last digit may be off by one.
    keys = {"shaft_angle": case["expected"]["Sigma"], "helix_angle": 25}
    result = gearcad.solve({"pair": design["pair"] | keys})
    assert result["gears"][1]["helix_angle"] == pytest.approx(30, abs=0.1)


def test_a_small_shaft_angle_tends_to_the_parallel_pair():
    keys = {"helix_angle": 20, "shift": [0.4, 0.2]}
    nearly, parallel = (gearcad.solve(crossed(**keys, shaft_angle=a)) for a in (1e-5, 0))
    distances = [result["meshes"][0]["center_distance"] for result in (nearly, parallel)]
    assert distances[0] == pytest.approx(distances[1], abs=1e-5)


def test_a_center_distance_gives_back_the_shifts(built):
    distance = built[0]["meshes"][0]["center_distance"]
    wheel = gearcad.solve(crossed(center_distance=distance, shift=[0.4, "auto"]))["gears"][1]
    assert wheel["shift"] == pytest.approx(0.1)


def test_an_open_shift_avoids_undercut():
    result = gearcad.solve(crossed(shaft_angle=20))
    assert result["gears"][0]["shift"] > 0.2
    assert not result["warnings"]


@pytest.mark.parametrize(("helix", "angle"), [(50, 90), (-50, 90), (35, 15)])
def test_the_force_has_the_torques_of_the_handbook_efficiency(helix, angle):
    pair = crossed_pair(PairSpec((20, 40), 2, (20, 20), helix_angle=helix), Crossing(angle))
    rho = math.atan(FRICTION / math.cos(math.radians(20)))
    first, second = math.radians(abs(helix)), math.radians(angle - abs(helix))
    handbook = math.cos(first) * math.cos(second + rho) / (math.cos(second) * math.cos(first - rho))
    assert pair.efficiency == pytest.approx(handbook)
    force, axis = pair.force(10, 1), (0, math.sin(pair.crossing), math.cos(pair.crossing))
    arms = pair.working_radii[0], -pair.working_radii[1]
    pinion, wheel = (np.cross((arm / 1000, 0, 0), force) for arm in arms)
    assert (pinion[2], -wheel @ axis) == pytest.approx((10, 20 * handbook))


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        (crossed(helix_angle=20), "leaves the wheel 70 degrees"),
        (crossed(helix_angle=[45, -45]), "one hand have the same sign"),
        (crossed(center_distance=10), "suits no shifts"),
        (crossed(center_distance=43, shift=0), "contradicts shift"),
        (crossed(thickness_allowance=0.1), "collide"),
        (crossed(dedendum=0.9), "give wheel a dedendum of"),
        (crossed(crowning=0.01), "touch at a point"),
        (crossed(internal=[False, True]), "parallel axis"),
        (crossed(shaft_angle=0, helix_angle=[45, 45]), "need a shaft_angle"),
        (crossed() | {"optimize": {"goal": "size", "ratio": 2}}, "is not rated"),
        (crossed() | {"rating": {"life": 100}}, "is not rated"),
    ],
)
def test_refusals_name_their_cause(design, cause):
    with pytest.raises(gearcad.GearError, match=cause):
        gearcad.solve(design)


def test_a_load_is_not_rated_and_the_result_says_so():
    result = gearcad.solve(crossed() | {"load": {"power": 0.2, "speed": 1000}})
    assert "rating" not in result["meshes"][0]
    assert any("not rated" in warning for warning in result["warnings"])
    pitch_line = math.pi * 24 * math.sqrt(2) / 60
    assert result["meshes"][0]["sliding_speed"] == pytest.approx(pitch_line * math.sqrt(2))


def test_finite_elements_are_refused(built):
    with pytest.raises(gearcad.InputError, match="crossed axes"):
        _require_modelled(design_of(built[0]).modelled, "pinion")


def test_a_saved_result_keeps_its_axes(built):
    machine = design_of(built[0]).modelled
    assert machine.frame(1).z_axis == pytest.approx((0, 1, 0))
    damaged = json.loads(built[0].to_json())
    damaged["assembly"]["axes"][1]["frame"]["z_axis"] = [0, 2, 0]
    with pytest.raises(gearcad.InputError, match=r"assembly\.axes\.1\.frame"):
        design_of(damaged)


def test_the_meshes_roll_with_the_stated_backlash(built):
    result, _, checks = built
    assert measured(checks, "backlash") == pytest.approx([0.12], abs=0.005)
    patterns = [np.array(check["contact"]) for check in checks if "contact" in check]
    assert len(patterns) == 2
    # Each path of contact runs across the face, from the wheel's tip down below its pitch circle.
    wheel = result["gears"][1]
    for z, radius in (pattern.T for pattern in patterns):
        assert radius.max() == pytest.approx(wheel["tip_diameter"] / 2, abs=0.1)
        assert radius.min() < wheel["reference_diameter"] / 2 - 0.5
        assert 0 < z.min() < 6 < z.max() < 12
    leans = sorted(np.corrcoef(*pattern.T)[0, 1] for pattern in patterns)
    assert leans[0] < -0.8 < 0.8 < leans[1]


def test_a_left_handed_pair_with_a_printing_clearance_rolls():
    design = crossed(shaft_angle=30, helix_angle=-30, teeth=[21, 14], tooth_clearance=0.05)
    checks = passing(design, COARSE)[2]
    cleared = 0.08 + 4 * 0.05 / math.cos(math.radians(20))
    assert measured(checks, "backlash") == pytest.approx([cleared], abs=0.005)


def test_a_face_width_that_the_stl_file_rounds_up_rolls():
    keys = {"teeth": [11, 45], "module": 1.42, "face_width": 6.4, "pressure_angle": 25}
    assert measured(passing(crossed(**keys, helix_angle=51.5))[2], "overlap while rolling") == [0]


def rolled(result, meshes):
    return {name for subject, name in failed(mesh_checks(result, meshes)) if " and " in subject}


def test_a_wheel_of_the_wrong_hand_fails_the_rolling(built):
    result, meshes, _ = built
    mirrored = meshes["wheel"].copy().apply_transform(np.diag([1, -1, 1, 1]))
    assert "overlap while rolling" in rolled(result, meshes | {"wheel": mirrored})


def test_flanks_that_are_not_conjugate_fail_on_their_gap_alone(built):
    """The pinion is cut at another pressure angle, and thin enough never to touch."""
    result, meshes, _ = built
    keys = {"shift": [0.4, 0.1], "backlash": 0.4, "pressure_angle": 21.5}
    names = rolled(result, meshes | {"pinion": modelled(crossed(**keys), COARSE)[2]["pinion"]})
    assert "overlap while rolling" not in names
    assert "change of gap ahead of wheel turning clockwise" in names
