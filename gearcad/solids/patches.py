"""The surface that one curve of an outline sweeps.

On every surface u runs along the curve and v rises, so the normal points outward. A helical
surface is the product of two splines, the curve's and the motion's: its ends are then the curve
itself, and neighbors share their edge exactly.
"""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from OCP.Geom import (
    Geom_BSplineCurve,
    Geom_BSplineSurface,
    Geom_Circle,
    Geom_ConicalSurface,
    Geom_CylindricalSurface,
    Geom_Line,
    Geom_Plane,
    Geom_ToroidalSurface,
)
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from gearcad.solids.curves import Arc, Curve, Line, SplineCurve
from gearcad.solids.sweeps import Parabola, Sweep, on_parabola
from gearengine.arrays import Floats

UP = gp_Dir(0, 0, 1)


@dataclass(frozen=True)
class Patch:
    """The kernel's geometry of one face.

    As v goes from 0 to `height`, the face lies between the values of u in `left` and `right`: a
    tip or root land winds around a cylinder that does not turn with it. `side` is the left edge,
    and its parameter runs from 0 to `length`: the rise along Z, or a fillet's angle.
    """

    surface: Any
    bottom: Any
    top: Any
    side: Any
    left: Parabola
    right: Parabola
    height: float
    length: float

    def width(self, rise: Any) -> Any:
        """The range of u at a share of the height."""
        return on_parabola(self.right, rise) - on_parabola(self.left, rise)

    def v_at(self, rise: Any) -> Any:
        """The value of v at a share of the height."""
        return self.height * rise

    def points(self, across: Any, rise: Any) -> Floats:
        """The face at shares of its width and height; shape (..., 3)."""
        u = on_parabola(self.left, rise) + across * self.width(rise)
        u, v = np.broadcast_arrays(u, self.v_at(rise))
        at = map(self.surface.Value, u.ravel().tolist(), v.ravel().tolist())
        return np.array([point.Coord() for point in at]).reshape(*u.shape, 3)

    @cached_property
    def traces(self) -> tuple[Any, Any, Any, Any]:
        """The bottom, top, left and right edges in the surface's (u, v) plane."""
        along = gp_Dir2d(1, 0)
        return (
            Geom2d_Line(gp_Pnt2d(0, 0), along),
            Geom2d_Line(gp_Pnt2d(self.left[2], self.height), along),
            self._side_trace(self.left),
            self._side_trace(self.right),
        )

    def _side_trace(self, u: Parabola) -> Any:
        if len(set(u)) == 1 and self.height == self.length:
            return Geom2d_Line(gp_Pnt2d(u[0], 0), gp_Dir2d(0, 1))
        poles = [gp_Pnt2d(u[i], self.height * i / 2) for i in range(3)]
        knots = kernel_knots(np.repeat([0.0, self.length], 3))
        return Geom2d_BSplineCurve(kernel_array(TColgp_Array1OfPnt2d, poles), *knots, 2)


@dataclass(frozen=True)
class FilletPatch(Patch):
    """A quarter of the inner side of a torus. There v falls from `first` as z rises, so the
    surface's normal points into the metal.
    """

    first: float

    def v_at(self, rise: Any) -> Any:
        return self.first - self.height * rise

    @cached_property
    def traces(self) -> tuple[Any, Any, Any, Any]:
        ends = (Geom2d_Line(gp_Pnt2d(0, self.v_at(rise)), gp_Dir2d(1, 0)) for rise in (0, 1))
        left, right = (
            Geom2d_Line(gp_Pnt2d(u[0], self.first), gp_Dir2d(0, -1))
            for u in (self.left, self.right)
        )
        return next(ends), next(ends), left, right


def make_patch(curve: Curve, sweep: Sweep) -> Patch:
    """A true cylinder, cone or torus for an arc, a plane for a line, a B-spline for a spline."""
    if isinstance(curve, Arc):
        return _fillet_patch(curve, sweep) if sweep.rounded else _arc_patch(curve, sweep)
    if isinstance(curve, Line):
        assert sweep == Sweep(sweep.start, sweep.length, sweep.radius), "a line must rise straight"
        step, low = curve.end - curve.start, point(curve.start, sweep.start)
        surface = Geom_Plane(gp_Ax3(low, direction(-1j * step), direction(step)))
        side, width = Geom_Line(low, UP), abs(step)
    else:
        surface, width = _spline_surface(curve, sweep), 1.0
        side = _side(curve.poles[0], curve.crowned[0], sweep)
    bottom, top = surface.VIso(0.0), surface.VIso(sweep.length)
    return Patch(surface, bottom, top, side, (0, 0, 0), (width,) * 3, sweep.length, sweep.length)


def _arc_patch(arc: Arc, sweep: Sweep) -> Patch:
    inward = np.array(sweep.thinning) if arc.is_tip else np.zeros(3)
    moved = sweep.twist * np.array([0, 0.5, 1]) - inward[0]
    left, right = moved + inward, moved - inward + arc.sweep
    heading, end = sweep.angle + arc.start + inward[0], sweep.start + sweep.length
    low = gp_Ax3(point(0, sweep.start), UP, direction(cmath.exp(1j * heading)))
    high = gp_Ax3(point(0, end), UP, direction(cmath.exp(1j * (heading + left[2]))))
    first, last = (arc.radius * scale for scale in sweep.scales)
    if first == last:
        surface = Geom_CylindricalSurface(low, first)
    else:
        surface = Geom_ConicalSurface(low, math.atan2(last - first, sweep.length), first)
    return Patch(
        surface,
        Geom_Circle(low.Ax2(), first),
        Geom_Circle(high.Ax2(), last),
        _side(cmath.rect(arc.radius, arc.start), int(arc.is_tip), sweep),
        tuple(left.tolist()),
        tuple(right.tolist()),
        math.hypot(last - first, sweep.length),
        sweep.length,
    )


def _fillet_patch(arc: Arc, sweep: Sweep) -> Patch:
    radii, heading = [arc.radius * scale for scale in sweep.scales], cmath.exp(1j * arc.start)
    heights, quarter = (sweep.start, sweep.start + sweep.length), math.pi / 2
    low, high, middle = (
        gp_Ax3(point(0, z), UP, direction(heading))
        for z in (*heights, heights[radii[0] > radii[1]])
    )
    center = point(max(radii) * heading, middle.Location().Z())
    to_start = UP.Reversed() if radii[0] > radii[1] else direction(-heading)
    side = Geom_Circle(gp_Ax2(center, direction(1j * heading), to_start), sweep.length)
    return FilletPatch(
        Geom_ToroidalSurface(middle, max(radii), sweep.length),
        Geom_Circle(low.Ax2(), radii[0]),
        Geom_Circle(high.Ax2(), radii[1]),
        side,
        (0, 0, 0),
        (arc.sweep,) * 3,
        quarter,
        quarter,
        first=(3 if radii[0] > radii[1] else 2) * quarter,
    )


def point(xy: complex, z: float) -> Any:
    """The kernel's point at x + iy and a height."""
    return gp_Pnt(xy.real, xy.imag, z)


def direction(xy: complex) -> Any:
    """The kernel's level direction toward x + iy."""
    return gp_Dir(xy.real, xy.imag, 0)


def _side(corner: complex, crowned: int, sweep: Sweep) -> Any:
    poles = list(map(point, corner * sweep.factors(crowned), sweep.heights))
    if sweep.is_ruled and sweep.scales[0] == sweep.scales[1]:
        return Geom_Line(poles[0], UP)
    knots = kernel_knots(sweep.motion.knots * sweep.length)
    return Geom_BSplineCurve(kernel_array(TColgp_Array1OfPnt, poles), *knots, sweep.motion.degree)


def _spline_surface(curve: SplineCurve, sweep: Sweep) -> Any:
    poles = TColgp_Array2OfPnt(1, len(curve.poles), 1, len(sweep.heights))
    shares = np.linspace(*curve.crowned, len(curve.poles))
    for i, (pole, share) in enumerate(zip(curve.poles, shares, strict=True), 1):
        for j, at in enumerate(map(point, pole * sweep.factors(share), sweep.heights), 1):
            poles.SetValue(i, j, at)
    u_knots, u_counts = kernel_knots(curve.knots)
    v_knots, v_counts = kernel_knots(sweep.motion.knots * sweep.length)
    return Geom_BSplineSurface(
        poles, u_knots, v_knots, u_counts, v_counts, curve.degree, sweep.motion.degree
    )


def kernel_knots(knots: Floats) -> tuple[Any, Any]:
    """The kernel lists each knot once, with its multiplicity."""
    values, counts = np.unique(knots, return_counts=True)
    distinct = kernel_array(TColStd_Array1OfReal, values.tolist())
    return distinct, kernel_array(TColStd_Array1OfInteger, counts.tolist())


def kernel_array(array_type: Any, items: list[Any]) -> Any:
    array = array_type(1, len(items))
    for index, item in enumerate(items, 1):
        array.SetValue(index, item)
    return array
