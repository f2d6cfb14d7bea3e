"""Every key that is accepted changes the shape; and the details are the size that was asked."""

import hashlib
import math

import numpy as np
import pytest

import gearcad
from cutting import distance_from_cut
from designs import machine_of
from gearcad.spec.gear import GearTable
from gearcad.spec.pair import PairTable
from gearcad.spec.planetary import PlanetaryTable
from gearcad.spec.rack import RackPinionTable, RackTable
from meshing import failed, mesh_checks, modelled, passing

# Each key: a value for it, and the other keys that it needs. None takes a key away.
HUB = {"bore": 8, "hub_diameter": 16, "hub_length": 6}
OF_A_PINION = {
    "teeth": (31, {}),
    "face_width": (5, {}),
    "shift": (0.2, {}),
    "addendum": (0.9, {}),
    "tip_relief": (0.02, {}),
    "tip_relief_length": (0.5, {"tip_relief": 0.02}),
    "crowning": (0.02, {}),
    "helix_correction": (0.005, {}),
    "tip_chamfer": (0.1, {}),
    "tip_rounding": (0.1, {}),
    "tooth_clearance": (0.05, {}),
    "bore": (8, {}),
    "bore_shape": ("hexagon", {"bore": 8}),
    "bore_flat": (7, {"bore": 8, "bore_shape": "d"}),
    "keyway": (True, {"bore": 8}),
    "bore_clearance": (0.1, {"bore": 8}),
    "hub_diameter": (18, HUB),
    "hub_length": (7, HUB),
    "set_screw": (3, HUB),
    "web_thickness": (2, {}),
    "web_holes": (3, {"web_thickness": 2}),
}
OF_ALL = {
    "module": (1.1, {}),
    "diametral_pitch": (20, {"module": None, "diametral_pitch": 24}),
    "circular_pitch": (3.5, {"module": None, "circular_pitch": 3}),
    "transverse_module": (1.1, {"module": None, "transverse_module": 1}),
    "face_width": (5, {}),
    "pressure_angle": (22, {}),
    "helix_angle": (10, {}),
}
OF_A_PROFILE = {"dedendum": (1.3, {}), "root_radius": (0.2, {}), "thickness_allowance": (-0.1, {})}
OF_A_GEAR = {
    **OF_A_PINION,
    **OF_ALL,
    **OF_A_PROFILE,
    "rack": ("D", {}),
    "tip_diameter": (31.8, {}),
    "herringbone": (True, {"helix_angle": 10}),
    "groove_width": (1, {"helix_angle": 10, "herringbone": True}),
}


def of_a_ring(teeth):
    ring = {"internal": True, "teeth": teeth}
    return {
        "internal": (True, {"teeth": teeth}),
        "cutter_teeth": (40, ring),
        "outer_diameter": (80, ring),
    }


COMMON = {"module": 1, "face_width": 4}
KINDS = {
    "gear": (GearTable, {"teeth": 30}, OF_A_GEAR | of_a_ring(60)),
    "pair": (
        PairTable,
        {"teeth": 30},
        OF_A_GEAR
        | of_a_ring([20, 60])
        | {
            "center_distance": (30.3, {}),
            "backlash": (0.1, {}),
            "shaft_angle": (60, {"helix_angle": 20}),
            "tip_shortening": (False, {"shift": 0.3}),
        },
    ),
    "rack": (
        RackTable,
        {"teeth": 9},
        OF_ALL
        | OF_A_PROFILE
        | {key: OF_A_PINION[key] for key in ("teeth", "addendum", "tooth_clearance")}
        | {
            "length": (40, {"teeth": None, "length": 30}),
            "height": (9, {}),
            "herringbone": (True, {"helix_angle": 10}),
            "pinion": ({"teeth": 20}, {}),
            "backlash": (0.1, {"pinion": {"teeth": 20}}),
        },
    ),
    "planetary": (
        PlanetaryTable,
        {"teeth": [24, 18, 60]},
        OF_ALL
        | {
            key: OF_A_PINION[key]
            for key in ("tooth_clearance", "bore", "bore_shape", "keyway", "bore_clearance")
        }
        | {
            "teeth": ([24, 21, 66], {}),
            "ratio": (4, {"teeth": None, "ratio": 3.5}),
            "ratio_tolerance": (3, {"teeth": None, "ratio": 3.53}),
            "planets": (4, {}),
            "shift": ([0.2, 0, "auto"], {}),
            "herringbone": (True, {"helix_angle": 10}),
            "center_distance": (21.3, {}),
            "backlash": (0.1, {}),
            "pin_diameter": (5, {}),
            "outer_diameter": (80, {}),
        },
    ),
}


def fingerprint(kind, keys, seen={}):  # noqa: B006
    keys = {key: value for key, value in keys.items() if value is not None}
    if (name := repr((kind, keys))) not in seen:
        meshes = modelled({kind: keys}, 0.04)[2].values()
        seen[name] = hashlib.sha256(
            b"".join(m.vertices.round(5).tobytes() for m in meshes)
        ).digest()
    return seen[name]


@pytest.mark.parametrize("kind", KINDS)
def test_each_accepted_key_changes_the_shape(kind):
    table, base, options = KINDS[kind]
    # A planet's bearings need a load, and test_planet_pins.py shows that they are modelled.
    assert set(options) == set(table.model_fields) - {"bearings"}
    for key, (value, needs) in options.items():
        before = COMMON | base | needs
        assert fingerprint(kind, before) != fingerprint(kind, before | {key: value}), key


def test_each_key_of_a_racks_pinion_changes_the_shape():
    assert set(OF_A_PINION) == set(RackPinionTable.model_fields)
    for key, (value, needs) in OF_A_PINION.items():
        before, after = (
            fingerprint("rack", COMMON | {"teeth": 9, "pinion": {"teeth": 30} | needs | change})
            for change in ({}, {key: value})
        )
        assert before != after, key


GEAR = {"teeth": 24, "module": 3, "face_width": 20}


def taken_off(keys, choose):
    """How far some vertices of a gear's mesh lie inside the plain, simulated tooth."""
    plain = machine_of(gearcad.solve({"gear": GEAR})).gears["gear"]
    vertices = passing({"gear": GEAR | keys})[1]["gear"].vertices
    points = vertices[np.abs(np.arctan2(vertices[:, 1], vertices[:, 0])) < math.pi / 24]
    points = points[choose(np.hypot(*points.T[:2]), points[:, 2])]
    assert len(points) > 3
    return points, distance_from_cut(plain, points)


def test_tip_relief_grows_evenly_with_roll_length():
    points, depth = taken_off(
        {"tip_relief": 0.04, "tip_relief_length": 4}, lambda r, z: (r > 35) & (r < 38.999)
    )
    base = 36 * math.cos(math.radians(20))
    from_tip = math.sqrt(39**2 - base**2) - np.sqrt(np.sum(points[:, :2] ** 2, axis=1) - base**2)
    assert depth == pytest.approx(0.04 * np.maximum(1 - from_tip / 4, 0), abs=2e-4)
    assert depth.max() > 0.025


def test_crowning_is_a_parabola_across_the_face():
    points, depth = taken_off({"crowning": 0.03}, lambda r, z: (r > 35) & (r < 37))
    assert depth == pytest.approx(0.03 * (points[:, 2] / 10 - 1) ** 2, abs=2e-4)


def test_tooth_clearance_is_taken_off_flanks_and_tips():
    assert taken_off({"tooth_clearance": 0.1}, lambda r, z: (r > 35) & (r < 38))[
        1
    ] == pytest.approx(0.1, abs=2e-4)
    assert gearcad.Gear(**GEAR, tooth_clearance=0.1)["tip_diameter"] == pytest.approx(77.8)


def test_a_tip_chamfer_narrows_the_land_and_a_rounding_is_an_arc_of_its_radius():
    def tip(**keys):
        return gearcad.Gear(**GEAR, **keys).workplane().faces(tag="tips").val()

    assert tip().Area() - tip(tip_chamfer=0.4).Area() == pytest.approx(2 * 0.4 * 20)
    vertices = modelled({"gear": GEAR | {"tip_rounding": 0.6}}, 0.0005)[2]["gear"].vertices
    x, y, z = vertices.T
    land = tip(tip_rounding=0.6).Area() / 20 / 39 / 2
    center = 38.4 * np.exp(1j * land)
    arc = (x + 1j * y)[(z == 0) & (np.hypot(x, y) > 38.75) & (y > 39 * land) & (y < 3) & (x > 0)]
    assert len(arc) > 5
    assert np.abs(arc - center) == pytest.approx(0.6, abs=1e-4)


@pytest.mark.parametrize("keys", [{"tip_relief": 0.03}, {"crowning": 0.03}], ids=str)
def test_a_missing_detail_is_caught(keys):
    result = modelled({"gear": GEAR | keys})[0]
    assert failed(mesh_checks(result, modelled({"gear": GEAR})[2]))


@pytest.mark.parametrize(
    ("keys", "removed"),
    [
        ({"bore": 16, "bore_shape": "hexagon"}, 20 * 16**2 * math.sqrt(3) / 2),
        ({"bore": 16, "bore_clearance": 0.2}, 20 * math.pi * 8.2**2),
        (
            {"bore": 16, "bore_shape": "d", "bore_flat": 12},
            20 * (math.pi * 64 * 2 / 3 + 4 * math.sqrt(48)),
        ),
        (
            {"bore": 16, "bore_shape": "spline"},  # 6 x 16 x 20, ribs 4 wide
            20
            * (
                math.pi * 64
                + 6
                * sum(
                    s * (2 * math.sqrt(r**2 - 4) + r**2 * math.asin(2 / r))
                    for s, r in ((1, 10), (-1, 8))
                )
            ),
        ),
        ({"bore": 10, "hub_diameter": 20, "hub_length": 8}, math.pi * (25 * 28 - 100 * 8)),
        (
            {"bore": 10, "web_thickness": 6, "web_holes": 4},  # hub 16, rim from 43.5, holes 8.9
            math.pi * (25 * 20 + (21.75**2 - 64) * 14 + 4 * 4.45**2 * 6),
        ),
    ],
    ids=lambda value: str(value) if isinstance(value, dict) else "",
)
def test_bodies_have_their_closed_form_volume(keys, removed):
    mesh = passing({"gear": GEAR | keys})[1]["gear"]
    full, cut = (gearcad.Gear(**GEAR, **more).solid().Volume(1e-9) for more in ({}, keys))
    assert full - cut == pytest.approx(removed, rel=1e-6)
    assert mesh.volume == pytest.approx(cut, abs=0.005 * mesh.area)
