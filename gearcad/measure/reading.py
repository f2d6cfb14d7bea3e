"""Read an STL, 3MF or STEP file as triangles in mm."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from numpy.typing import NDArray

from gearcad.spec.table import quote
from gearengine.arrays import Floats
from gearengine.errors import InputError

FORMATS = {".stl": "STL", ".3mf": "3MF", ".step": "STEP", ".stp": "STEP"}
UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4}
UNITS_OF_3MF = {
    "micron": 1e-3,
    "millimeter": 1.0,
    "centimeter": 10.0,
    "inch": 25.4,
    "foot": 304.8,
    "meter": 1000.0,
}

STL_HEADER, STL_TRIANGLE = 84, 50
"""Bytes."""

LARGEST_FILE = 500_000_000
"""Bytes, unpacked: ten million triangles of binary STL."""


@dataclass(frozen=True)
class Triangles:
    """`unit_is_known` is false where mm is only the format's habit or default."""

    vertices: Floats
    faces: NDArray[Any]
    format: str
    unit_is_known: bool


def read_triangles(path: Path, units: str | None) -> Triangles:
    """`units` is what the numbers in an STL or 3MF file mean, whatever the file says."""
    if units is not None and units not in UNITS:
        raise InputError(f"--units {quote(units)}: must be one of {', '.join(UNITS)}")
    if not path.is_file():
        raise InputError(f"{path} is a folder" if path.is_dir() else f"there is no file {path}")
    kind = FORMATS.get(path.suffix.lower())
    if kind is None:
        raise InputError(f"{path} must be an STL, 3MF or STEP file, named {', '.join(FORMATS)}")
    if kind == "STEP" and units:
        raise InputError(f"--units has no effect on {path}: a STEP file states its own unit")
    _require_small(path, path.stat().st_size)
    try:
        with np.errstate(all="ignore"):
            vertices, faces, scale = READERS[kind](path)
    except (InputError, MemoryError, ImportError):
        raise
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except Exception:  # the parsers raise whatever they trip over
        vertices, faces, scale = np.empty((0, 3)), np.empty((0, 3), int), 1.0
    if not len(faces) or faces.min() < 0 or faces.max() >= len(vertices):
        raise InputError(
            f"{path} is broken: it holds no readable {kind} shape; it may be empty, cut short, "
            "or of another format"
        )
    if not np.all(np.abs(vertices) < 1e12):
        raise InputError(f"{path} is broken: some of its coordinates are not usable numbers")
    known = kind == "STEP" or units is not None or scale != 1
    return Triangles(vertices * (UNITS[units] if units else scale), faces, kind, known)


def _require_small(path: Path, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{path} is too large: the limit is {LARGEST_FILE:,} bytes, unpacked")


def _read_stl(path: Path) -> tuple[Floats, NDArray[Any], float]:
    raw = path.read_bytes()
    length = STL_HEADER + STL_TRIANGLE * int.from_bytes(raw[80:STL_HEADER], "little")
    if STL_HEADER < length <= len(raw):
        loaded = trimesh.exchange.stl.load_stl_binary(io.BytesIO(raw[:length]))
    else:  # text, whose name line may be in any encoding
        text = raw if raw.isascii() else raw.decode("ascii", errors="ignore").encode()
        loaded = trimesh.exchange.stl.load_stl_ascii(io.BytesIO(text))
    solids = loaded["geometry"].values() if "geometry" in loaded else [loaded]
    vertices = np.concatenate([solid["vertices"] for solid in solids]).astype(float)
    return vertices, np.arange(len(vertices)).reshape(-1, 3), 1.0


def _read_3mf(path: Path) -> tuple[Floats, NDArray[Any], float]:
    with zipfile.ZipFile(path) as archive:
        _require_small(path, sum(member.file_size for member in archive.infolist()))
    scene = trimesh.load_scene(path, file_type="3mf", process=False)
    unit = next(iter(scene.geometry.values())).units
    mesh = scene.to_mesh()
    return np.array(mesh.vertices), np.array(mesh.faces), UNITS_OF_3MF.get(unit, 1.0)


def _read_step(path: Path) -> tuple[Floats, NDArray[Any], float]:
    from tempfile import TemporaryDirectory

    from gearcad.measure.step import mesh_step

    with TemporaryDirectory(prefix="gearcad-") as temporary:
        meshed = Path(temporary, "meshed.stl")
        center = mesh_step(path, meshed)
        vertices, faces, _ = _read_stl(meshed)
    return vertices + center, faces, 1.0


READERS = {"STL": _read_stl, "3MF": _read_3mf, "STEP": _read_step}
