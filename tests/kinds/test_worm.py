"""Worm drives from their design files: keys, refusals, forces and sizing."""

import math
import re

import numpy as np
import pytest

import gearcad
from clashes import clashes
from designs import design_of
from gearcad.spec.worm import WormTable
from gearcad.spec.worm_rating import WormRatingTable
from gearengine.errors import InfeasibleError, InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.modules import module_series
from gearengine.gears.cylindrical.outline import tooth_side
from gearengine.gears.worm import envelope
from gearengine.gears.worm.mesh import WormMesh
from gearengine.synthesis.worm.design import mesh_forces
from workshop import pages

DRIVE = {"starts": 2, "teeth": 30, "module": 3, "worm_diameter": 30}
LOAD = {"load": {"power": 0.75, "speed": 1450}}
BODY = {"bore": [6, 24], "hub_diameter": [14, 40], "hub_length": 10}


def solved(tables=None, **keys):
    table = {key: value for key, value in (DRIVE | keys).items() if value is not None}
    return gearcad.solve({"worm": table, **(tables or {})})


def rating_of(tables=None, **keys):
    return solved(LOAD | (tables or {}), **keys)["meshes"][0]["rating"]


def broken(result):
    return {(limit["subject"], limit["name"]) for limit in result["limits"] if not limit["met"]}


def sized(load, optimize, tables=None, **keys):
    goal = {"optimize": {"goal": "size", **optimize}, "load": {"speed": 1450, **load}}
    return gearcad.solve({"worm": keys, **goal, **(tables or {})})


CHANGES = {
    "starts": 3,
    "teeth": 31,
    "module": 2.5,
    "worm_diameter": 33,
    "form": "ZN",
    "hand": "left",
    "pressure_angle": 22,
    "shift": 0.2,
    "center_distance": 61,
    "addendum": 0.9,
    "dedendum": 1.3,
    "root_radius": 0.2,
    "length": 60,
    "face_width": 16,
    "outside_diameter": 98,
    "backlash": 0.3,
    "tooth_clearance": 0.1,
    "bore": [7, 25],
    "bore_shape": "hexagon",
    "keyway": [False, True],
    "bore_clearance": 0.1,
    "hub_diameter": [15, 42],
    "hub_length": 12,
    "set_screw": 3,
}
SIZES = {"diametral_pitch": 25.4 / 3, "circular_pitch": 3 * math.pi, "normal_module": 3 / 1.04**0.5}


def test_every_key_changes_the_parts():
    assert {*CHANGES, *SIZES, "bore_flat"} == set(WormTable.model_fields)
    plain = solved(**BODY)
    for key, value in CHANGES.items():
        changed = solved(**BODY | {key: value})
        assert any(changed[part] != plain[part] for part in ("gears", "assembly")), key


@pytest.mark.parametrize("key", SIZES)
def test_the_size_may_be_given_in_other_ways(key):
    assert solved(module=None, **{key: SIZES[key]})["gears"][0]["module"] == pytest.approx(3)


def test_every_key_of_the_rating_changes_it():
    changes = {
        "standard": "agma6034",
        "casting": "sand",
        "oil_type": "pao",
        "application_factor": 2,
        "wear_safety": 2,
        "root_safety": 2,
        "friction": 0.05,
        "static_friction": 0.2,
        "self_locking": True,
        "ambient_temperature": 40,
        "max_oil_temperature": 70,
        "housing_area": 0.3,
        "fan": True,
        "duty_cycle": 0.5,
        "bearing_span": 200,
    }
    assert set(changes) == set(WormRatingTable.model_fields)
    plain = solved(LOAD, teeth=50)["limits"], rating_of(teeth=50)["efficiency_static"]
    for key, value in changes.items():
        result = solved(LOAD | {"rating": {key: value}}, teeth=50)
        assert (result["limits"], result["meshes"][0]["rating"]["efficiency_static"]) != plain, key


def test_a_center_distance_shifts_the_wheel_alone():
    plain, moved = solved()["gears"], solved(center_distance=61.5)["gears"]
    assert moved[1]["shift"] == 0.5
    assert moved[1]["tip_diameter"] == plain[1]["tip_diameter"] + 3
    assert moved[0]["tip_diameter"] == plain[0]["tip_diameter"]


def test_tooth_clearance_is_taken_off_every_flank_and_tip():
    plain, loose = solved(backlash=0), solved(backlash=0, tooth_clearance=[0.05, 0.1])
    normal = loose["meshes"][0]["backlash"] * math.cos(math.radians(20)) * math.cos(math.atan(0.2))
    assert (plain["meshes"][0]["backlash"], normal) == pytest.approx((0, 0.3))
    assert [gear["tip_diameter"] for gear in loose["gears"]] == pytest.approx([35.9, 95.8])


def test_the_mid_plane_of_a_za_wheel_is_an_involute_gear():
    result = solved(form="ZA", shift=0.3)
    wheel, angle = (
        design_of(result).modelled.teeth["wheel"],
        result["gears"][0]["axial_pressure_angle"],
    )
    spur = Gear(30, 3, 10, pressure_angle=angle, shift=0.3, root_radius=0.3)
    shares = np.linspace(0, 1, 400)
    side = np.concatenate([curve(shares) for curve in tooth_side(spur)])
    ours = np.concatenate(envelope.tooth_side(wheel, 0.0, shares[40::40], shares[::57]))
    angles = np.interp(np.abs(ours), np.abs(side), np.angle(side))
    assert -np.angle(ours) == pytest.approx(angles, abs=1e-6)
    assert result["gears"][1]["tip_thickness"] == pytest.approx(
        spur.tip_thickness / 1.04**0.5, abs=1e-4
    )
    # The contact ratio of a gear on a rack.
    alpha = math.radians(angle)
    path = (
        math.sqrt(48.9**2 - (45 * math.cos(alpha)) ** 2)
        - 45 * math.sin(alpha)
        + 2.1 / math.sin(alpha)
    )
    assert result["meshes"][0]["contact_ratio"] == pytest.approx(
        path / (3 * math.pi * math.cos(alpha)), abs=1e-4
    )


@pytest.mark.parametrize(
    ("keys", "limit"),
    [
        ({"teeth": 15}, ("wheel", "shift against undercut")),
        ({"length": 18}, ("worm", "length of the thread")),
        ({"backlash": 1.5}, ("worm", "tip thickness")),
        ({"dedendum": 1.1}, ("wheel", "tip clearance")),
        ({"bore": [12, 0]}, ("worm", "rim over the bore")),
        (
            {"starts": 4, "worm_diameter": 24},
            ("worm", "depth of the involute below the wheel's tips"),
        ),
    ],
)
def test_a_broken_limit_is_named(keys, limit):
    assert limit in broken(solved(**keys))
    assert not solved()["warnings"]


@pytest.mark.parametrize(
    ("keys", "cause", "key"),
    [
        ({"face_width": 50}, "no flank", "face_width"),
        ({"starts": 12, "form": "ZA"}, "above 45 degrees", "worm_diameter"),
        ({"worm_diameter": 9, "starts": 1}, "core", "worm_diameter"),
        ({"pressure_angle": 33}, "comes to a point", "pressure_angle"),
        ({"backlash": 3}, "comes to a point", "backlash"),
        ({"root_radius": 0.6}, "does not fit", "root_radius"),
        ({"length": 3}, "stays in contact", "length"),
        ({"length": 9000}, "500 pitches", "length"),
        ({"outside_diameter": 104, "face_width": 10}, "reaches the faces", "outside_diameter"),
    ],
)
def test_a_refusal_gives_a_value_that_works(keys, cause, key):
    with pytest.raises((InputError, InfeasibleError), match=cause) as refusal:
        solved(**keys)
    value = re.search(r"[\d.]*\d", refusal.value.advice)[0]
    assert solved(**keys | {key: float(value)})["kind"] == "worm"


@pytest.mark.parametrize(
    ("tables", "keys", "words"),
    [
        ({}, {"worm_diameter": None}, "worm.worm_diameter is missing"),
        ({}, {"shift": 0.1, "center_distance": 60}, "not both"),
        ({}, {"center_distance": 70}, "reach from 57 to 63 mm"),
        ({}, {"lead_angle": 5}, "follows from starts"),
        ({}, {"hub_length": 5}, "worm: hub_length has no effect"),
        ({"rating": {"fan": True}}, {}, "no effect without a load"),
        (LOAD, {"starts": 8, "teeth": 20, "worm_diameter": 60}, "ratio of 2.5"),
        ({"load": {**LOAD["load"], "spectrum": [{"share": 100}]}}, {}, "takes no spectrum"),
        (LOAD | {"rating": {"standard": "agma6034", "oil_type": "pao"}}, {}, "mineral oil"),
        (LOAD | {"optimize": {"goal": "size"}}, {}, "nothing to find"),
        (LOAD | {"optimize": {"goal": "size", "ratio": 15}}, {"module": None}, "no effect"),
    ],
)
def test_bad_input_is_named(tables, keys, words):
    with pytest.raises(InputError, match=words):
        solved(tables, **keys)


@pytest.mark.parametrize(
    ("starts", "diameter", "speed", "locks"),
    [(2, 30, 1450, (False, False)), (1, 45, 1450, (True, False)), (1, 60, 5, (True, True))],
)
def test_self_locking_at_rest_and_running(starts, diameter, speed, locks):
    load = {"load": {"torque": 1, "speed": speed}}
    rating = rating_of(load, starts=starts, worm_diameter=diameter)
    assert (rating["self_locking"], rating["self_locking_running"]) == locks
    assert isinstance(rating["self_locking"], bool)
    assert (rating["efficiency_back"] == 0) == locks[1]
    assert (rating["efficiency_static"] < 0.5) == locks[0]


@pytest.mark.parametrize(("hand", "shift"), [("right", 0), ("left", -0.5)])
def test_the_forces_balance_both_torques_and_the_loss(hand, shift):
    design = design_of(solved(LOAD, hand=hand, shift=shift))
    (case,), rating, machine = design.load_cases, design.ratings[0].mesh, design.modelled
    wheel, forces = machine.frame(1), mesh_forces(WormMesh(*machine.teeth.values()), rating)
    for way, one in zip((1, -1), forces, strict=True):
        point, force = one.point, one.force
        on_worm = np.cross(point, force)[2] / 1000
        on_wheel = np.cross(np.subtract(point, wheel.origin), force) @ wheel.z_axis / 1000
        assert on_worm == pytest.approx(way * case.load.torque)
        assert on_wheel * way * case.speeds[1] * math.pi / 30_000 == pytest.approx(rating["P_2"])
    assert rating["T_2"] == pytest.approx(15 * rating["efficiency"] * case.load.torque)
    normal = rating["F_r"] / math.sin(math.radians(20))
    assert rating["mu"] * normal * rating["v_g"] == pytest.approx(1000 * rating["P_loss"])


def test_the_worm_bends_as_a_bar_of_its_root_diameter():
    rating = rating_of({"rating": {"bearing_span": 120}})
    force, inertia = math.hypot(rating["F_t1"], rating["F_r"]), math.pi * 22.5**4 / 64
    assert rating["worm_deflection"] == pytest.approx(force * 120**3 / (48 * 206_000 * inertia))


@pytest.mark.parametrize(
    ("shafts", "bound"), [({}, 0.005 * math.sqrt(25.4 * math.pi * 3)), ({"deflection": 0.01}, 0.03)]
)
def test_shafts_may_bend_as_far_as_agma_allows_unless_stated(shafts, bound):
    limits = solved(LOAD | {"shafts": shafts})["limits"]
    bounds = [3 * limit["bound"] for limit in limits if limit["name"] == "deflection"]
    assert bounds == pytest.approx([bound] * 2, rel=0.01)


def test_the_reserves_are_the_loads_at_which_each_limit_is_reached():
    for reserve in solved(LOAD)["verdict"]["groups"]:
        load = {"power": 0.75 * (1 + reserve["reserve"] / 100), "speed": 1450}
        (limit,) = (x for x in solved({"load": load})["limits"] if x["name"] == reserve["name"])
        assert limit["value"] == pytest.approx(reserve["bound"])


@pytest.mark.parametrize(("ratio", "torque"), [(5, 20), (30, 250), (80, 3000)])
def test_a_sized_drive_keeps_every_limit_and_the_next_module_down_does_not(ratio, torque):
    result = sized({"output_torque": torque}, {"ratio": ratio})
    worm, wheel = result["gears"]
    assert not result["warnings"]
    assert wheel["teeth"] / worm["starts"] == pytest.approx(ratio, rel=0.03)
    assert result["meshes"][0]["rating"]["T_2"] == pytest.approx(torque)
    module = max(size for size in module_series() if size < worm["module"])
    keys = {"starts": worm["starts"], "teeth": wheel["teeth"], "module": module}
    load = {"load": {"output_torque": torque, "speed": 1450}}
    assert broken(solved(load, **keys, worm_diameter=worm["diameter_quotient"] * module))


def test_sizing_keeps_what_is_stated():
    keys = {"center_distance": 100, "starts": 2, "bore": [0, 40], "hand": "left"}
    result = sized({"power": 1.1}, {"ratio": 20, "coprime": True}, **keys)
    worm, wheel = result["gears"]
    assert result["meshes"][0]["center_distance"] == pytest.approx(100)
    assert (worm["starts"], worm["hand"], wheel["teeth"] % 2) == (2, "left", 1)
    assert not result["warnings"]


def test_sizing_can_require_self_locking():
    free, locked = (
        sized({"power": 0.5}, {"ratio": 20}, {"rating": {"self_locking": wanted}}, teeth=teeth)
        for wanted, teeth in ((False, 40), (True, 20))
    )
    assert [r["meshes"][0]["rating"]["self_locking"] for r in (free, locked)] == [False, True]
    assert "brake" in locked["warnings"][-1]


def test_sizing_enlarges_a_worm_whose_shaft_bends_too_far():
    bare, stiff = (sized({"power": 1.5}, {"ratio": 30}, tables) for tables in ({}, {"shafts": {}}))
    assert bare["gears"][0]["root_diameter"] < stiff["gears"][0]["root_diameter"]
    assert not broken(stiff)
    (bent,) = stiff["shafts"][0]["deflections"]
    assert stiff["meshes"][0]["rating"]["worm_deflection"] == bent["deflection"]


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [("hand", "up", "damaged at gears.1.hand"), ("shift", 0.5, "make changes in the design file")],
)
def test_an_edited_result_is_refused(key, value, words):
    result = solved()
    result["gears"][1][key] = value
    with pytest.raises(InputError, match=words):
        gearcad.solve(result)


@pytest.mark.parametrize(
    ("tables", "keys"), [({}, {"face_width": 6}), (LOAD, BODY), (LOAD | {"shafts": {}}, {})]
)
def test_nothing_clashes_on_the_drawings(tables, keys):
    sheets = pages(design_of(solved(tables, **keys)))
    assert not {name: found for name, page in sheets.items() if (found := clashes(page))}
    assert {"R12", "Ø96", "Hob: tip diameter"} <= {t.text for t in sheets["wheel"].sketch.texts}


def test_sizing_names_the_limit_that_no_drive_meets():
    with pytest.raises(InfeasibleError, match="wear safety"):
        sized({"power": 30}, {"ratio": 20}, center_distance=50)
