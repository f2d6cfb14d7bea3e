"""Mesh a sector's section with gmsh, in six-node triangles."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearcad.fea.boundary import BoundaryCurve, least_fillet_radius
from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear

FILLET_SIZE = 0.25
"""An element in the loaded tooth's fillets, as a share of their least radius."""

FILLET_SIZES = (0.03, 0.12)
"""Modules; the range that it is kept in."""

OTHER_FILLETS = 2.5
"""How much larger the elements are in the other fillets."""

TOOTH_SIZE = 0.5
"""Modules; the largest element along the teeth."""

GROWTH = 0.55
"""How much elements grow per mm of distance from where they are finest."""

SIX_NODE_TRIANGLE = 9

GMSH_DEFAULTS = {
    "General.NumThreads": 1,
    "Geometry.OCCScaling": 1,
    "Geometry.Tolerance": 1e-8,
    "Mesh.FirstElementTag": 1,
    "Mesh.FirstNodeTag": 1,
    "Mesh.HighOrderOptimize": 0,
    "Mesh.MeshSizeFactor": 1,
    "Mesh.MeshSizeFromCurvature": 0,
    "Mesh.MeshSizeMax": 1e22,
    "Mesh.MeshSizeMin": 0,
    "Mesh.RandomFactor": 1e-9,
    "Mesh.RandomSeed": 1,
    "Mesh.SaveAll": 0,
    "Mesh.ScalingFactor": 1,
    "Mesh.SecondOrderLinear": 0,
    "Mesh.Smoothing": 1,
    "Mesh.SubdivisionAlgorithm": 0,
}
"""Options that would change the mesh or its file, had a caller set them in a session of its own."""


@dataclass(frozen=True)
class SectionMesh:
    """Nodes as x + iy; triangles as three corners, counter-clockwise, and the middles of the
    sides that follow them; and for each named surface, the middle nodes of its edges."""

    nodes: NDArray[Any]
    triangles: NDArray[Any]
    middles: dict[str, NDArray[Any]]


@contextmanager
def gmsh_model(options: Mapping[str, float]) -> Iterator[Any]:
    """Yield gmsh, silent and with an empty model. A caller's own session is left as it was."""
    try:
        import gmsh
    except ImportError:
        raise InputError("gearcad fea needs gmsh, of the extra `fea`: pip install gmsh") from None
    except OSError as error:
        raise InputError(
            f"gmsh needs a system library that is missing ({error}); on Debian or Ubuntu install "
            "libglu1-mesa libgl1 libgomp1 libxcursor1 libxft2 libxinerama1"
        ) from None
    was_running = gmsh.isInitialized()
    if not was_running:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    options = {"General.Terminal": 0, **GMSH_DEFAULTS, **options}
    before, current = {key: gmsh.option.getNumber(key) for key in options}, gmsh.model.getCurrent()
    try:
        for key, value in options.items():
            gmsh.option.setNumber(key, value)
        gmsh.model.add("gearcad")
        yield gmsh
    finally:
        if was_running:
            gmsh.model.remove()
            gmsh.model.setCurrent(current)
            for key, value in before.items():
                gmsh.option.setNumber(key, value)
        else:
            gmsh.finalize()


def mesh_section(curves: Sequence[BoundaryCurve], gear: Gear, refine: float) -> SectionMesh:
    """The mesh within the curves. Gears that differ only in size get the same one, scaled."""
    module = float(gear.module)
    options = {
        "Mesh.ElementOrder": 2,
        "Mesh.Algorithm": 6,
        "Mesh.RecombineAll": 0,
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeExtendFromBoundary": 0,
        "Mesh.MinimumCirclePoints": 16,
        "Mesh.MinimumCurvePoints": 2,
        "Mesh.LcIntegrationPrecision": 1e-4,
    }
    with gmsh_model(options) as gmsh:
        tags = _draw(gmsh.model.occ, [curve.points / module for curve in curves])
        named: dict[str, list[int]] = {}
        for tag, curve in zip(tags, curves, strict=True):
            for name in curve.sets:
                named.setdefault(name, []).append(tag)
        fine = float(np.clip(FILLET_SIZE * least_fillet_radius(gear) / module, *FILLET_SIZES))
        sizes = {"TENSION_FILLET": fine, "COMPRESSION_FILLET": fine, "FLANKS": TOOTH_SIZE}
        sizes["FILLETS"] = OTHER_FILLETS * fine
        _set_sizes(gmsh.model.mesh.field, named, sizes, refine)
        gmsh.model.mesh.generate(2)

        numbers, coordinates, _ = gmsh.model.mesh.getNodes()
        points = np.zeros(int(numbers.max()) + 1, complex)
        points[numbers] = module * (coordinates[0::3] + 1j * coordinates[1::3])
        used, triangles = np.unique(
            gmsh.model.mesh.getElementsByType(SIX_NODE_TRIANGLE)[1], return_inverse=True
        )
        middles = {
            name: np.searchsorted(
                used, np.concatenate([gmsh.model.mesh.getElements(1, t)[2][0][2::3] for t in group])
            )
            for name, group in named.items()
        }
    nodes, triangles = points[used], triangles.reshape(-1, 6)
    a, b, c = nodes[triangles[:, :3].T]
    clockwise = (np.conj(b - a) * (c - a)).imag < 0
    triangles[clockwise] = triangles[clockwise][:, [0, 2, 1, 5, 4, 3]]
    return SectionMesh(nodes, triangles, middles)


def _draw(kernel: Any, curves: Sequence[NDArray[Any]]) -> list[int]:
    def point(at: complex) -> int:
        return int(kernel.addPoint(at.real, at.imag, 0))

    joints, tags, helpers = [point(points[0]) for points in curves], [], []
    for points, start, end in zip(curves, joints, joints[1:] + joints[:1], strict=True):
        inner = [point(at) for at in points[1:-1]]
        helpers += inner
        if not inner:
            tags.append(kernel.addLine(start, end))
        elif len(inner) == 1:
            tags.append(kernel.addCircleArc(start, inner[0], end, center=False))
        else:
            tags.append(kernel.addSpline([start, *inner, end]))
    kernel.addPlaneSurface([kernel.addCurveLoop(tags)])
    kernel.remove([(0, tag) for tag in helpers])
    kernel.synchronize()
    return tags


def _set_sizes(
    field: Any, named: Mapping[str, list[int]], sizes: Mapping[str, float], refine: float
) -> None:
    graded = []
    for name, size in sizes.items():
        distance, ramp = field.add("Distance"), field.add("Threshold")
        field.setNumbers(distance, "CurvesList", named[name])
        field.setNumber(distance, "Sampling", 60)
        far = 1e4
        field.setNumber(ramp, "InField", distance)
        field.setNumber(ramp, "DistMin", size / 2)
        field.setNumber(ramp, "DistMax", far)
        field.setNumber(ramp, "SizeMin", size / refine)
        field.setNumber(ramp, "SizeMax", (size + GROWTH * far) / refine)
        graded.append(ramp)
    least = field.add("Min")
    field.setNumbers(least, "FieldsList", graded)
    field.setAsBackgroundMesh(least)
