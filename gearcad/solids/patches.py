"""The surface that one curve of an outline sweeps along Z, turning as it goes.

On every surface u runs along the curve and v is the height above the sweep's start, so the
normal points outward. A helical surface is the product of two splines, the curve's and the
turn's: its ends are then the curve itself, and neighbors share their edge exactly.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from OCP.Geom import (
    Geom_BSplineCurve,
    Geom_BSplineSurface,
    Geom_Circle,
    Geom_CylindricalSurface,
    Geom_Line,
    Geom_Plane,
)
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Ax3, gp_Dir, gp_Dir2d, gp_Pnt, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from gearcad.solids.curves import Arc, Curve, Line, Spline, fit_spline
from gearcad.solids.tolerance import HELIX_FIT
from gearengine.arrays import Floats

UP = gp_Dir(0, 0, 1)


@dataclass(frozen=True)
class Sweep:
    """From height `start` through `length` (mm), turning counter-clockwise by `twist` radians.

    `radius` is that of the outermost point that is swept.
    """

    start: float
    length: float
    twist: float = 0.0
    radius: float = 1.0

    @cached_property
    def turn(self) -> Spline:
        """The rotation along the sweep, as points on the unit circle."""
        if not self.twist:
            return Spline(np.ones(2, complex), np.array([0.0, 0.0, 1.0, 1.0]), 1)
        return fit_spline(lambda t: np.exp(1j * self.twist * t), HELIX_FIT / self.radius)

    @cached_property
    def heights(self) -> Floats:
        """The height of each pole of `turn` that makes z rise evenly (Greville abscissae)."""
        windows = np.lib.stride_tricks.sliding_window_view(self.turn.knots[1:-1], self.turn.degree)
        return self.start + self.length * windows.mean(axis=1)


@dataclass(frozen=True)
class Patch:
    """The kernel's geometry of one face.

    Its u runs from 0 to `width` at the bottom, and from `shear` to `shear + width` at the top:
    a tip or root land winds around a cylinder that does not turn with it. `side` is its edge at
    the start of u, and `corner` is that edge's lower end.
    """

    surface: Any
    bottom: Any
    top: Any
    side: Any
    corner: complex
    width: float
    shear: float
    height: float

    @cached_property
    def traces(self) -> tuple[Any, Any, Any, Any]:
        """The bottom, top, first and second side edges in the surface's (u, v) plane."""
        along = gp_Dir2d(1, 0)
        return (
            Geom2d_Line(gp_Pnt2d(0, 0), along),
            Geom2d_Line(gp_Pnt2d(self.shear, self.height), along),
            self._side_trace(0.0),
            self._side_trace(self.width),
        )

    def _side_trace(self, u: float) -> Any:
        if not self.shear:
            return Geom2d_Line(gp_Pnt2d(u, 0), gp_Dir2d(0, 1))
        ends = _filled(
            TColgp_Array1OfPnt2d, [gp_Pnt2d(u, 0), gp_Pnt2d(u + self.shear, self.height)]
        )
        return Geom2d_BSplineCurve(ends, *_knots(np.array([0, 0, 1.0, 1.0]) * self.height), 1)


def make_patch(curve: Curve, sweep: Sweep) -> Patch:
    """A true cylinder for an arc, a plane for a line, and a B-spline surface for a spline."""
    low, high = sweep.start, sweep.start + sweep.length
    turned = complex(sweep.turn.poles[-1])
    if isinstance(curve, Arc):
        heading = complex(np.exp(1j * curve.start))
        corner, width, shear = curve.radius * heading, curve.sweep, sweep.twist
        frame = gp_Ax3(point(0, low), UP, _direction(heading))
        surface = Geom_CylindricalSurface(frame, curve.radius)
        bottom = Geom_Circle(frame.Ax2(), curve.radius)
        top = Geom_Circle(gp_Ax2(point(0, high), UP, _direction(heading * turned)), curve.radius)
    elif isinstance(curve, Line):
        assert not sweep.twist, "a twisted line sweeps no plane"
        step = curve.end - curve.start
        corner, width, shear = curve.start, abs(step), 0.0
        surface = Geom_Plane(gp_Ax3(point(corner, low), _direction(-1j * step), _direction(step)))
        bottom, top = (Geom_Line(point(corner, z), _direction(step)) for z in (low, high))
    else:
        corner, width, shear = complex(curve.poles[0]), 1.0, 0.0
        surface = _spline_surface(curve, sweep)
        bottom, top = surface.VIso(0.0), surface.VIso(sweep.length)
    return Patch(surface, bottom, top, _side(corner, sweep), corner, width, shear, sweep.length)


def point(xy: complex, z: float) -> Any:
    return gp_Pnt(xy.real, xy.imag, z)


def _direction(xy: complex) -> Any:
    return gp_Dir(xy.real, xy.imag, 0)


def _side(corner: complex, sweep: Sweep) -> Any:
    if not sweep.twist:
        return Geom_Line(point(corner, sweep.start), UP)
    poles = _filled(TColgp_Array1OfPnt, list(map(point, corner * sweep.turn.poles, sweep.heights)))
    return Geom_BSplineCurve(poles, *_knots(sweep.turn.knots * sweep.length), sweep.turn.degree)


def _spline_surface(curve: Spline, sweep: Sweep) -> Any:
    net = np.outer(curve.poles, sweep.turn.poles)
    poles = TColgp_Array2OfPnt(1, net.shape[0], 1, net.shape[1])
    for (i, j), pole in np.ndenumerate(net):
        poles.SetValue(i + 1, j + 1, point(pole, float(sweep.heights[j])))
    u_knots, u_counts = _knots(curve.knots)
    v_knots, v_counts = _knots(sweep.turn.knots * sweep.length)
    return Geom_BSplineSurface(
        poles, u_knots, v_knots, u_counts, v_counts, curve.degree, sweep.turn.degree
    )


def _knots(knots: Floats) -> tuple[Any, Any]:
    """The kernel lists each knot once, with its multiplicity."""
    values, counts = np.unique(knots, return_counts=True)
    return (
        _filled(TColStd_Array1OfReal, values.tolist()),
        _filled(TColStd_Array1OfInteger, counts.tolist()),
    )


def _filled(array_type: Any, items: list[Any]) -> Any:
    array = array_type(1, len(items))
    for index, item in enumerate(items, 1):
        array.SetValue(index, item)
    return array
