"""The one solve of speeds and torques, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest

import gearcad
from designs import design_of
from gearengine.machine.frame import Frame
from gearengine.machine.loads import Load, load_cases
from gearengine.machine.model import Joint, Member
from workshop import planetary_set, rack_drive, two_speed_box

LOAD = Load(12.0, 900.0)
SUN, RING, CARRIER, PLANET = range(4)


def test_each_position_of_a_gearbox_has_the_ratio_of_its_pair():
    slow, fast = load_cases(two_speed_box(), [LOAD, LOAD])
    assert (slow.speeds, fast.speeds) == ((900, -900 * 22 / 50), (900, -900 * 30 / 42))
    assert (slow.meshes, fast.meshes) == ({0: LOAD}, {1: LOAD})
    assert slow.output_torque == pytest.approx(12 * 50 / 22)


def test_a_held_ring_gives_williss_speeds_and_equal_shares():
    (case,) = load_cases(planetary_set(), [LOAD])
    carrier = 900 / (1 + 66 / 18)
    planet = -(900 - carrier) * 18 / 24
    assert case.speeds[:4] == pytest.approx((900, 0, carrier, planet))
    assert case.spins[PLANET] == pytest.approx(planet + carrier)
    assert (case.meshes[0].torque, case.meshes[0].speed) == pytest.approx((4, 900 - carrier))
    assert (case.meshes[1].torque, case.meshes[1].speed) == pytest.approx((4 * 24 / 18, -planet))
    assert case.output_torque == pytest.approx(12 * (1 + 66 / 18))


def test_the_same_set_with_its_carrier_held_reverses():
    held = planetary_set()
    members = (Member(), Member(), Member(joint=Joint.HELD), *held.members[PLANET:])
    (case,) = load_cases(replace(held, members=members, output=RING), [LOAD])
    assert case.speeds[:4] == pytest.approx((900, -900 * 18 / 66, 0, -900 * 18 / 24))
    assert case.output_torque == pytest.approx(12 * 66 / 18)


def test_a_rack_travels_one_reference_circle_for_each_turn():
    (case,) = load_cases(rack_drive(), [LOAD])
    assert case.speeds[1] == pytest.approx(900 * math.pi * 36 / math.cos(math.radians(15)))


def test_speeds_do_not_depend_on_how_the_machine_stands():
    upright, tilt = planetary_set(), Frame((5, 6, 7), (0, 0.6, 0.8), (1, 0, 0))
    members = [m if m.parent else replace(m, frame=tilt @ m.frame) for m in upright.members]
    tilted = replace(upright, members=tuple(members))
    assert load_cases(tilted, [LOAD]) == load_cases(upright, [LOAD])
    pose, before = (m.pose("planet-2", m.shown_position).matrix for m in (tilted, upright))
    assert pose == pytest.approx(tilt.matrix @ before)
    assert np.linalg.det(pose) == pytest.approx(1)


def test_a_saved_gearbox_has_the_loads_of_its_design_file():
    box = {"input_speed": 1000, "belt": 0.5, "stages": [[[20, 40], [30, 30]]]}
    design = design_of(gearcad.solve({"gearbox": box, "load": {"power": 3, "base_speed": 400}}))
    # Below its base speed the output keeps that speed's torque.
    torques = [case.output_torque for case in design.load_cases]
    assert torques == pytest.approx([9549.3 * 3 / 400, 9549.3 * 3 / 500], rel=1e-5)
