"""Points, curves and surfaces as STEP entities (ISO 10303-42).

The kernel's writer repeats a point for each curve and surface that has it, and a curve in the
(u, v) plane for each tooth. Here each is written once, which also shortens the time to read them.
"""

from functools import cache
from typing import Any

from OCP import Geom, Geom2d
from OCP.BRep import BRep_Tool
from OCP.Geom2dConvert import Geom2dConvert
from OCP.GeomConvert import GeomConvert_Units

from gearcad.writers.step_text import LOGICAL, StepText, listed, real, reals

ANALYTIC = {
    Geom.Geom_Circle: ("CIRCLE", "Radius"),
    Geom.Geom_Ellipse: ("ELLIPSE", "MajorRadius", "MinorRadius"),
    Geom.Geom_Hyperbola: ("HYPERBOLA", "MajorRadius", "MinorRadius"),
    Geom.Geom_Parabola: ("PARABOLA", "Focal"),
    Geom.Geom_Plane: ("PLANE",),
    Geom.Geom_CylindricalSurface: ("CYLINDRICAL_SURFACE", "Radius"),
    Geom.Geom_ConicalSurface: ("CONICAL_SURFACE", "RefRadius", "SemiAngle"),
    Geom.Geom_ToroidalSurface: ("TOROIDAL_SURFACE", "MajorRadius", "MinorRadius"),
}
"""The entity of each class of the kernel, and the methods that give its sizes."""

UV_PLANE = (
    "( GEOMETRIC_REPRESENTATION_CONTEXT(2) PARAMETRIC_REPRESENTATION_CONTEXT() "
    "REPRESENTATION_CONTEXT('2D SPACE','') )"
)


class Geometry:
    """Appends the kernel's points, curves and surfaces to a text, and returns their references.

    Each face and edge has a surface or a curve of its own, as readers expect. All else is shared.
    """

    def __init__(self, text: StepText) -> None:
        self._add = text.add
        self._share, self._real = cache(text.add), cache(real)
        self._points: dict[tuple[float, ...], str] = {}

    def point(self, at: tuple[float, ...]) -> str:
        """A point in space, or in a (u, v) plane."""
        if not (known := self._points.get(at)):
            entity = f"CARTESIAN_POINT('',({','.join(map(self._real, at))}))"
            known = self._points[at] = self._share(entity)
        return known

    def surface(self, surface: Any) -> str:
        """A plane, cylinder, cone, torus, or a B-spline without weights or period."""
        if not isinstance(surface, Geom.Geom_BSplineSurface):
            return self._add(self._analytic(surface))
        is_rational = surface.IsURational() or surface.IsVRational()
        if is_rational or surface.IsUPeriodic() or surface.IsVPeriodic():
            raise NotImplementedError("no rational or periodic B-spline surface is written to STEP")
        pole, columns = surface.Pole, range(1, surface.NbVPoles() + 1)
        rows = [
            listed([self.point(pole(i, j).Coord()) for j in columns])
            for i in range(1, surface.NbUPoles() + 1)
        ]
        u_counts, u = _knots(surface.NbUKnots(), surface.UMultiplicity, surface.UKnot)
        v_counts, v = _knots(surface.NbVKnots(), surface.VMultiplicity, surface.VKnot)
        net = ",\n".join(rows)
        return self._add(
            f"B_SPLINE_SURFACE_WITH_KNOTS('',{surface.UDegree()},{surface.VDegree()},({net}),"
            f".UNSPECIFIED.,.F.,.F.,.F.,\n{u_counts},{v_counts},{u},{v},.UNSPECIFIED.)"
        )

    def curve(self, curve: Any, first: float, last: float) -> str:
        """A line, a conic, or a B-spline between two of its parameters."""
        return self._add(self._curve(_trimmed(curve, first, last)))

    def pcurve(self, edge: Any, face: Any, surface: Any) -> str:
        """An edge in the (u, v) plane of its face's surface."""
        ends = BRep_Tool.Range_s(edge, face)
        curve = _trimmed(BRep_Tool.CurveOnSurface_s(edge, face, 0.0, 0.0), *ends)
        if not isinstance(curve, Geom2d.Geom2d_Line | Geom2d.Geom2d_BSplineCurve):
            curve = Geom2dConvert.CurveToBSplineCurve_s(Geom2d.Geom2d_TrimmedCurve(curve, *ends))
        if isinstance(surface, Geom.Geom_ConicalSurface):
            # STEP measures v along a cone's axis, and the kernel along its side.
            curve = GeomConvert_Units.RadianToDegree_s(curve, surface, 1.0, 1.0)
        own, plane = self._share(self._curve(curve)), self._share(UV_PLANE)
        return self._share(f"DEFINITIONAL_REPRESENTATION('',({own}),{plane})")

    def _curve(self, curve: Any) -> str:
        if isinstance(curve, Geom.Geom_Line | Geom2d.Geom2d_Line):
            axis = curve.Position()
            way = self._share(f"VECTOR('',{self._direction(axis.Direction())},1.)")
            return f"LINE('',{self.point(axis.Location().Coord())},{way})"
        if not isinstance(curve, Geom.Geom_BSplineCurve | Geom2d.Geom2d_BSplineCurve):
            return self._analytic(curve)
        indices = range(1, curve.NbPoles() + 1)
        poles = listed([self.point(pole.Coord()) for pole in map(curve.Pole, indices)])
        spline = f"{curve.Degree()},{poles},.UNSPECIFIED.,{LOGICAL[curve.IsClosed()]},.F."
        counts, values = _knots(curve.NbKnots(), curve.Multiplicity, curve.Knot)
        knots = f"{counts},{values},.UNSPECIFIED."
        if not curve.IsRational():
            return f"B_SPLINE_CURVE_WITH_KNOTS('',{spline},\n{knots})"
        return (
            f"( BOUNDED_CURVE() B_SPLINE_CURVE({spline})\nB_SPLINE_CURVE_WITH_KNOTS({knots})\n"
            "CURVE() GEOMETRIC_REPRESENTATION_ITEM() RATIONAL_B_SPLINE_CURVE("
            f"{reals(map(curve.Weight, indices))}) REPRESENTATION_ITEM('') )"
        )

    def _analytic(self, shape: Any) -> str:
        if type(shape) not in ANALYTIC:
            raise NotImplementedError(f"no {type(shape).__name__} is written to STEP")
        (entity, *sizes), axes = ANALYTIC[type(shape)], shape.Position()
        z, x = self._direction(axes.Direction()), self._direction(axes.XDirection())
        frame = self._share(f"AXIS2_PLACEMENT_3D('',{self.point(axes.Location().Coord())},{z},{x})")
        values = ",".join([frame, *(self._real(getattr(shape, size)()) for size in sizes)])
        return f"{entity}('',{values})"

    def _direction(self, direction: Any) -> str:
        return self._share(f"DIRECTION('',({','.join(map(self._real, direction.Coord()))}))")


def _trimmed(curve: Any, first: float, last: float) -> Any:
    """The part of a B-spline between two parameters; or all of any other curve."""
    while isinstance(curve, Geom.Geom_TrimmedCurve | Geom2d.Geom2d_TrimmedCurve):
        curve = curve.BasisCurve()
    if isinstance(curve, Geom.Geom_BSplineCurve | Geom2d.Geom2d_BSplineCurve):
        low, high = curve.FirstParameter(), curve.LastParameter()
        if curve.IsPeriodic():
            (curve := curve.Copy()).Segment(first, last)
        elif low < first or last < high:
            (curve := curve.Copy()).Segment(max(first, low), min(last, high))
    return curve


def _knots(count: int, multiplicity: Any, knot: Any) -> tuple[str, str]:
    """The lists of a B-spline's multiplicities and knots, from the kernel's methods."""
    indices = range(1, count + 1)
    return listed([str(multiplicity(index)) for index in indices]), reals(map(knot, indices))
