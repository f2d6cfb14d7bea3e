"""Read the STEP files back, and set their solids against the claims and the meshes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp
from OCP.Geom import Geom_BSplineSurface
from OCP.gp import gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS
from OCP.TopTools import TopTools_IndexedMapOfShape

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart, Claims
from gearcad.checks.faces import face_departures
from gearcad.checks.polyhedron import Floats, Polyhedron, transformed
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.surface import Departure, check_surface, part_offsets
from gearcad.kernel import step_settings

VOLUME_PRECISION = 1e-5
"""Relative; the kernel's default rule is too coarse for a face that winds."""

TELLING = 8
"""Corners of a solid by which it is told from the others in an assembly."""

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


class StepSolid(NamedTuple):
    """A solid's corners in its part's frame, shape (n, 3); and its `departures` from the claim."""

    corners: Floats
    departures: list[Departure]


@dataclass(frozen=True)
class StepFile:
    """How many bodies a file holds, and the solid of each part or placement in it, by name.

    `valid` and `volume` are those of a part's only solid.
    """

    bodies: int
    solids: Mapping[str, StepSolid]
    valid: bool = False
    volume: float = 0.0


def read_part(path: Path, part: ClaimedPart, tolerance: float) -> StepFile | None:
    """None if the file is missing or unreadable."""
    # A face with a seam, such as a drilled hole, needs the repairs that every importer makes.
    for repaired in (False, True):
        bodies = _read_bodies(path, repaired=repaired)
        if bodies is None or len(bodies) != 1:
            return None if bodies is None else StepFile(len(bodies), {})
        (solid,) = bodies
        if valid := isinstance(solid, cq.Solid) and solid.isValid():
            break
    found = _measured(solid, _corners(solid), part, tolerance)
    return StepFile(1, {part.name: found}, valid, _volume(solid))


def read_assembly(path: Path, claims: Claims) -> StepFile | None:
    """Each placement gets the closed solid whose corners are nearest to its claimed shape."""
    bodies = _read_bodies(path, repaired=False)
    solids = [body for body in bodies or () if _is_closed(body)]
    if not bodies or not solids:
        return None if bodies is None else StepFile(0, {})
    corners, found = list(map(_corners, solids)), {}
    some = np.concatenate([c[np.linspace(0, len(c) - 1, TELLING).astype(int)] for c in corners])
    for placed in claims.placements:
        part, back = claims.parts[placed.part], np.linalg.inv(placed.poses[claims.shown])
        distances = np.abs(part_offsets(part, transformed(back, some)).distance)
        nearest = np.argmin(distances.reshape(-1, TELLING).sum(axis=1))
        (move := gp_Trsf()).SetValues(*back[:3].ravel())
        solid, own = solids[nearest].moved(cq.Location(move)), transformed(back, corners[nearest])
        found[placed.name] = _measured(solid, own, part, claims.tolerance)
    return StepFile(len(bodies), found)


def read_lone_part(part: Path, assembly: Path, claims: Claims) -> tuple[StepFile | None, ...]:
    """A part, and an assembly of it alone and unmoved. If that holds its file, one reading does."""
    entities, ending, _ = part.read_bytes().rpartition(b"ENDSEC;")
    (claim,) = claims.parts.values()
    if ending and assembly.read_bytes().startswith(entities):
        return (read_part(assembly, claim, claims.tolerance),) * 2
    return read_part(part, claim, claims.tolerance), read_assembly(assembly, claims)


def check_part_step(
    step: StepFile | None, part: ClaimedPart, body: Polyhedron, claims: Claims
) -> list[Check]:
    subject, tolerance = part.subject, claims.tolerance
    if step is None or not step.solids:
        return [_count(subject, 1, step)]
    corners, found = step.solids[part.name]
    # The two can differ by a skin of one tolerance over the whole surface, and no more.
    skin = tolerance * body.manifold.surface_area()
    # Any mesher keeps a solid's corners as vertices, so each must be found among them.
    gap = body.vertex_distance(corners)
    return [
        _count(subject, 1, step),
        verdict("valid STEP solid", subject, True, step.valid, step.valid),
        *check_surface(found, "the STEP file", subject, claims.pose_of(part.name), tolerance),
        compare("mesh volume", subject, step.volume, body.manifold.volume(), skin, "mm3"),
        compare("STEP corners off the mesh", subject, 0.0, gap, allowances.RADIUS * tolerance),
    ]


def check_assembly_step(
    step: StepFile | None, claims: Claims, bodies: Mapping[str, Polyhedron]
) -> Iterator[Check]:
    """The file holds one solid per placement, each of the claimed shape and in its place."""
    yield _count(Subject("assembly"), len(claims.placements), step)
    for placed in claims.placements:
        if step and step.solids and placed.part in bodies:
            (corners, found), pose = step.solids[placed.name], placed.poses[claims.shown]
            subject, tolerance = Subject(placed.name, (placed.name,)), claims.tolerance
            yield from check_surface(found, "assembly.step", subject, pose, tolerance)
            gap = bodies[placed.part].vertex_distance(corners)
            yield compare("distance from its place in assembly.step", subject, 0.0, gap, tolerance)


def _measured(solid: cq.Shape, corners: Floats, part: ClaimedPart, tolerance: float) -> StepSolid:
    faces = list(map(TopoDS.Face, _members(solid, TopAbs_FACE)))
    return StepSolid(corners, face_departures(part, faces, corners, tolerance))


@step_settings()
def _read_bodies(path: Path, *, repaired: bool) -> list[cq.Shape] | None:
    """The solids, and one more body if there are faces outside them."""
    # Which edges are smooth is of no use here, and takes a tenth of the time to find.
    Interface_Static.SetRVal_s("read.encoderegularity.angle", 0.0)
    reader = STEPControl_Reader()
    if not path.is_file() or reader.ReadFile(str(path)) != IFSelect_RetDone:
        return None
    if not repaired:
        settings = Resource_DataMapOfAsciiStringAsciiString()
        for repair in REPAIRS:
            settings.Bind(*map(TCollection_AsciiString, (f"FixShape.Fix{repair}Mode", "0")))
        reader.SetShapeFixParameters(settings)
    if not reader.TransferRoots():
        return []
    whole = cq.Shape.cast(reader.OneShape())
    loose = TopExp_Explorer(whole.wrapped, TopAbs_FACE, TopAbs_SOLID)
    return [*whole.Solids(), *([whole] if loose.More() else [])]


def _is_closed(body: cq.Shape) -> bool:
    shells = _members(body, TopAbs_SHELL)
    return isinstance(body, cq.Solid) and all(map(BRep_Tool.IsClosed_s, shells))


def _count(subject: Subject, expected: int, step: StepFile | None) -> Check:
    name = "solids in the STEP file"
    if step is None:
        return verdict(name, subject, expected, "the file is missing or unreadable", False)
    return compare(name, subject, expected, step.bodies, 0, unit="")


def _members(solid: cq.Shape, kind: Any) -> Iterator[Any]:
    """Each vertex or face once, without the cost of CadQuery's wrappers."""
    members = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(solid.wrapped, kind, members)
    return map(members.FindKey, range(1, members.Extent() + 1))


def _corners(solid: cq.Shape) -> Floats:
    vertices = map(TopoDS.Vertex, _members(solid, TopAbs_VERTEX))
    return np.array([BRep_Tool.Pnt_s(vertex).Coord() for vertex in vertices])


def _volume(solid: cq.Shape) -> float:
    surfaces = (BRep_Tool.Surface_s(TopoDS.Face(face)) for face in _members(solid, TopAbs_FACE))
    winds = any(isinstance(s, Geom_BSplineSurface) and s.VDegree() > 1 for s in surfaces)
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, *[VOLUME_PRECISION] * winds)
    return float(properties.Mass())
