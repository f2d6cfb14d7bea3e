"""Read the STEP files back, and set their solids against the meshes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp
from OCP.Geom import Geom_BSplineSurface
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_FACE, TopAbs_VERTEX
from OCP.TopExp import TopExp
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape
from scipy.spatial import KDTree

from gearcad.checks import allowances
from gearcad.checks.claims import Claims
from gearcad.checks.polyhedron import Floats, Polyhedron, transformed
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.kernel import step_settings

VOLUME_PRECISION = 1e-5
"""Relative; the kernel's default rule is too coarse for a face that winds."""

REPAIRS = (
    "FreeShell",
    "FreeFace",
    "FreeWire",
    "Solid",
    "SameParameter",
    "VertexPosition",
    "VertexTolerance",
)
"""What the kernel's reader mends by default, at three times the cost of reading."""


@dataclass(frozen=True)
class StepFile:
    """What a file holds: each solid's corners, shape (n, 3); and more of a part's only solid."""

    corners: list[Floats]
    valid: bool = False
    volume: float = 0.0


def read_part(path: Path) -> StepFile | None:
    """None if the file is missing or unreadable."""
    # A face with a seam, such as a drilled hole, needs the repairs that every importer makes.
    for repaired in (False, True):
        solids = _read_solids(path, repaired=repaired)
        if solids is None or len(solids) != 1:
            return None if solids is None else StepFile(list(map(_corners, solids)))
        (solid,) = solids
        if valid := bool(solid.isValid()):
            break
    return StepFile([_corners(solid)], valid, _volume(solid))


def read_assembly(path: Path) -> StepFile | None:
    solids = _read_solids(path, repaired=False)
    return None if solids is None else StepFile(list(map(_corners, solids)))


def read_lone_part(part: Path, assembly: Path) -> tuple[StepFile | None, StepFile | None]:
    """A part, and an assembly of it alone and unmoved. If that holds its file, one reading does."""
    entities, ending, _ = part.read_bytes().rpartition(b"ENDSEC;")
    if ending and assembly.read_bytes().startswith(entities):
        return (both := read_part(assembly)), both
    return read_part(part), read_assembly(assembly)


def check_part_step(
    step: StepFile | None, subject: Subject, body: Polyhedron, tolerance: float
) -> list[Check]:
    checks = [_count(subject, 1, step)]
    if step is None or len(step.corners) != 1:
        return checks
    # The two can differ by a skin of one tolerance over the whole surface, and no more.
    skin = tolerance * body.manifold.surface_area()
    # Any mesher keeps a solid's corners as vertices, so each must be found among them.
    gap = float(_vertices(body).query(step.corners[0])[0].max())
    return [
        *checks,
        verdict("valid STEP solid", subject, True, step.valid, step.valid),
        compare("mesh volume", subject, step.volume, body.manifold.volume(), skin, "mm3"),
        compare("STEP corners off the mesh", subject, 0.0, gap, allowances.RADIUS * tolerance),
    ]


def check_assembly_step(
    step: StepFile | None, claims: Claims, bodies: Mapping[str, Polyhedron]
) -> list[Check]:
    """The file holds one solid per placement, each where the checks had that part."""
    checks = [_count(Subject("assembly"), len(claims.placements), step)]
    if step is None or not step.corners:
        return checks
    trees, tolerance = {name: _vertices(body) for name, body in bodies.items()}, claims.tolerance
    firsts = np.array([corners[0] for corners in step.corners])
    for placed in (placement for placement in claims.placements if placement.part in bodies):
        back, tree = np.linalg.inv(placed.poses[claims.shown]), trees[placed.part]
        # One corner each picks out the likely solids; all their corners then judge them.
        first_gaps = tree.query(transformed(back, firsts))[0]
        likely = np.flatnonzero(first_gaps <= first_gaps.min() + tolerance)
        gap = min(float(tree.query(transformed(back, step.corners[i]))[0].max()) for i in likely)
        subject = Subject(placed.name, (placed.name,))
        checks.append(
            compare("distance from its place in assembly.step", subject, 0.0, gap, tolerance)
        )
    return checks


@step_settings()
def _read_solids(path: Path, *, repaired: bool) -> list[cq.Solid] | None:
    reader = STEPControl_Reader()
    if not path.is_file() or reader.ReadFile(str(path)) != IFSelect_RetDone:
        return None
    if not repaired:
        settings = Resource_DataMapOfAsciiStringAsciiString()
        for repair in REPAIRS:
            settings.Bind(*map(TCollection_AsciiString, (f"FixShape.Fix{repair}Mode", "0")))
        reader.SetShapeFixParameters(settings)
    return cq.Shape.cast(reader.OneShape()).Solids() if reader.TransferRoots() else []


def _count(subject: Subject, expected: int, step: StepFile | None) -> Check:
    name = "solids in the STEP file"
    if step is None:
        return verdict(name, subject, expected, "the file is missing or unreadable", False)
    return compare(name, subject, expected, len(step.corners), 0, unit="")


def _members(solid: cq.Solid, kind: Any) -> Iterator[Any]:
    """Each vertex or face once, without the cost of CadQuery's wrappers."""
    members = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(solid.wrapped, kind, members)
    return map(members.FindKey, range(1, members.Extent() + 1))


def _corners(solid: cq.Solid) -> Floats:
    vertices = map(TopoDS.Vertex, _members(solid, TopAbs_VERTEX))
    return np.array([BRep_Tool.Pnt_s(vertex).Coord() for vertex in vertices])


def _volume(solid: cq.Solid) -> float:
    surfaces = (BRep_Tool.Surface_s(TopoDS.Face(face)) for face in _members(solid, TopAbs_FACE))
    winds = any(isinstance(s, Geom_BSplineSurface) and s.VDegree() > 1 for s in surfaces)
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, *[VOLUME_PRECISION] * winds)
    return float(properties.Mass())


def _vertices(body: Polyhedron) -> KDTree:
    return KDTree(body.vertices, balanced_tree=False)
