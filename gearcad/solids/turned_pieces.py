"""Pieces of a turned profile, and the kernel's edges and faces on them."""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from OCP.Geom import Geom_BSplineCurve, Geom_Circle, Geom_Line
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Line
from OCP.gp import gp_Ax2, gp_Dir2d, gp_Pnt2d
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array1OfPnt2d
from scipy.optimize import brentq

from gearcad.solids.curves import Points, fit_spline
from gearcad.solids.patches import UP, Patch, direction, kernel_array, kernel_knots, point
from gearcad.solids.sections import SAME_LENGTH
from gearcad.solids.tolerance import HELIX_FIT
from gearcad.solids.topology import TracedEdge, make_edge, make_vertex, patch_face, rotation
from gearengine.arrays import Floats


class Station(NamedTuple):
    """A point of a turned profile."""

    radius: float
    z: float


class ArcEdge(NamedTuple):
    """An edge between two vertices that runs counter-clockwise about Z from the angle `start`."""

    edge: Any
    at: Station
    start: float
    vertices: tuple[Any, Any]

    @classmethod
    def of(cls, at: Station, start: float, sweep: float, vertices: tuple[Any, Any]) -> "ArcEdge":
        """The arc through `sweep` radians."""
        axes = gp_Ax2(point(0, at.z), UP, direction(cmath.exp(1j * start)))
        return cls(make_edge(Geom_Circle(axes, at.radius), *vertices, sweep), at, start, vertices)


class Side(NamedTuple):
    """A curve up a piece, whose parameter runs from 0 to `length`; and the same in (u, v)."""

    curve: Any
    trace: Any
    length: float

    def edge(self, angle: float, start: Any, end: Any) -> Any:
        """Its edge between two vertices, once it is turned about Z by an angle."""
        return make_edge(self.curve.Transformed(rotation(angle)), start, end, self.length)


class Piece(NamedTuple):
    """A cylinder, cone or torus whose u is the angle from X, between two shares of its rise."""

    patch: Patch
    low: float = 0.0
    high: float = 1.0

    def at(self, share: float) -> Station:
        """Its profile, from 0 at its start to 1 at its end."""
        radius, _, z = self.patch.points(0.0, self._rise(share)).tolist()
        return Station(radius, z)

    def split_at(self, radius: float) -> Iterator["Piece"]:
        """Itself, or its parts on either side of a radius."""
        thin, thick = sorted(self.at(end).radius for end in (0, 1))
        if not thin + SAME_LENGTH < radius < thick - SAME_LENGTH:
            yield self
            return
        rise = self._rise(brentq(lambda share: self.at(share).radius - radius, 0, 1, xtol=1e-15))
        yield from (self._replace(high=rise), self._replace(low=rise))

    def along_plane(self, y: float, u: float) -> Side:
        """Where it meets the plane at `y`, on +X, as a face has it whose `u` is that of X."""
        (radius, bottom), (other, top) = self.at(0), self.at(1)
        if abs(radius - other) < SAME_LENGTH:
            angle = math.asin(y / radius)
            trace = Geom2d_Line(gp_Pnt2d(u + angle, self.v_at(0)), gp_Dir2d(0, 1))
            return Side(
                Geom_Line(point(cmath.rect(radius, angle), bottom), UP), trace, top - bottom
            )

        def exact(shares: Floats) -> Points:
            radii, _, z = np.moveaxis(self.patch.points(0.0, self._rise(shares)), -1, 0)
            in_plane = np.sqrt(radii**2 - y**2) + 1j * z
            return np.stack([in_plane, u + np.arcsin(y / radii) + 1j * self.v_at(shares)], axis=-1)

        fit = fit_spline(exact, HELIX_FIT)
        poles = [point(complex(xz.real, y), xz.imag) for xz in fit.poles[:, 0]]
        flat = [gp_Pnt2d(uv.real, uv.imag) for uv in fit.poles[:, 1]]
        form = *kernel_knots(fit.knots), fit.degree
        return Side(
            Geom_BSplineCurve(kernel_array(TColgp_Array1OfPnt, poles), *form),
            Geom2d_BSplineCurve(kernel_array(TColgp_Array1OfPnt2d, flat), *form),
            1.0,
        )

    def face(
        self,
        angle: float,
        bottom: Sequence[ArcEdge],
        top: Sequence[ArcEdge],
        first: TracedEdge,
        second: TracedEdge,
    ) -> Any:
        """The face within arcs and two rising edges, on the surface turned about Z by an angle."""
        lower, upper = (
            [
                (arc.edge, Geom2d_Line(gp_Pnt2d(arc.start - angle, self.v_at(end)), gp_Dir2d(1, 0)))
                for arc in arcs
            ]
            for end, arcs in enumerate((bottom, top))
        )
        return patch_face(self.patch, rotation(angle), [*lower, second], [first, *upper])

    def v_at(self, share: Any) -> Any:
        """The surface's v, from 0 at its start to 1 at its end."""
        return self.patch.v_at(self._rise(share))

    def _rise(self, share: Any) -> Any:
        return self.low + share * (self.high - self.low)


def whole_faces(
    pieces: Sequence[Piece], ring: Sequence[ArcEdge], *, rises_to_ring: bool
) -> tuple[list[Any], Sequence[ArcEdge]]:
    """The faces, in halves, of pieces that end in a ring or start from it; and their other ring.

    The second half of the ring's arcs must start opposite the first.
    """
    faces, angles = [], (ring[0].start, ring[0].start + math.pi)
    for piece in reversed(pieces) if rises_to_ring else pieces:
        at = piece.at(0 if rises_to_ring else 1)
        ends = [make_vertex(point(cmath.rect(at.radius, angle), at.z)) for angle in angles]
        far = [ArcEdge.of(at, angles[n], math.pi, (ends[n], ends[1 - n])) for n in (0, 1)]
        rings = (far, ring) if rises_to_ring else (ring, far)
        lower, upper = ((own[: len(own) // 2], own[len(own) // 2 :]) for own in rings)
        patch, seams = piece.patch, []
        for angle, low, high in zip(angles, lower, upper, strict=True):
            side = patch.side.Transformed(rotation(angle))
            first, last = piece.low * patch.length, piece.high * patch.length
            seams.append(make_edge(side, low[0].vertices[0], high[0].vertices[0], last, first))
        for n, angle in enumerate(angles):
            traced = zip((seams[n], seams[1 - n]), patch.traces[2:], strict=True)
            faces.append(piece.face(angle, lower[n], upper[n], *traced))
        ring = far
    return faces, ring
