"""Read the STEP files back, and set their solids against the claims and the meshes."""

from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Trsf
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.Interface import Interface_Static
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_FACE, TopAbs_ShapeEnum, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX
from OCP.TopExp import TopExp, TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Shape
from OCP.TopTools import TopTools_IndexedMapOfShape

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart, Claims
from gearcad.checks.faces import face_deviations
from gearcad.checks.polyhedron import Floats, Polyhedron, transformed
from gearcad.checks.record import Check, Subject, compare, verdict
from gearcad.checks.surface import Deviation, check_surface, part_offsets
from gearcad.kernel import step_settings

VOLUME_PRECISION = 1e-3
"""Selects the kernel's rule that follows a spline's knots. On gears it is good to 1e-7, and is
faster and closer than the default one."""

MATCHED_CORNERS = 8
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
    """A solid's corners in its part's frame, shape (n, 3), and its worst deviations."""

    corners: Floats
    deviations: list[Deviation]


class StepFile(NamedTuple):
    """How many bodies a file holds, and the solid of each part or placement in it, by name.

    `valid` and `volume` are those of a part's only solid.
    """

    bodies: int
    solids: Mapping[str, StepSolid]
    valid: bool = False
    volume: float = 0.0


def read_part(
    path: Path, part: ClaimedPart, tolerance: float, *, repaired: bool = False
) -> StepFile | None:
    """What a part's file holds; None if it is missing or unreadable."""
    repaired = repaired or bool(part.prisms)  # most have drilled holes
    bodies = _read_bodies(path, repaired=repaired)
    if bodies is None or len(bodies) != 1:
        return None if bodies is None else StepFile(len(bodies), {})
    (solid,) = bodies
    valid = isinstance(solid, cq.Solid) and solid.isValid()
    # A face with a seam, such as a drilled hole, needs the repairs that every importer makes.
    if not (valid or repaired):
        return read_part(path, part, tolerance, repaired=True)
    return StepFile(1, {part.name: _measured(solid, part, tolerance)}, valid, _volume(solid))


def read_assembly(path: Path, claims: Claims) -> StepFile | None:
    """What an assembly's file holds; None if it is missing or unreadable."""
    return _read_placed(path, claims)[0]


def read_with_first_part(
    assembly: Path, path: Path, part: ClaimedPart, claims: Claims
) -> tuple[StepFile | None, StepFile | None]:
    """An assembly and a part. If the first file starts with the second's bytes, it serves both."""
    whole, solids = _read_placed(assembly, claims)
    entities, ending, _ = path.read_bytes().rpartition(b"ENDSEC;")
    holds_part = ending and assembly.read_bytes().startswith(entities)
    if not (whole and whole.bodies == len(solids) > 0 and holds_part):
        return whole, read_part(path, part, claims.tolerance)
    name = next(placed.name for placed in claims.placements if placed.part == part.name)
    if not solids[name].isValid():
        return whole, read_part(path, part, claims.tolerance, repaired=True)
    return whole, StepFile(1, {part.name: whole.solids[name]}, True, _volume(solids[name]))


def _read_placed(path: Path, claims: Claims) -> tuple[StepFile | None, dict[str, cq.Shape]]:
    """An assembly, and for each placement the closed solid that is nearest to its claimed shape."""
    bodies = _read_bodies(path, repaired=False)
    solids = [body for body in bodies or () if _is_closed(body)]
    if bodies is None or not solids:
        return None if bodies is None else StepFile(0, {}), {}
    some = np.concatenate([_corners(solid, MATCHED_CORNERS) for solid in solids])
    sizes = np.ptp(some.reshape(len(solids), -1, 3), axis=1).sum(axis=1)
    measure = cache(lambda solid, part: _as_imported(solid, claims.parts[part], claims.tolerance))
    chosen, found = {}, {}
    for placed in claims.placements:
        back = np.linalg.inv(placed.poses[claims.shown])
        offsets = part_offsets(claims.parts[placed.part], transformed(back, some))
        misfits = np.abs(offsets.distance).reshape(len(solids), -1).mean(axis=1)
        # All corners of a dowel lie on the housing too, so of those that fit the largest is meant.
        nearest = solids[np.lexsort((-sizes, misfits.clip(claims.tolerance)))[0]]
        chosen[placed.name] = _in_part_frame(nearest, back)
        found[placed.name] = measure(chosen[placed.name], placed.part)
    return StepFile(len(bodies), found), chosen


def _in_part_frame(solid: cq.Shape, back: Floats) -> cq.Shape:
    """A solid moved by a matrix. If that undoes its placing, all uses of a part give one solid."""
    move = gp_Trsf()
    move.SetValues(*back[:3].ravel())
    moved = solid.moved(cq.Location(move))
    rest = moved.wrapped.Location().Transformation()
    matrix = np.array([[rest.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])
    return solid.located(cq.Location()) if np.abs(matrix - np.eye(3, 4)).max() < 1e-9 else moved


def check_part_step(
    step: StepFile | None, part: ClaimedPart, body: Polyhedron, claims: Claims
) -> list[Check]:
    """The checks that a part's file holds one valid solid, of the claimed shape and the mesh's."""
    subject, tolerance = Subject.of(part.name), claims.tolerance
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
    """The checks that the file holds one solid per placement, as claimed and in its place."""
    yield _count(Subject("assembly"), len(claims.placements), step)
    for placed in claims.placements:
        if step and step.solids and placed.part in bodies:
            (corners, found), pose = step.solids[placed.name], placed.poses[claims.shown]
            subject, tolerance = Subject.of(placed.name), claims.tolerance
            yield from check_surface(found, "assembly.step", subject, pose, tolerance)
            gap = bodies[placed.part].vertex_distance(corners)
            yield compare("distance from its place in assembly.step", subject, 0.0, gap, tolerance)


def _measured(solid: cq.Shape, part: ClaimedPart, tolerance: float) -> StepSolid:
    faces, corners = list(map(TopoDS.Face, _members(solid, TopAbs_FACE))), _corners(solid)
    return StepSolid(corners, face_deviations(part, faces, corners, tolerance))


def _as_imported(solid: cq.Shape, part: ClaimedPart, tolerance: float) -> StepSolid:
    """Measure a solid that was read without repairs; and again with them, if it seems to be off.

    Until then, a face with a seam may seem to cover more of its cylinder than it does.
    """
    found = _measured(solid, part, tolerance)
    is_off = any(abs(one.distance) > allowances.SURFACE * tolerance for one in found.deviations)
    return _measured(solid.fix(), part, tolerance) if is_off and part.prisms else found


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


def _members(solid: cq.Shape, kind: TopAbs_ShapeEnum, count: int = 0) -> Iterator[TopoDS_Shape]:
    """Each vertex or face, or an even choice of `count`, without CadQuery's slow wrappers."""
    members = TopTools_IndexedMapOfShape()
    TopExp.MapShapes_s(solid.wrapped, kind, members)
    chosen = np.linspace(1, members.Extent(), count or members.Extent())
    return map(members.FindKey, chosen.round().astype(int).tolist())


def _corners(solid: cq.Shape, count: int = 0) -> Floats:
    vertices = map(TopoDS.Vertex, _members(solid, TopAbs_VERTEX, count))
    return np.array([BRep_Tool.Pnt_s(vertex).Coord() for vertex in vertices])


def _volume(solid: cq.Shape) -> float:
    properties = GProp_GProps()
    BRepGProp.VolumeProperties_s(solid.wrapped, properties, VOLUME_PRECISION)
    return float(properties.Mass())
