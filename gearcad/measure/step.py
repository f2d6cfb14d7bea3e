"""Mesh a STEP file with the CAD kernel."""

from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.IMeshTools import IMeshTools_Parameters
from OCP.StlAPI import StlAPI_Writer

from gearcad.kernel import step_settings
from gearengine.arrays import Floats

SHARE_OF_AN_EDGE = 0.004
"""The mesh tolerance, as a share of a short edge. Most of a gear's edges belong to its teeth."""

SHARE_OF_THE_SIZE = (5e-6, 2e-4)
ANGLE = 0.3
"""Radians between neighboring facets."""

PROBES = (0.1, 0.45, 0.9)
SAME_NORMAL = 1e-6


def mesh_step(path: Path, target: Path) -> Floats:
    """Write the shape as an STL file, centered to spare its short numbers; return the center."""
    with step_settings():
        shape = cq.Compound.makeCompound(cq.importers.importStep(str(path)).vals())
        corners = np.array([vertex.toTuple() for vertex in shape.Vertices()])
        center, size = corners.mean(axis=0), shape.BoundingBox().DiagonalLength
        edges = shape.Edges()
        short = np.quantile([edge.Length() for edge in edges[:: 1 + len(edges) // 500]], 0.25)
        tolerance = np.clip(SHARE_OF_AN_EDGE * short, *(size * s for s in SHARE_OF_THE_SIZE))
        centered = shape.moved(cq.Location(cq.Vector(*-center)))
        settings = IMeshTools_Parameters()
        settings.Deflection, settings.Angle, settings.InParallel = float(tolerance), ANGLE, True
        # On straight teeth this control only multiplies the triangles, up to a hundredfold.
        settings.ControlSurfaceDeflection = not all(map(_bends_one_way, centered.Faces()))
        BRepMesh_IncrementalMesh(centered.wrapped, settings)
        writer = StlAPI_Writer()
        writer.ASCIIMode = False
        writer.Write(centered.wrapped, str(target))
    return center


def _bends_one_way(face: cq.Face) -> bool:
    """Whether its normal stays the same along one of its parameters, as on a cylinder or cone."""
    surface = BRepAdaptor_Surface(face.wrapped)
    us = np.interp(PROBES, (0, 1), (surface.FirstUParameter(), surface.LastUParameter()))
    vs = np.interp(PROBES, (0, 1), (surface.FirstVParameter(), surface.LastVParameter()))
    slopes = np.array(
        [[[surface.DN(u, v, *n).Coord() for n in ((1, 0), (0, 1))] for v in vs] for u in us]
    )
    normals = np.cross(slopes[..., 0, :], slopes[..., 1, :])
    normals /= np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), np.finfo(float).tiny)
    return bool(min(np.ptp(normals, axis=axis).max() for axis in (0, 1)) < SAME_NORMAL)
