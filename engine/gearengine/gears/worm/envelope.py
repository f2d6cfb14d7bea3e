"""The flanks of a worm wheel: the envelope of its hob, in planes across the wheel's axis.

Each such plane cuts the hob in a rack, which rolls on the wheel's reference circle. A point of
that rack cuts when its normal passes through the pitch point (the equation of meshing). Points of
the wheel are x + iy in mm, with the middle of a gap on +X in the mid-plane.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats
from gearengine.gears.worm.teeth import WormWheel
from gearengine.gears.worm.thread import ProfilePoints

SAMPLES = 321
"""Along a fillet or a flank, to find where they meet and to space points on them."""

SHORTEST_FLANK = 0.05
"""Modules, from the fillet up to the tip."""

LEAST_PRESSURE_ANGLE = math.radians(4)
"""Of the rack in any plane, from its tip down to the pitch line. Toward 0 its contact runs off."""

TURN_WEIGHT = 0.5
"""Modules of length that one radian of a fillet's turning counts as, when points are spaced."""

FAR = 1e6
"""Modules from the pitch point: where a point of the rack is taken to cut that never does."""


class NoFlankError(ArithmeticError):
    """In some plane the hob leaves no flank between the fillet and the tip."""


def _rack(wheel: WormWheel, offset: float, profile: ProfilePoints) -> ProfilePoints:
    """The hob's profile, screwed into a plane: x + iz, with x toward the wheel's axis."""
    (r, w), (dr, dw) = ((values.real, values.imag) for values in profile)
    lead, x = wheel.sense * wheel.hob.reduced_lead, np.sqrt(r**2 - offset**2)
    z, dz = w + lead * np.arctan2(offset, x), dw - dr * lead * offset / (r * x)
    return ProfilePoints(x + 1j * z, dr * r / x + 1j * dz)


class Cut(NamedTuple):
    """Points of the wheel, and for the moment when each is cut: where it is `along` the hob's
    axis, from the middle; and the hob's `advance`, which is the wheel's on its reference circle.
    """

    points: NDArray[Any]
    along: Floats
    advance: Floats


def cut(wheel: WormWheel, offset: float, profile: ProfilePoints) -> Cut:
    """What points of the hob's profile cut on the counter-clockwise side of a gap."""
    (x, z), (dx, dz) = ((values.real, values.imag) for values in _rack(wheel, offset, profile))
    rolling = wheel.reference_diameter / 2
    past_pitch = x - (wheel.center_distance - rolling)
    along = np.divide(-past_pitch * dx, dz, np.full_like(x, FAR * wheel.module), where=dz > 0)
    advance = along - z
    points = (wheel.center_distance - x + 1j * along) * np.exp(-1j * advance / rolling)
    return Cut(points, along, advance)


@dataclass(frozen=True, eq=False)
class GapSide:
    """The counter-clockwise side of a gap in one plane, from the root land to the tip.

    The fillet is cut by the hob's rounding at its `angles`, and the flank by the hob's flank at
    its `radii`. Where the fillet undercuts the flank, both end at their crossing.
    """

    wheel: WormWheel
    offset: float
    angles: Floats
    radii: Floats

    @cached_property
    def on_fillet(self) -> Cut:
        return cut(self.wheel, self.offset, self.wheel.hob_tip.at(self.angles))

    @cached_property
    def on_flank(self) -> Cut:
        return cut(self.wheel, self.offset, self.wheel.hob.flank(self.radii))

    @property
    def points(self) -> NDArray[Any]:
        """The samples of both curves, from the root up."""
        return np.concatenate([self.on_fillet.points[:-1], self.on_flank.points])

    def fillet(self, shares: Floats) -> NDArray[Any]:
        """The fillet at shares from 0 to 1, which are closer together where it bends more."""
        return cut(self.wheel, self.offset, self.wheel.hob_tip.at(self._angles_at(shares))).points

    def flank(self, shares: Floats) -> NDArray[Any]:
        """The flank at shares of its length."""
        return cut(self.wheel, self.offset, self.wheel.hob.flank(self._radii_at(shares))).points

    def _angles_at(self, shares: Floats) -> Floats:
        steps = np.diff(self.on_fillet.points)
        turns = np.gradient(np.unwrap(np.angle(steps)))
        lengths = np.hypot(np.abs(steps), TURN_WEIGHT * self.wheel.module * turns)
        return _spaced(shares, lengths, self.angles)

    def _radii_at(self, shares: Floats) -> Floats:
        return _spaced(shares, np.abs(np.diff(self.on_flank.points)), self.radii)

    def respaced(self) -> "GapSide":
        """The same with even samples, which end just outside the blank."""
        points, tip = self.on_flank.points, self.wheel.tip_radius_at(self.offset)
        if not len(within := np.flatnonzero(np.abs(points) <= tip)):
            raise NoFlankError
        shares, end = np.linspace(0.0, 1.0, SAMPLES), within[-1] + 2
        lengths = np.minimum(np.abs(np.diff(points[:end])), self.wheel.module)
        # At a cusp the flank stands still, and the hob's own radii keep the samples close.
        radii = _spaced(shares, np.hypot(lengths, 4 * np.diff(self.radii[:end])), self.radii[:end])
        return GapSide(self.wheel, self.offset, self._angles_at(shares), radii)

    def trimmed(self) -> "GapSide":
        """The side between the root land and the tip, without what the hob cuts away again."""
        wheel, tip = self.wheel, float(self.wheel.tip_radius_at(self.offset))
        fillet, flank = self.on_fillet.points, self.on_flank.points
        heights = np.abs(flank)
        cusp, last_angle = int(np.argmin(heights)), self.angles[-1]
        heights, radii = heights[cusp:], self.radii[cusp:]
        if np.any(np.diff(heights) < 0):  # it turns back a second time
            raise NoFlankError
        start = heights[0]
        if cusp:
            rising = np.maximum.accumulate(np.abs(fillet))
            start = _crossing(rising, np.angle(fillet), heights, np.angle(flank[cusp:]))
            last_angle = np.interp(start, rising, self.angles)
        if start > tip - SHORTEST_FLANK * wheel.module:
            raise NoFlankError
        ends = np.interp([start, tip], heights, radii)
        return GapSide(
            wheel, self.offset, _between(self.angles, 0.0, last_angle), _between(radii, *ends)
        )


@lru_cache(maxsize=512)
def gap_side(wheel: WormWheel, offset: float) -> GapSide:
    """The side of a gap at an offset from the mid-plane. Raises `NoFlankError` if it has no flank.

    The other side is the mirror image, in the X axis, of the side at the opposite offset.
    """
    tip, rounding = float(wheel.tip_radius_at(offset)), wheel.hob_tip
    # No point of the hob that is farther than this from the wheel's axis reaches the blank.
    least = math.hypot(wheel.center_distance - tip, offset) - SHORTEST_FLANK * wheel.module
    if (top := rounding.on_flank.real) <= least + 2 * SHORTEST_FLANK * wheel.module:
        raise NoFlankError
    shares = np.linspace(0.0, 1.0, SAMPLES)
    side = GapSide(wheel, offset, rounding.sweep * shares, top + (least - top) * shares)
    rack, tangents = _rack(wheel, offset, wheel.hob.flank(side.radii))
    pitch_line = min(wheel.center_distance - wheel.reference_diameter / 2, rack[0].real)
    if np.angle(-tangents[rack.real >= pitch_line].conj()).min() < LEAST_PRESSURE_ANGLE:
        raise NoFlankError
    return side.respaced().respaced().trimmed()


def tooth_side(
    wheel: WormWheel, offset: float, of_fillet: Floats, of_flank: Floats
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The fillet and the flank on the clockwise side of the tooth on +X, at shares up to 1."""
    side, turn = gap_side(wheel, round(offset, 10)), np.exp(-1j * math.pi / wheel.teeth)
    flank, (below, last) = side.flank(of_flank), side.on_flank.points[-2:]
    # The last sample is all but on the tip. It moves along the flank to be exactly there.
    flank[-1] += (
        (last - below) * (wheel.tip_radius_at(offset) - abs(last)) / (abs(last) - abs(below))
    )
    return turn * side.fillet(of_fillet), turn * flank


def tooth_thickness(wheel: WormWheel, offset: float) -> Floats:
    """The arc thickness of a tooth in one plane, at even steps from its root up to its tip."""
    sides = [gap_side(wheel, at).points for at in (offset, -offset)]
    radii = np.linspace(wheel.root_radius_at(offset), wheel.tip_radius_at(offset), SAMPLES)
    gap = sum(np.interp(radii, np.abs(points), np.angle(points)) for points in sides)
    return radii * (math.tau / wheel.teeth - gap)


def _spaced(shares: Floats, lengths: Floats, parameters: Floats) -> Floats:
    """The parameter at shares of a curve, whose steps between `parameters` have these lengths."""
    total = np.concatenate([[0.0], np.cumsum(lengths)])
    return np.interp(shares * total[-1], total, parameters)


def _between(samples: Floats, first: float, last: float) -> Floats:
    """`SAMPLES` values from `first` to `last`, spaced as the rising or falling `samples` are."""
    indices, way = np.arange(len(samples)), np.sign(samples[-1] - samples[0])
    start, end = np.interp([way * first, way * last], way * samples, indices)
    return np.interp(np.linspace(start, end, SAMPLES), indices, samples)


def _crossing(fillet_radii: Floats, fillet: Floats, radii: Floats, flank: Floats) -> float:
    """The radius above which the flank's angle exceeds the fillet's, so that the flank stays."""
    end = float(fillet_radii[-1])
    steps = np.linspace(radii[0], min(end, radii[-1]), SAMPLES)
    excess = np.interp(steps, radii, flank) - np.interp(steps, fillet_radii, fillet)
    stays = int(np.argmax(excess >= 0))
    if excess[stays] < 0 or not stays:
        return float(steps[0 if excess[0] >= 0 else -1])
    return float(np.interp(0.0, excess[stays - 1 : stays + 1], steps[stays - 1 : stays + 1]))
