"""A sector's transverse section: its boundary as named curves, and its mesh from gmsh."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction

SAMPLES = 25

SHORTEST_CURVE = 0.004
"""Modules. A shorter curve would give sliver elements, and joins its neighbor."""

FILLET_SIZE = 0.25
"""An element in the loaded tooth's fillets, as a share of their least radius."""

FILLET_SIZES = (0.03, 0.12)
"""Modules; the range that it is kept in."""

OTHER_FILLETS = 2.5
"""How much larger the elements are in the other fillets."""

TOOTH_SIZE = 0.5
"""Modules; the largest element along the teeth."""

CONTACT_SIZE = 0.15
"""Modules; along the flanks that touch another mesh. Hertz's band is about as wide."""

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
class BoundaryCurve:
    """A line of two points, an arc of three, or a spline; points are x + iy. `sets` names the
    surfaces that it is part of."""

    points: NDArray[Any]
    sets: tuple[str, ...]


@dataclass(frozen=True)
class Sector:
    """Some teeth of a gear, down to the radius at which they are held. The middle one is on +X.

    The flanks that face +Y on the `loaded` teeth bear, between the heights `contact`. They have a
    node at any `load_roll`, and fine elements if they are `in_contact` with another mesh. The
    middle tooth's fillets have fine ones, unless the sector `is_mate` of the one that is analyzed.
    """

    name: str
    gear: Gear
    teeth: int
    held_radius: float
    contact: tuple[float, float]
    loaded: range = range(1)
    load_roll: float = math.inf
    in_contact: bool = False
    is_mate: bool = False

    @property
    def numbers(self) -> range:
        """Its teeth, counted counter-clockwise from the middle one."""
        return range(-(self.teeth // 2), self.teeth - self.teeth // 2)


def sector_boundary(sector: Sector) -> list[BoundaryCurve]:
    """The curves, counter-clockwise."""
    side, teeth, numbers = _tooth_side(sector.gear, sector.load_roll), sector.teeth, sector.numbers
    pitch, tip = math.tau / float(sector.gear.teeth), side[-1].points[-1]
    curves = []
    for number in numbers:
        turn = np.exp(1j * pitch * number)
        for curve in side:
            extra = ("COMPRESSION_FILLET",) if number == 0 and "FILLETS" in curve.sets else ()
            curves.append(BoundaryCurve(turn * np.conj(curve.points), curve.sets + extra))
        curves.append(BoundaryCurve(turn * np.array([np.conj(tip), abs(tip), tip]), ("TIPS",)))
        for curve in reversed(side):
            if "FILLETS" in curve.sets:
                extra = ("TENSION_FILLET",) if number == 0 else ()
            else:
                extra = ("LOADED_FLANK",) if number in sector.loaded else ()
            curves.append(BoundaryCurve(turn * curve.points[::-1], curve.sets + extra))

    first, last = curves[0].points[0], curves[-1].points[-1]
    half_pitches = np.arange(2 * teeth, -1, -1) / 2 + numbers[0] - 0.5
    inner = sector.held_radius * np.exp(1j * pitch * half_pitches)
    curves.append(BoundaryCurve(np.array([last, inner[0]]), ("CUT_FACES", "CUT_POSITIVE")))
    curves += [BoundaryCurve(inner[2 * n : 2 * n + 3], ("BORE",)) for n in range(teeth)]
    curves.append(BoundaryCurve(np.array([inner[-1], first]), ("CUT_FACES", "CUT_NEGATIVE")))
    return curves


def least_fillet_radius(gear: Gear) -> float:
    """The fillet's radius of curvature where it leaves the root circle, mm."""
    depth = float(gear.dedendum - gear.generating_shift - gear.root_radius)
    return float(gear.module * (gear.root_radius + depth**2 / (gear.virtual_teeth / 2 + depth)))


def _tooth_side(gear: Gear, load_roll: float) -> list[BoundaryCurve]:
    """The curves from the middle of the gap to the tip. Two of them meet at the load's roll."""
    meeting, shortest = junction(gear), SHORTEST_CURVE * float(gear.module)
    dense = fillet_points(gear, np.linspace(0, meeting.slope, 400))
    lengths = np.r_[0, np.cumsum(np.abs(np.diff(dense)))]
    evenly = np.linspace(0, lengths[-1], SAMPLES)
    fillet = fillet_points(gear, np.interp(evenly, lengths, np.linspace(0, meeting.slope, 400)))
    curves = [BoundaryCurve(fillet, ("FILLETS",))] if lengths[-1] > shortest else []

    # The square of the roll length goes with arc length.
    tip_roll = float(gear.tip_roll)
    if (tip_roll**2 - load_roll**2) / gear.base_diameter < shortest:
        load_roll = tip_roll
    for low, high in ((meeting.roll, load_roll), (load_roll, tip_roll)):
        if high > low:
            rolls = np.sqrt(np.linspace(low**2, high**2, SAMPLES))
            curves.append(BoundaryCurve(flank_points(gear, rolls), ("FLANKS",)))

    foot, half_pitch = curves[0].points[0], math.pi / float(gear.teeth)
    land = abs(foot) * np.exp(1j * np.linspace(half_pitch, np.angle(foot), 3))
    if abs(land[0] - foot) > shortest:
        curves.insert(0, BoundaryCurve(land, ("FILLETS",)))
    else:
        curves[0].points[0] = land[0]
    return curves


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


def mesh_section(sector: Sector, refine: float) -> SectionMesh:
    """The mesh of a sector's section. Gears that differ only in size get the same one, scaled."""
    gear, module, curves = sector.gear, float(sector.gear.module), sector_boundary(sector)
    if not any("TENSION_FILLET" in curve.sets for curve in curves):
        raise InputError(f"{sector.name} has no root fillet, so its root stress has no bound")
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
        sizes = {} if sector.is_mate else {"TENSION_FILLET": fine, "COMPRESSION_FILLET": fine}
        sizes |= {"FLANKS": TOOTH_SIZE, "FILLETS": OTHER_FILLETS * fine}
        if sector.in_contact:
            sizes["LOADED_FLANK"] = CONTACT_SIZE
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
