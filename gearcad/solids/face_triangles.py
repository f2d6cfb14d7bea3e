"""Triangles of trimmed faces, from the CAD kernel's mesher.

Neither of its algorithms keeps to the sag that it is asked for. The quick one may draw an edge
askew through a trimmed cylinder, and the careful one drops points of a slender torus. So
each face is measured, and meshed again if it is too coarse.
"""

from collections.abc import Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Plane, GeomAbs_Torus
from OCP.gp import gp_Pnt
from OCP.IMeshTools import IMeshTools_MeshAlgoType, IMeshTools_Parameters
from OCP.Poly import Poly_Triangle
from OCP.TopAbs import TopAbs_Orientation
from OCP.TopLoc import TopLoc_Location

from gearcad.solids.grids import WIDEST_TURN
from gearcad.solids.topology import BUILDER
from gearengine.arrays import Floats

KERNEL_DECIMALS = 10
"""Of a millimeter. The later ones of a boolean's result vary from one run to the next."""

WITHIN_A_FACE = 1.25
"""How far a triangle may be from its face, over the sag of the face's edges."""

REFINEMENTS = (1.0, 0.5, 0.25)
"""The shares of the sag that the edges get, until all faces are close enough."""

QUICK = (GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Torus)
"""The surfaces on which the quick algorithm mostly succeeds."""

MEASURED = (*QUICK, GeomAbs_Cone)
"""Any other surface is left to the careful algorithm's own control."""


class FaceMesh(NamedTuple):
    """The vertices of one face, and the three of each triangle, counter-clockwise from outside."""

    vertices: Floats
    triangles: Any


def face_meshes(faces: Sequence[cq.Face], sag: float) -> list[FaceMesh]:
    """Meshes that share their vertices where the faces meet, and `sag` mm or less along there.

    A face that is still too coarse after the last refinement is returned as it is, and one that
    gets no mesh is left out. The checks of the STL file then decide.
    """
    limit = WITHIN_A_FACE * sag
    for share in REFINEMENTS:
        copies = cq.Compound.makeCompound(faces).copy().Faces()  # meshing writes into the faces
        _mesh([face for face in copies if _kind(face) in QUICK], share * sag, is_careful=False)
        meshes = {face: _read(face) for face in copies}
        if again := {face for face in copies if _distance(face, meshes[face]) > limit}:
            _drop_meshes(copies, again)
            _mesh(copies, share * sag, is_careful=True)
            meshes |= {face: _read(face) for face in again}
        if all(_distance(f, meshes[f]) <= limit for f in again if _kind(f) in MEASURED):
            break
    return list(filter(None, meshes.values()))


def _mesh(faces: list[cq.Face], sag: float, *, is_careful: bool) -> None:
    settings = IMeshTools_Parameters()
    if not is_careful:
        settings.MeshAlgo = IMeshTools_MeshAlgoType.IMeshTools_MeshAlgoType_Delabella
    settings.Deflection, settings.Angle = 2 * sag, 2 * WIDEST_TURN  # edges get half of each
    settings.DeflectionInterior, settings.AngleInterior = sag, 2 * WIDEST_TURN
    settings.ForceFaceDeflection = True
    settings.EnableControlSurfaceDeflectionAllSurfaces = is_careful
    BRepMesh_IncrementalMesh(cq.Compound.makeCompound(faces).wrapped, settings)


def _drop_meshes(faces: list[cq.Face], dropped: set[cq.Face]) -> None:
    """Drop some faces' meshes, and make the kernel keep the others with the points on their edges.

    It keeps a mesh that claims to have no sag, and has no record of other settings.
    """
    for face in faces:
        if face in dropped:
            BUILDER.UpdateFace(face.wrapped, None)
        else:
            kept = BRep_Tool.Triangulation_s(face.wrapped, TopLoc_Location())
            kept.Parameters(None)
            kept.Deflection(0.0)


def _kind(face: cq.Face) -> Any:
    return BRepAdaptor_Surface(face.wrapped, False).GetType()


def _read(face: cq.Face) -> FaceMesh | None:
    """The mesh that a face has. CadQuery's `tessellate` is far slower."""
    mesh = BRep_Tool.Triangulation_s(face.wrapped, location := TopLoc_Location())
    if mesh is None:
        return None
    nodes = map(mesh.Node, range(1, mesh.NbNodes() + 1))
    if not location.IsIdentity():
        nodes = map(gp_Pnt.Transformed, nodes, repeat(location.Transformation()))
    coordinates = np.fromiter(chain.from_iterable(map(gp_Pnt.Coord, nodes)), float)
    corners = map(Poly_Triangle.Get, map(mesh.Triangle, range(1, mesh.NbTriangles() + 1)))
    triangles = np.fromiter(chain.from_iterable(corners), np.int64).reshape(-1, 3) - 1
    is_reversed = face.wrapped.Orientation() == TopAbs_Orientation.TopAbs_REVERSED
    return FaceMesh(
        coordinates.reshape(-1, 3).round(KERNEL_DECIMALS) + 0.0,
        triangles[:, [0, 2, 1]] if is_reversed else triangles,
    )


def _distance(face: cq.Face, mesh: FaceMesh | None) -> float:
    """The most that the middle of a triangle or of its sides is off a face that is `MEASURED`.

    It is infinite if there is no mesh.
    """
    if mesh is None:
        return np.inf
    surface = BRepAdaptor_Surface(face.wrapped, False)
    if (kind := surface.GetType()) == GeomAbs_Plane:
        return 0.0
    shapes = {GeomAbs_Cylinder: surface.Cylinder, GeomAbs_Cone: surface.Cone}
    shape = shapes.get(kind, surface.Torus)()
    a, b, c = (mesh.vertices - shape.Location().Coord())[mesh.triangles.T]
    points = np.concatenate([(a + b) / 2, (b + c) / 2, (c + a) / 2, (a + b + c) / 3])
    z = points @ shape.Axis().Direction().Coord()
    radii = np.sqrt((np.einsum("ij,ij->i", points, points) - z**2).clip(min=0.0))
    if kind == GeomAbs_Cylinder:
        offsets = radii - shape.Radius()
    elif kind == GeomAbs_Cone:
        slope = shape.SemiAngle()
        offsets = (radii - shape.RefRadius()) * np.cos(slope) - z * np.sin(slope)
    else:
        offsets = np.hypot(radii - shape.MajorRadius(), z) - shape.MinorRadius()
    return float(np.abs(offsets).max())
