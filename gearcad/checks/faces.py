"""Points on the faces of a solid that was read from a STEP file, set against the claimed shape."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepClass import BRepClass_FaceClassifier
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.GeomAbs import GeomAbs_BSplineSurface, GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Plane
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_OUT
from OCP.TopoDS import TopoDS_Face

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart
from gearcad.checks.polyhedron import Floats
from gearcad.checks.record import Point
from gearcad.checks.surface import Deviation, mouths, part_offsets, worst_deviations

RULED_SAMPLES, CURVED_SAMPLES = 3, 15
"""In each direction: of a plane, cylinder or cone; and of any other face that is no B-spline."""

ON_THE_SHAPE = 0.1
"""Mesh tolerances within which a point is on the claimed shape, whether or not its face has it."""

PRECISION = 1e-7
"""mm, for the kernel's searches."""

Parameters = tuple[list[float], list[float]]


def face_deviations(
    part: ClaimedPart, faces: Sequence[TopoDS_Face], corners: Floats, tolerance: float
) -> list[Deviation]:
    """The worst of a solid's corners, of a grid on each of its faces, and of the `mouths`.

    A grid may reach past its face's edges. To tell is slow, so that is asked only of the points
    that are off the claimed shape.
    """
    surfaces = list(map(BRepAdaptor_Surface, faces))
    boxes, margin = np.array(list(map(_box, faces))), allowances.SURFACE * tolerance
    grids = list(enumerate(map(_grid, surfaces)))
    grids += [
        (face, _projected(faces[face], point))
        for point, near in mouths(part, boxes[:, 0] - margin, boxes[:, 1] + margin)
        for face in near
    ]
    on_grids = chain.from_iterable(map(surfaces[face].Value, *uv) for face, uv in grids)
    coordinates = np.fromiter(chain.from_iterable(map(gp_Pnt.Coord, on_grids)), float)
    points = np.concatenate([coordinates.reshape(-1, 3), corners])
    offsets = part_offsets(part, points)
    owners = np.repeat(np.arange(len(grids)), [len(u) for _, (u, _) in grids])
    firsts = np.searchsorted(owners, np.arange(len(grids)))
    traced = cache(lambda face: BRepTopAdaptor_FClass2d(faces[face], PRECISION))

    @cache
    def is_on_face(face: int, u: float, v: float) -> bool:
        # A flat face may have too many edges to trace for the sake of a few points.
        if surfaces[face].GetType() == GeomAbs_Plane:
            state = BRepClass_FaceClassifier(faces[face], gp_Pnt2d(u, v), PRECISION, True).State()
        else:
            state = traced(face).Perform(gp_Pnt2d(u, v))
        return bool(state != TopAbs_OUT)

    for at in np.flatnonzero(np.abs(offsets.distance[: len(owners)]) > ON_THE_SHAPE * tolerance):
        (face, (u, v)), index = grids[owners[at]], at - firsts[owners[at]]
        if not is_on_face(face, round(u[index], 9), round(v[index], 9)):
            offsets.distance[at] = 0.0
    return worst_deviations(points, offsets, tolerance)


def _box(face: TopoDS_Face) -> tuple[Point, Point]:
    BRepBndLib.Add_s(face, box := Bnd_Box(), False)
    return box.CornerMin().Coord(), box.CornerMax().Coord()


def _projected(face: TopoDS_Face, point: Floats) -> Parameters:
    uv = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face)).ValueOfUV(gp_Pnt(*point), PRECISION)
    return [uv.X()], [uv.Y()]


def _grid(surface: BRepAdaptor_Surface) -> Parameters:
    """Points on a face. On a B-spline they follow the knots and outnumber the poles."""
    u = surface.FirstUParameter(), surface.LastUParameter()
    v = surface.FirstVParameter(), surface.LastVParameter()
    if (kind := surface.GetType()) == GeomAbs_BSplineSurface:
        spline = surface.BSpline()
        u_knots = (*u, *map(spline.UKnot, range(1, spline.NbUKnots() + 1)))
        v_knots = (*v, *map(spline.VKnot, range(1, spline.NbVKnots() + 1)))
        return _spread(u_knots, v_knots, spline.NbUPoles() + 1, spline.NbVPoles() + 1, 0.0)
    is_ruled = kind in (GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone)
    count = RULED_SAMPLES if is_ruled else CURVED_SAMPLES
    return _spread(u, v, count, count, 0.5 / count)


@lru_cache(maxsize=256)
def _spread(
    u: tuple[float, ...], v: tuple[float, ...], columns: int, rows: int, inset: float
) -> Parameters:
    """A grid with equally many points between each two knots, `inset` by a share of the range.

    `u` and `v` each hold the first and the last parameter, and then the knots.
    """
    lines = []
    for (first, last, *knots), count in ((u, columns), (v, rows)):
        inner = [first, *(knot for knot in knots if first < knot < last), last]
        shares = np.linspace(inset, 1 - inset, count)
        lines.append(np.interp(shares, np.linspace(0, 1, len(inner)), inner).tolist())
    return lines[0] * rows, sorted(lines[1] * columns)
