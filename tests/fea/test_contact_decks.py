"""Decks that are loaded along the lines of contact, and decks of both gears in contact."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from gearcad import InputError
from gearcad.fea.analysis import write_decks
from gearcad.fea.case import read_case
from gearcad.fea.contact import sectors_in_mesh
from gearcad.fea.loading import loaded_sector

LOAD = {"torque": 400, "speed": 1000}
SPUR = {"teeth": [21, 51], "module": 4, "face_width": 24}
HELICAL = SPUR | {"helix_angle": 25}


def test_a_helical_gears_loads_lie_in_the_plane_of_action_on_several_teeth(stored):
    case = read_case(stored({"pair": HELICAL, "load": LOAD}), "wheel", None)
    mesh = loaded_sector(case, 3, 0.5)
    points, forces = mesh.nodes[mesh.loaded], mesh.forces
    assert np.cross(points, forces)[:, 2].sum() == pytest.approx(-400_000 * 51 / 21)
    # Forces that are not parallel would add up to less than their sizes do.
    base = 51 * 4 / 2 / np.hypot(np.cos(np.radians(25)), np.tan(np.radians(20)))
    assert np.hypot(*forces.sum(axis=0)[:2]) == pytest.approx(400_000 * 51 / 21 / base, rel=1e-5)
    assert len(set(case.lines.teeth)) > 1


def test_a_helical_root_stress_agrees_with_iso_6336(stored, ccx):
    found = write_decks(stored({"pair": HELICAL, "load": LOAD}), refine=0.7, solve=True).analysis
    assert found.solution.root_stress == pytest.approx(found.sigma_F0, rel=0.15)


def test_a_sector_that_is_too_small_says_what_it_leaves_out(stored):
    found = write_decks(stored({"pair": HELICAL, "load": LOAD}), teeth=1, refine=0.5).analysis
    assert "teeth outside the sector carry" in found.warnings[0]


@pytest.mark.parametrize("gear", ["pinion", "wheel"])
def test_both_sectors_stand_in_mesh(gear, stored):
    pair = HELICAL | {"face_width": [30, 24], "shift": [0.3, 0.1]}
    case = read_case(stored({"pair": pair, "load": LOAD}), gear, None, 0.2)
    mesh = sectors_in_mesh(case, case.lines, 3, 0.5)
    sets, line = mesh.node_sets, mesh.drive.force[:2] / np.hypot(*mesh.drive.force[:2])
    own, other = (mesh.nodes[sets[f"{of}LOADED_FLANK"]] for of in ("", "MATE_"))
    assert own[:, 2].min() + own[:, 2].max() == pytest.approx(other[:, 2].min() + other[:, 2].max())
    # Where the flanks cross the plane of action, they are no farther apart than their nodes are.
    in_plane = np.abs(np.abs(own[:, :2] @ [line[1], -line[0]]) - mesh.drive.base_radius) < 0.1
    rolls = -own[:, :2] @ line
    low, high = np.quantile(case.lines.rolls, [0.1, 0.9])
    shared = np.isin(own[:, 2].round(6), other[:, 2].round(6))
    touching = own[in_plane & shared & (rolls > low) & (rolls < high)]
    assert len(touching)
    assert KDTree(other).query(touching)[0].max() < 0.7


def test_calculix_solves_the_contact_deck_to_the_stiffness_of_the_slices(stored, ccx):
    folder = stored({"pair": SPUR | {"tip_relief": 0.01}, "load": LOAD})
    found = write_decks(folder, contact=True, refine=0.5, solve=True).analysis
    assert "pinion-contact.inp" in found.sha256
    assert found.solution.reaction_torque == pytest.approx(400, rel=1e-3)
    assert found.by_elements.mesh_stiffness == pytest.approx(
        found.by_slices.mesh_stiffness, rel=0.1
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"position": 0.5}, "no effect without --contact"),
        ({"contact": True, "position": 2}, "from -1 to 1"),
        ({"contact": True, "teeth": 1}, "to hold all teeth that bear"),
        ({"contact": True, "torque": 1e6}, "yield by more than"),
    ],
)
def test_bad_options_are_refused(options, message, stored):
    with pytest.raises(InputError, match=message):
        write_decks(stored({"pair": HELICAL, "load": LOAD}), **options)
