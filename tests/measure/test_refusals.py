"""What is no gear, is broken or is in another unit gets a message that says so."""

import re

import manifold3d
import numpy as np
import pytest
from typer.testing import CliRunner

from foreign_gears import Foreign, block, extruded, mesh_of, rod, save
from gearcad import InputError
from gearcad.cli import app
from gearcad.measure.api import measure_file

GEAR = Foreign(24, 2, 16)
HALF = Foreign(24, 2, 10, helix_angle=25).solid()
ANGLES = np.arange(480) * 2 * np.pi / 480
NO_GEARS = {
    "cube": (block((0, 0, 0), (20, 20, 20)), "no section of it shows"),
    "nut": (rod(20, 0, 8, sides=6) - rod(10, -1, 9), "no section of it shows"),
    "disc": (rod(50, 0, 8, sides=100), "no section of it shows"),
    "coarse disc": (rod(50, 0, 8, sides=24), "no section of it shows"),
    "ball": (manifold3d.Manifold.sphere(10, 32), "no section of it shows"),
    "cross": (block((-20, -3, 0), (20, 3, 5)) + block((-3, -20, 0), (3, 20, 5)), "no involute"),
    "knurl": (extruded((20 + np.cos(40 * ANGLES)) * np.exp(1j * ANGLES), 5), "no involute"),
    "star": (extruded(np.exp(1j * ANGLES[::20]) * np.tile([20, 15], 12), 5), "no involute"),
    "spline": (GEAR.solid(GEAR.outline(np.array([21.5, 26]) + 1.5j)), "no involute"),
    "ring": (rod(70, 1, 15) - GEAR.solid(), "internal"),
    "bevel": (extruded(GEAR.outline(), 10, top=0.8), "bevel"),
    "herringbone": (HALF + HALF.mirror((0, 0, 1)), "herringbone"),
    "uneven herringbone": (HALF + (HALF ^ rod(70, 0, 1.2)).mirror((0, 0, 1)), "herringbone"),
    "lost tooth": (GEAR.solid() - block((21.6, -3, -1), (30, 3, 17)), "not evenly spaced"),
    "two gears": (GEAR.solid() + GEAR.solid().translate((70, 0, 0)), "several gears"),
}


@pytest.mark.parametrize("name", NO_GEARS)
def test_other_shapes_are_refused(name, tmp_path):
    solid, message = NO_GEARS[name]
    with pytest.raises(InputError, match=message):
        measure_file(save(solid, tmp_path / "shape.stl", seed=1))


@pytest.mark.parametrize("suffix", [".stl", ".3mf", ".step"])
@pytest.mark.parametrize("content", [b"", b"not a shape\n" * 30, bytes(range(256)) * 9])
def test_other_content_is_refused_in_silence(suffix, content, tmp_path, capfd):
    path = tmp_path / f"gear{suffix}"
    path.write_bytes(content)
    with pytest.raises(InputError, match="is broken"):
        measure_file(path)
    assert capfd.readouterr() == ("", "")


def test_numbers_that_would_be_misread_are_refused(tmp_path):
    path = save(GEAR.solid(), tmp_path / "gear.stl", 1, 1, "stl_ascii")
    path.write_bytes(re.sub(rb"\d+\.\d+(?=\s)", rb"\g<0>D+01", path.read_bytes()))
    with pytest.raises(InputError, match="is broken: it holds no readable STL"):
        measure_file(path)


def test_damaged_meshes_are_refused(tmp_path):
    path = save(GEAR.solid(), tmp_path / "gear.stl")
    whole = path.read_bytes()
    path.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="cut short"):
        measure_file(path)
    path.write_bytes(whole[:96] + np.float32("nan").tobytes() + whole[100:])
    with pytest.raises(InputError, match="not usable numbers"):
        measure_file(path)
    mesh = mesh_of(GEAR.solid())
    mesh.update_faces(np.arange(len(mesh.faces)) != 7)
    mesh.export(path)
    with pytest.raises(InputError, match="not watertight, as 3 edges"):
        measure_file(path)


@pytest.mark.parametrize(
    ("module", "unit", "size"),
    [
        (2, "in", 25.4),
        (25.4 / 10, "in", 25.4),
        (25.4 / 6, "in", 25.4),
        (25.4 / 3, "in", 25.4),
        (8, "in", 25.4),
        (2, "m", 1e3),
        (8, "m", 1e3),
    ],
)
def test_other_units_are_noticed_and_can_be_stated(module, unit, size, tmp_path):
    path = save(Foreign(24, module, 16).solid(), tmp_path / "gear.stl", seed=2, scale=1 / size)
    with pytest.raises(InputError, match=f"add --units {unit}[.;]"):
        measure_file(path)
    found = measure_file(path, units=unit)
    assert (found.module, found.face_width) == pytest.approx((module, 16), abs=1e-3)


def test_a_watch_gear_can_be_in_mm(tmp_path):
    path = save(Foreign(24, 0.1, 0.5).solid(), tmp_path / "gear.stl")
    assert measure_file(path, units="mm").module == 0.1
    path = save(Foreign(24, 0.25, 1).solid(), tmp_path / "gear.stl")
    assert "diametral pitch 4" in measure_file(path).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"module": 2, "pressure_angle": 25}, "the module needs 20.00°"),
        ({"module": 1.5}, "must be from 1.887"),
        ({"module": 2, "diametral_pitch": 12}, "not both"),
        ({"module": float("nan")}, "must be a number"),
        ({"pressure_angle": 0}, "must be a number from 5"),
        ({"shift": 3}, "does not fit the tip diameter"),
        ({"units": "feet"}, "must be one of mm"),
    ],
)
def test_options_that_cannot_hold_are_refused(options, message, tmp_path):
    with pytest.raises(InputError, match=message):
        measure_file(save(GEAR.solid(), tmp_path / "gear.stl"), **options)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--center-distance 48", "needs both"),
        ("other.stl", "needs both"),
        ("other.stl --center-distance -1", "center_distance"),
        ("other.stl --center-distance 48 --shift 0", "belongs to one gear"),
        ("other.stl --center-distance 48 --design new.toml", "belongs to one gear"),
    ],
)
def test_a_pair_takes_a_center_distance_and_no_option_of_one_gear(arguments, message):
    with pytest.raises(InputError, match=message):
        CliRunner().invoke(app, f"measure gear.stl {arguments}", catch_exceptions=False)


def test_missing_files_and_other_formats_are_refused(tmp_path):
    (tmp_path / "gear.obj").touch()
    for name, message in (("none.stl", "no file"), ("", "is a folder"), ("gear.obj", "must be an")):
        with pytest.raises(InputError, match=message):
            measure_file(tmp_path / name)
