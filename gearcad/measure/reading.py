"""Read an STL, 3MF or STEP file as triangles in mm."""

import locale
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pyvista_stl
from numpy.typing import NDArray

from gearcad.publishing.disk import scratch_folder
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

VERTEX_LINE = re.compile(rb"[\r\n][ \t]*vertex\s([^\r\n]*)(?=[\r\n])", re.IGNORECASE)
SAMPLE = 20_000
"""Bytes at the start of an STL file from which its way of writing numbers is judged."""

LARGEST_FILE = 500_000_000
"""Bytes, unpacked: ten million triangles of binary STL."""

Read: TypeAlias = tuple[Floats, NDArray[Any], float]
"""Vertices, faces, and the mm that one of the file's units is."""


@dataclass(frozen=True)
class FileMesh:
    """`unit_is_known` is false where mm is only the format's habit or default."""

    vertices: Floats
    faces: NDArray[Any]
    format: str
    unit_is_known: bool


def read_triangles(path: Path, units: str | None) -> FileMesh:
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
    return FileMesh(vertices * (UNITS[units] if units else scale), faces, kind, known)


def _require_small(path: Path, size: int) -> None:
    if size > LARGEST_FILE:
        raise InputError(f"{path} is too large: the limit is {LARGEST_FILE:,} bytes, unpacked")


def _binary_length(start: bytes) -> int:
    """The size that a file which starts so has, if it is a binary STL file."""
    return STL_HEADER + STL_TRIANGLE * int.from_bytes(start[80:STL_HEADER], "little")


def _read_stl(path: Path) -> Read:
    with path.open("rb") as file:
        start = file.read(SAMPLE)
    length = _binary_length(start)
    if STL_HEADER < length < path.stat().st_size:  # binary, with more bytes after the triangles
        return _read_stl_bytes(path.read_bytes()[:length])
    if length != path.stat().st_size:
        # The parser reads a number as far as it can, and would take 1,5 for 1.
        numbers = b" ".join(VERTEX_LINE.findall(start))
        if re.search(rb"\d,\d", numbers):
            return _read_stl_bytes(path.read_bytes().replace(b",", b"."))
        if not np.isfinite(np.array(numbers.split(), float)).all():
            raise ValueError("a coordinate is no number")
    try:
        vertices, faces = pyvista_stl.read(path)
    except Exception:
        if str(path).isascii():
            raise
        return _read_stl_slowly(path)
    return vertices.astype(float), faces.astype(np.int64), 1.0


def _read_stl_slowly(path: Path) -> Read:
    """On Windows the fast parser opens only ASCII paths, which even a temporary one may not be."""
    content = path.read_bytes()
    if len(content) == _binary_length(content):
        rows = np.frombuffer(content, np.uint8, offset=STL_HEADER).reshape(-1, STL_TRIANGLE)
        numbers = rows[:, 12:48].copy().view("<f4").astype(float)  # after the normal
    else:
        numbers = np.array(b" ".join(VERTEX_LINE.findall(content)).split(), float)
    return numbers.reshape(-1, 3), np.arange(numbers.size // 3).reshape(-1, 3), 1.0


def _read_stl_bytes(content: bytes) -> Read:
    with _temporary_stl() as stl:
        stl.write_bytes(content)
        return _read_stl(stl)


def _read_3mf(path: Path) -> Read:
    with zipfile.ZipFile(path) as archive:
        _require_small(path, sum(member.file_size for member in archive.infolist()))
    try:
        return _read_3mf_quickly(path)
    except Exception:  # lib3mf is not built for every processor, and is strict about the standard
        import trimesh

    scene = trimesh.load_scene(path, file_type="3mf", process=False)
    unit = next(iter(scene.geometry.values())).units
    mesh = scene.to_mesh()
    return np.array(mesh.vertices), np.array(mesh.faces), UNITS_OF_3MF.get(unit, 1.0)


def _read_3mf_quickly(path: Path) -> Read:
    import lib3mf

    model = lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(str(path))
    # Its STL writer places every item, and is much faster than fetching the triangles.
    with _temporary_stl() as stl:
        before = locale.setlocale(locale.LC_ALL)
        try:
            model.QueryWriter("stl").WriteToFile(str(stl))
        finally:  # the writer sets the whole process's locale to C
            locale.setlocale(locale.LC_ALL, before)
        vertices, faces, _ = _read_stl(stl)
    return vertices, faces, UNITS_OF_3MF[lib3mf.ModelUnit(model.GetUnit()).name.lower()]


def _read_step(path: Path) -> Read:
    from gearcad.measure.step import mesh_step

    with _temporary_stl() as stl:
        center = mesh_step(path, stl)
        vertices, faces, _ = _read_stl(stl)
    return vertices + center, faces, 1.0


@contextmanager
def _temporary_stl() -> Iterator[Path]:
    with scratch_folder() as folder:
        yield folder / "triangles.stl"


READERS = {"STL": _read_stl, "3MF": _read_3mf, "STEP": _read_step}
