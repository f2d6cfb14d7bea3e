"""Relief, crowning and helix correction are in the solids, and are measured there."""

import math

import numpy as np
import pytest

import gearcad
from meshing import failed, measured, mesh_checks, modelled, passing

SMALL = {"tip_relief": 0.006, "crowning": 0.003, "helix_correction": -0.004}
PAIR = {"teeth": [14, 30], "module": 2, "face_width": 10}


@pytest.mark.parametrize(
    "changes",
    [{"helix_angle": 20}, {"teeth": [18, 40], "internal": [False, True]}],
    ids=["helical", "internal"],
)
def test_amounts_below_the_tolerance_are_measured(changes):
    checks = passing({"pair": PAIR | SMALL | changes})[2]
    for key, amount in SMALL.items():
        assert measured(checks, key.replace("_", " ")) == pytest.approx([amount] * 2, abs=2e-4)


def test_a_correction_thins_the_far_end_and_takes_backlash_at_the_near_one():
    result, meshes, _ = passing({"pair": PAIR | {"helix_correction": [0.04, 0], "backlash": 0.1}})
    x, y, z = meshes["pinion"].vertices.T
    tip = (np.hypot(x, y) > 15.999) & (x > 15.9)
    near, far = (np.ptp(np.arctan2(y, x)[tip & (z == end)]) for end in (0, 10))
    cosine = math.cos(math.radians(20))
    assert (near - far) * 14 * cosine == pytest.approx(2 * 0.04, abs=1e-4)
    assert result["meshes"][0]["backlash"] == pytest.approx(0.1 - 0.04 / cosine)


def test_each_missing_amount_fails_its_own_check():
    gear = {"teeth": 18, "module": 2, "face_width": 10}
    result = modelled({"gear": gear | SMALL})[0]
    halved = modelled({"gear": gear | {key: amount / 2 for key, amount in SMALL.items()}})[2]
    names = {("gear", key.replace("_", " ")) for key in SMALL}
    assert set(failed(mesh_checks(result, halved))) == names


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"helix_angle": 25, "herringbone": True}, gearcad.InputError, "takes no helix_correction"),
        ({"backlash": 0}, gearcad.InfeasibleError, "collide: the backlash is -0.02"),
    ],
)
def test_a_correction_that_cannot_work_is_refused(changes, error, message):
    with pytest.raises(error, match=message):
        gearcad.solve({"pair": PAIR | {"helix_correction": 0.01} | changes})
