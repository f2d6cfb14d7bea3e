"""The exact faces of a bevel gear's tooth: the envelope of a planar crown gear.

The crown gear's axis is Z, and it rolls with the gear along X. Its flank is a plane through the
apex for straight teeth, and the cone of a face mill for spiral ones. The mate is cut by the same
surface from its other side, so the two are conjugate. The crown gear's tip follows the root cone,
and is rounded into the flank. Points in its plane are x + iy.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.gears.bevel.gear import BevelGear

PRECISION = 1e-12
"""Of the cone distance, to which a point is found."""

MOST_STEPS = 16

SMALL_STEP = 1e-3
"""Modules, or a share of the fillet: over which a slope is taken."""

PROBES = np.linspace(0.0, 1.0, 25) ** 2
"""Shares of a flank from its fillet on. It is undercut unless it is lowest at the first."""


class ToothPoints(NamedTuple):
    """Points of a gear: cone distance, height above the pitch cone, and radians about the axis."""

    distance: Floats
    height: Floats
    angle: Floats


class ToothSide(NamedTuple):
    """One side of a tooth. Each curve runs toward the tip, along the last axis."""

    fillet: ToothPoints
    flank: ToothPoints


def tooth_sides(gear: BevelGear, along: Floats, across: Floats) -> tuple[ToothSide, ToothSide]:
    """The clockwise and the counter-clockwise side of the tooth on +X; shape (along, across).

    `along` runs from 0 at the toe to 1 at the heel, and `across` from 0 to 1 over each curve.
    Points that the cutter cannot make are NaN.
    """
    distances = np.asarray(gear.inner_cone_distance + gear.face_width * along)[:, None]
    with np.errstate(invalid="ignore", divide="ignore"):
        first, second = (_CrownFlank(gear, side).cut(distances, across) for side in (-1, 1))
    return first, second


def pitch_faces(gear: BevelGear, along: Floats, across: Floats) -> list[Floats]:
    """Fillet, flank, tip, flank, fillet and root land, counter-clockwise in the gear's own frame.

    Each has the shape (along, across, 3). `across` must be symmetric, and include 0 and 1.
    """
    rising, falling = tooth_sides(gear, along, across)

    def land(start: ToothPoints, end: ToothPoints, at: int, turn: float = 0.0) -> ToothPoints:
        distance, height, angle = (values[:, at, None] for values in start)
        return ToothPoints(
            distance, height, angle + across * (end.angle[:, at, None] + turn - angle)
        )

    tip = land(rising.flank, falling.flank, -1)
    root = land(falling.fillet, rising.fillet, 0, 2 * np.pi / float(gear.teeth))
    down = (in_space(gear, curve)[:, ::-1] for curve in reversed(falling))
    return [*(in_space(gear, face) for face in (*rising, tip)), *down, in_space(gear, root)]


def in_space(gear: BevelGear, points: ToothPoints) -> Floats:
    """The points in the gear's own frame; shape (..., 3)."""
    along, radius = gear.point_at(points.distance, points.height)
    x, y = radius * np.cos(points.angle), radius * np.sin(points.angle)
    return np.stack(np.broadcast_arrays(x, y, along - gear.front_edge[0]), axis=-1)


@dataclass(frozen=True)
class _CrownFlank:
    """The flank that cuts the clockwise (-1) or the counter-clockwise (1) `side` of a tooth.

    A depth is along Z, from the pitch plane toward the gear's root.
    """

    gear: BevelGear
    side: int

    def cut(self, distances: Floats, across: Floats) -> ToothSide:
        """The fillet and the flank at cone distances, of shape (n, 1)."""
        tip = self.gear.addendum_at(distances)
        radii = self._radii(distances, lambda radius: self._rounding(radius, 1.0))
        start, share = self._rounding(radii, 1.0)[1], np.ones_like(distances)
        end = _secant(
            lambda depth: self.flank(distances, depth).height - tip,
            -tip,
            SMALL_STEP * self.gear.module,
            10 * self._precision,
        )
        depths = start + (end - start) * PROBES
        lowest = self.flank(distances, depths).height.argmin(axis=1)
        if (undercut := lowest > 0).any():
            near_cusp = depths[undercut, lowest[undercut], None]
            found = self._junction(distances[undercut], start[undercut], near_cusp)
            start[undercut], share[undercut] = found
        return ToothSide(
            self.fillet(distances, share * across),
            self.flank(distances, start + (end - start) * across),
        )

    def flank(self, distances: Floats, depths: Floats) -> ToothPoints:
        """What the straight part cuts at these depths."""
        return self._cut_at(distances, lambda radius: self._straight(radius, depths))

    def fillet(self, distances: Floats, shares: Floats) -> ToothPoints:
        """What the rounding cuts, from 0 at the root to 1 at the straight part."""
        return self._cut_at(distances, lambda radius: self._rounding(radius, shares))

    def _slope(self, distances: Floats, depths: Floats) -> Floats:
        """The flank's height for each mm of depth."""
        step = SMALL_STEP * self.gear.module
        heights = self.flank(distances, depths + np.array([-step, step])).height
        return np.asarray(np.diff(heights) / (2 * step))

    def _junction(
        self, distances: Floats, start: Floats, near_cusp: Floats
    ) -> tuple[Floats, Floats]:
        """The depths and the shares at which an undercutting fillet crosses the flank.

        The flank turns back at a cusp, and runs on to the end of the fillet at the depth `start`.
        The crossing lies about half as far on the cusp's other side.
        """
        module, shares = self.gear.module, np.ones_like(start)
        step = SMALL_STEP * module
        cusp = _secant(lambda depth: self._slope(distances, depth), near_cusp, step, SMALL_STEP**2)

        def miss(depth: Floats) -> Floats:
            """The angle from the fillet to the flank, at the height of that."""
            flank = self.flank(distances, depth)
            shares[:] = _secant(
                lambda share: self.fillet(distances, share).height - flank.height,
                shares,
                SMALL_STEP,
                10 * self._precision,
            )
            return flank.angle - self.fillet(distances, shares).angle

        guess = cusp - (start - cusp) / 2
        return _secant(miss, guess, step, 1000 * self._precision / module), shares

    @property
    def _precision(self) -> float:
        """Of a point at a cone distance, mm. What is found from such points is less precise."""
        return PRECISION * float(self.gear.cone_distance)

    def _trace(self, radius: Floats, offset: Any) -> tuple[Any, Any]:
        """The point at a radius that lies `offset` beside the tooth trace, and the trace's normal.

        The trace crosses X at the mean cone distance. Offset and normal are counter-clockwise.
        """
        mean, curvature = self.gear.mean_cone_distance, self.gear.curvature
        normal = 1j * np.exp(1j * self.gear.beta_m)
        to_center = curvature * mean + normal
        reach = curvature * (radius**2 + mean**2 - offset**2) / 2 + mean * normal.real + offset
        cosine = reach / (radius * np.abs(to_center))
        point = radius * to_center / np.abs(to_center) * (cosine - 1j * np.sqrt(1 - cosine**2))
        return point, (to_center - curvature * point) / (1 - curvature * offset)

    def _straight(self, radius: Floats, depth: Floats) -> tuple[Any, Any, Any]:
        """A point of the straight part, its depth, and its normal's run for each unit of depth."""
        slope = self.side * np.tan(self.gear.alpha_n)
        point, normal = self._trace(radius, slope * depth)
        return point, depth, -normal / slope

    def _rounding(self, radius: Floats, share: Any) -> tuple[Any, Any, Any]:
        """The same on the rounding: a ball between tip and flank, whose center is at `radius`."""
        gear, rho = self.gear, self.gear.root_radius * self.gear.module
        alpha, theta = gear.alpha_n, np.radians(gear.dedendum_angle)
        depth = gear.dedendum_at(radius) - rho / np.cos(theta)
        center, normal = self._trace(
            radius, self.side * (depth * np.sin(alpha) + rho) / np.cos(alpha)
        )
        on_tip, on_flank = -np.sin(theta) * center / radius, -self.side * np.cos(alpha) * normal
        sweep = np.arccos((on_tip * np.conj(on_flank)).real + np.cos(theta) * np.sin(alpha))
        # The fillet stretches toward the flank, so the normal turns more slowly there.
        share = (1 - (2 * alpha / np.pi) ** share) / (1 - 2 * alpha / np.pi)
        first, second = (np.sin(part * sweep) / np.sin(sweep) for part in (1 - share, share))
        run, rise = (
            first * on_tip + second * on_flank,
            first * np.cos(theta) + second * np.sin(alpha),
        )
        return center + rho * run, depth + rho * rise, run / rise

    def _generated(self, point: Any, depth: Any, run: Any) -> ToothPoints:
        """Where a point of the crown gear cuts: as its normal meets the line of rolling."""
        gear, pierced = self.gear, point - depth * run
        sine, cosine = np.sin(gear.delta), np.cos(gear.delta)
        rolled = point * np.conj(pierced) / np.abs(pierced)
        along, outward = rolled.real * cosine + depth * sine, rolled.real * sine - depth * cosine
        radius = np.hypot(outward, rolled.imag)
        angle = np.arctan2(rolled.imag, outward) + np.angle(pierced) / sine
        angle = angle + self.side * gear.tooth_thickness / gear.reference_diameter
        return ToothPoints(along * cosine + radius * sine, radius * cosine - along * sine, angle)

    def _radii(
        self, distances: Floats, surface: Callable[[Floats], tuple[Any, Any, Any]]
    ) -> Floats:
        """The radii on the crown gear at which a surface cuts these cone distances."""

        def miss(radius: Floats) -> Floats:
            return self._generated(*surface(radius)).distance - distances

        return _secant(miss, distances, SMALL_STEP * self.gear.module, self._precision)

    def _cut_at(
        self, distances: Floats, surface: Callable[[Floats], tuple[Any, Any, Any]]
    ) -> ToothPoints:
        return self._generated(*surface(self._radii(distances, surface)))


def _secant(miss: Callable[[Floats], Floats], guess: Any, step: Array, precision: Array) -> Floats:
    """The roots of a function of arrays, from a guess and one a `step` below; NaN if not found."""
    first, second = guess - step, np.array(guess)
    before = miss(first)
    for _ in range(MOST_STEPS):
        now = miss(second)
        if not (unsolved := np.abs(now) > precision).any():
            break
        move = np.where(unsolved, now * (second - first) / (now - before), 0.0)
        first, before, second = second, now, second - move
    return np.where(np.abs(now) <= precision, second, np.nan)
