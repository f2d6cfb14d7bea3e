"""Points on the faces of a solid that was read from a STEP file, set against the claimed shape."""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import chain
from typing import Any

import numpy as np
from OCP.Bnd import Bnd_Box
from OCP.BRep import BRep_Tool
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.GeomAbs import GeomAbs_BSplineSurface, GeomAbs_Cone, GeomAbs_Cylinder, GeomAbs_Plane
from OCP.gp import gp_Pnt, gp_Pnt2d
from OCP.ShapeAnalysis import ShapeAnalysis_Surface
from OCP.TopAbs import TopAbs_OUT

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPart
from gearcad.checks.offsets import Offsets
from gearcad.checks.polyhedron import Floats
from gearcad.checks.surface import Departure, departures, mouths, part_offsets

RULED_SAMPLES, CURVED_SAMPLES = 3, 15
"""In each direction: of a plane, cylinder or cone; and of any other face that is no B-spline."""

ON_THE_SHAPE = 0.1
"""Mesh tolerances within which a point is on the claimed shape, whether or not its face has it."""

PRECISION = 1e-7
"""mm, for the kernel's searches."""

Parameters = tuple[list[float], list[float]]


def face_departures(
    part: ClaimedPart, faces: Sequence[Any], corners: Floats, tolerance: float
) -> list[Departure]:
    """`departures` of a solid's corners, of a grid on each of its faces, and of the `mouths`.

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
    owners = np.repeat([face for face, _ in grids], [len(u) for _, (u, _) in grids])
    u, v = ([*chain.from_iterable(uv[way] for _, uv in grids)] for way in (0, 1))
    bounds = cache(lambda face: BRepTopAdaptor_FClass2d(faces[face], PRECISION))
    on_face = np.ones(len(points), bool)
    for at in np.flatnonzero(np.abs(offsets.distance[: len(u)]) > ON_THE_SHAPE * tolerance):
        on_face[at] = bounds(owners[at]).Perform(gp_Pnt2d(u[at], v[at])) != TopAbs_OUT
    return departures(points, Offsets(offsets.distance * on_face, offsets.feature), tolerance)


def _box(face: Any) -> tuple[Any, Any]:
    BRepBndLib.Add_s(face, box := Bnd_Box(), False)
    return box.CornerMin().Coord(), box.CornerMax().Coord()


def _projected(face: Any, point: Floats) -> Parameters:
    uv = ShapeAnalysis_Surface(BRep_Tool.Surface_s(face)).ValueOfUV(gp_Pnt(*point), PRECISION)
    return [uv.X()], [uv.Y()]


def _grid(surface: Any) -> Parameters:
    """On a B-spline the points follow the knots and outnumber the poles, so no bump is missed."""
    u, v = (
        (surface.FirstUParameter(), surface.LastUParameter()),
        (surface.FirstVParameter(), surface.LastVParameter()),
    )
    if (kind := surface.GetType()) == GeomAbs_BSplineSurface:
        spline = surface.BSpline()
        u_knots = map(spline.UKnot, range(1, spline.NbUKnots() + 1))
        v_knots = map(spline.VKnot, range(1, spline.NbVKnots() + 1))
        across = _between_knots(*u, tuple(u_knots), spline.NbUPoles() + 1)
        along = _between_knots(*v, tuple(v_knots), spline.NbVPoles() + 1)
    else:
        is_ruled = kind in (GeomAbs_Plane, GeomAbs_Cylinder, GeomAbs_Cone)
        count = RULED_SAMPLES if is_ruled else CURVED_SAMPLES
        across, along = ([a + (b - a) * (n + 0.5) / count for n in range(count)] for a, b in (u, v))
    return across * len(along), sorted(along * len(across))


@lru_cache(maxsize=64)
def _between_knots(first: float, last: float, knots: tuple[float, ...], count: int) -> list[float]:
    """So many parameters from first to last, equally many between each two knots."""
    inner = [first, *(knot for knot in knots if first < knot < last), last]
    return list(np.interp(np.linspace(0, len(inner) - 1, count), range(len(inner)), inner).tolist())
