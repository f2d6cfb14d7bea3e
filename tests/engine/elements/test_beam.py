"""The beam against the closed forms of any handbook of beam formulas."""

import numpy as np
import pytest

from gearengine.elements.shafts.beam import bend

EI, SPAN, FORCE = 3e9, 400.0, 1500.0


def solve(nodes, supports, forces=(), couples=(), rigidities=EI):
    loads = np.zeros((2, 1, len(nodes)), complex)
    for kind, given in enumerate((forces, couples)):
        for node, value in dict(given).items():
            loads[kind, 0, node] = value
    return bend(np.array(nodes, float), np.ones(len(nodes) - 1) * rigidities, supports, *loads)


def test_a_force_anywhere_between_two_bearings():
    a, b = 110.0, SPAN - 110.0
    force = FORCE * np.exp(0.7j)
    bent = solve([-30, 0, a, SPAN, SPAN + 50], [1, 3], {2: force})
    assert bent.reactions[0] == pytest.approx([-force * b / SPAN, -force * a / SPAN])
    assert bent.deflections[0, 2] == pytest.approx(force * a**2 * b**2 / (3 * EI * SPAN))
    assert bent.slopes[0, 1] == pytest.approx(force * b * (SPAN**2 - b**2) / (6 * EI * SPAN))
    assert bent.slopes[0, 2] == pytest.approx(force * a * b * (b - a) / (3 * EI * SPAN))
    assert np.abs(bent.moments).max() == pytest.approx(FORCE * a * b / SPAN)


def test_a_force_beyond_a_bearing():
    reach = 90.0
    bent = solve([0, SPAN, SPAN + reach], [0, 1], {2: FORCE})
    assert bent.deflections[0, 2] == pytest.approx(FORCE * reach**2 * (SPAN + reach) / (3 * EI))
    assert bent.reactions[0, 0] == pytest.approx(FORCE * reach / SPAN)


def test_thrust_off_the_axis_tilts_the_shaft_as_statics_says():
    couple = 800.0 * 60.0
    bent = solve([0, SPAN / 2, SPAN], [0, 2], couples={1: couple})
    # Thrust along +Z on the +X side turns +Z toward -X, so the upper bearing pushes toward +X.
    assert bent.reactions[0] == pytest.approx([-couple / SPAN, couple / SPAN])
    assert bent.slopes[0, 1] == pytest.approx(-couple * SPAN / (12 * EI))
    assert bent.moments[0, :, ::-1].diagonal() == pytest.approx([-couple / 2, couple / 2])


def test_one_of_two_equal_spans_loaded_in_its_middle():
    bent = solve([0, SPAN / 2, SPAN, 2 * SPAN], [0, 2, 3], {1: FORCE})
    assert bent.reactions[0] == pytest.approx(-FORCE * np.array([13, 22, -3]) / 32)
    assert bent.deflections[0, 1] == pytest.approx(23 * FORCE * SPAN**3 / (1536 * EI))
    assert abs(bent.moments[0, 1, 1]) == pytest.approx(3 * FORCE * SPAN / 32)


def test_a_shaft_twice_as_stiff_in_its_middle_half():
    nodes = SPAN * np.linspace(0, 1, 5)
    bent = solve(nodes, [0, 4], {2: FORCE}, rigidities=EI * np.array([1, 2, 2, 1]))
    assert bent.deflections[0, 2] == pytest.approx(3 * FORCE * SPAN**3 / (256 * EI))
