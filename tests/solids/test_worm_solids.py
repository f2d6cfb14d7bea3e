"""The solids of worms and wheels, against a simulation of the cutting; and faulty meshes."""

import cadquery as cq
import numpy as np
import pytest
from OCP.BRepAdaptor import BRepAdaptor_Surface

import gearcad
from designs import machine_of
from gearcad.solids import worm as family
from gearcad.solids.worm.wheel import wheel_loft
from meshing import failed, measured, mesh_checks, modelled, passing
from worm_cutting import flank, metal_left

WHEELS = {
    "usual": {"starts": 2, "teeth": 30, "module": 3, "worm_diameter": 44},
    "steep": {"starts": 4, "teeth": 30, "worm_diameter": 40, "form": "ZN", "hand": "left"},
    "undercut": {"starts": 1, "teeth": 13, "worm_diameter": 32, "form": "ZA", "shift": -0.2},
    "shifted": {
        "starts": 5,
        "teeth": 31,
        "worm_diameter": 48,
        "shift": 0.8,
        "tooth_clearance": 0.1,
    },
    "30 degrees": {
        "starts": 1,
        "teeth": 60,
        "module": 1.5,
        "worm_diameter": 44,
        "pressure_angle": 30,
    },
}
SMALL = {"starts": 2, "teeth": 19, "module": 2, "worm_diameter": 18, "backlash": 0.15}
COARSE = 0.02


def points_on(faces):
    shares = np.linspace(0, 1, 4).tolist()
    surfaces = [BRepAdaptor_Surface(face.wrapped) for face in faces]
    return np.array([
        surface.Value(u, v * surface.LastVParameter()).Coord()
        for surface in surfaces
        for u in (0.0, 0.1, 0.55, 1.0)
        for v in shares
    ])  # fmt: skip


@pytest.mark.parametrize("name", WHEELS)
def test_the_faces_of_a_wheel_lie_where_the_hob_leaves_them(name):
    result = gearcad.solve({"worm": {"module": 4} | WHEELS[name]})
    wheel = machine_of(result).teeth["wheel"]
    faces = family.solid(wheel).Faces()
    # Each band has, for each tooth: a fillet, a flank, the tip, a flank, a fillet and a root land.
    firsts = range(0, len(faces) - 2, 6 * wheel.teeth)
    points = points_on(faces[first + n] for first in firsts for n in (0, 1, 3, 4, 5))
    assert np.abs(metal_left(result["gears"][1], points)).max() < 0.001


def test_a_wheel_is_modelled_where_its_hob_leaves_the_involute():
    result = gearcad.solve(
        {"worm": SMALL | {"starts": 4, "teeth": 32, "worm_diameter": 16, "shift": -0.5}}
    )
    assert "involute" in result["warnings"][0]
    assert len(wheel_loft(machine_of(result).teeth["wheel"]).bands) == 3


def test_the_simulation_sees_a_flank_that_is_a_hair_off():
    result = gearcad.solve({"worm": WHEELS["usual"]})
    points = points_on(family.solid(machine_of(result).teeth["wheel"]).Faces()[1:2])
    for way in (1, -1):
        left = metal_left(result["gears"][1], points + np.array([0, way * 0.005, 0]))
        assert np.all(way * left > 0.003)


@pytest.mark.parametrize("form", ["ZI", "ZA", "ZN"])
def test_the_flanks_of_a_worm_have_their_form(form):
    keys = {"starts": 4, "teeth": 40, "module": 4, "worm_diameter": 40, "form": form, "length": 70}
    worm = machine_of(gearcad.solve({"worm": keys | {"backlash": 0.2}})).teeth["worm"]
    x, y, z = points_on(family.solid(worm).Faces()[1:4:2]).T
    along = (z - 35 - 8 * np.arctan2(y, x) + 2 * np.pi) % (4 * np.pi) - 2 * np.pi
    widths = np.interp(np.hypot(x, y), *flank(form, 4, 4, 40, 20)) - 0.1
    assert np.abs(along) == pytest.approx(widths, abs=0.0005)


@pytest.fixture(scope="module")
def built():
    return passing({"worm": SMALL}, COARSE)


def test_a_pair_is_measured_and_rolled(built):
    checks = built[2]
    assert measured(checks, "starts") == [2]
    assert measured(checks, "tooth count") == [19]
    assert measured(checks, "hand") == ["right", "right"]
    assert measured(checks, "lead") == pytest.approx([4 * np.pi], abs=0.01)
    assert measured(checks, "backlash") == pytest.approx([0.15], abs=2 * COARSE)


def faults_with(built, **parts):
    return set(failed(mesh_checks(built[0], built[1] | parts)))


def is_overlap(faults):
    return any(name == "overlap while rolling" for _, name in faults)


def test_a_twisted_spur_wheel_fails(built):
    wheel = built[0]["gears"][1]
    keys = {"teeth": 19, "transverse_module": 2, "face_width": wheel["face_width"]}
    design = {"gear": keys | {"helix_angle": wheel["helix_angle"], "addendum": (1 + 4 / 81) ** 0.5}}
    spur = modelled(design, COARSE)[2]["gear"]
    twist = wheel["face_width"] / 2 * np.tan(np.radians(wheel["helix_angle"])) / 19
    xy = (spur.vertices[:, 0] + 1j * spur.vertices[:, 1]) * np.exp(-1j * twist)
    spur.vertices = np.column_stack([xy.real, xy.imag, spur.vertices[:, 2]])
    faults = faults_with(built, wheel=spur)
    assert {("wheel", "rise of the throat"), ("wheel", "outside diameter")} <= faults
    assert not {("wheel", "tooth count"), ("wheel", "hand"), ("wheel", "throat diameter")} & faults
    assert any(name.startswith("missing metal") for _, name in faults)


@pytest.mark.parametrize("part", ["worm", "wheel"])
def test_a_wrong_hand_fails(built, part):
    mirrored = built[1][part].copy().apply_scale([1, -1, 1])
    faults = faults_with(built, **{part: mirrored})
    assert (part, "hand") in faults
    assert is_overlap(faults)


def test_a_left_hand_is_the_mirror_image(built):
    meshes = modelled({"worm": SMALL | {"hand": "left"}}, COARSE)[2]
    assert not faults_with(built, **{n: m.apply_scale([1, -1, 1]) for n, m in meshes.items()})


@pytest.mark.parametrize(
    ("change", "fault"), [({"starts": 3}, "starts"), ({"backlash": 0.3}, "tip thickness")]
)
def test_another_worm_fails(built, change, fault):
    length = {"length": built[0]["gears"][0]["length"]}
    other = modelled({"worm": SMALL | length | change}, COARSE)[2]["worm"]
    assert ("worm", fault) in faults_with(built, worm=other)


def test_a_stretched_worm_or_a_smooth_rod_fails(built):
    worm = built[1]["worm"]
    assert ("worm", "lead") in faults_with(built, worm=worm.copy().apply_scale([1, 1, 1.005]))
    assert ("worm", "starts") in faults_with(built, worm=worm.convex_hull)


@pytest.mark.parametrize(
    "keys",
    [
        {"starts": 3, "module": 1, "worm_diameter": 10, "length": 500},
        {"starts": 1, "length": 24},
        {"starts": 6, "worm_diameter": 30, "length": 6 * np.pi, "hand": "left"},
    ],
)
def test_a_thread_of_any_length_has_the_volume_of_its_section(keys):
    worm = machine_of(gearcad.solve({"worm": SMALL | keys})).teeth["worm"]
    solid, (points, faces) = family.solid(worm), family.triangles(worm, 0.02)
    side = np.concatenate(worm.side(np.linspace(0, 1, 200)))
    widths = np.linspace(0, np.pi * worm.module / 2, 2000)
    radii = np.interp(widths, side.imag[::-1], side.real[::-1])
    volume = np.pi * np.trapezoid(radii**2, widths) / widths[-1] * worm.face_width
    a, b, c = points[faces.T]
    by_triangles = np.sum(np.cross(b - a, c - a)[:, :2] * (a + b + c)[:, :2]) / 12
    assert by_triangles == pytest.approx(volume, rel=0.01)
    (end,) = (face for face in solid.Faces()[-2:] if face.Center().z > 1)
    assert end.Area() * end.Center().z == pytest.approx(volume, rel=1e-4)


def test_both_solids_survive_their_step_files(tmp_path):
    for name, solid in modelled({"worm": SMALL | {"teeth": 12, "length": 14}}, 0.1)[1].items():
        solid.exportStep(str(tmp_path / f"{name}.step"))
        (read,) = cq.importers.importStep(str(tmp_path / f"{name}.step")).solids().vals()
        assert read.isValid()
        assert len(read.Faces()) == len(solid.Faces())
        corners = [[vertex.toTuple() for vertex in shape.Vertices()] for shape in (read, solid)]
        assert np.sort(corners[0], axis=0) == pytest.approx(np.sort(corners[1], axis=0), abs=1e-6)
