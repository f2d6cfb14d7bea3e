"""What each bearing of a shaft has to bear, and the limits on that."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Floats
from gearengine.elements.shafts.bearings import Bearing
from gearengine.elements.shafts.detail import Support
from gearengine.elements.shafts.loads import SENSES
from gearengine.elements.shafts.response import SupportLoads
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.findings import Limit

STATIC_SAFETY = 1.0
"""The least that a bearing's static rating over its largest load may be."""

NO_THRUST = 1e-6
"""N. Less than this is the round-off of thrusts that cancel."""

RIB_SLOPE = 0.3
"""mrad: about the minute of arc up to which SKF's rules for thrust on ribs hold."""

BEARING_SPEED = "bearing speed"
SLOPE_AT_BEARING = "slope at a bearing"


@dataclass(frozen=True)
class BearingDuty:
    """The loads in N at one support, the rpm and the share of time, in each load case.

    `thrust` is that of the teeth which this end takes, `end_thrust` acts whichever way is worse
    for this bearing, and `opposite` is the radial load at the other end; a middle bearing has none
    of them. `slope` is the largest tilt in mrad. Of two ball bearings, the `locating` one takes the
    thrust both ways.
    """

    radial: Floats
    opposite: Floats
    thrust: Floats
    end_thrust: float
    speeds: Floats
    shares: Floats
    slope: float
    locating: bool

    def axial(self, bearing: Bearing) -> Floats:
        """The axial load in each case, with this bearing at both ends and with no preload."""
        if not bearing.opposed:
            return (np.abs(self.thrust) + self.end_thrust) * self.locating
        from_opposite = bearing.induced_thrust(self.opposite) + self.thrust + self.end_thrust
        return np.maximum(bearing.induced_thrust(self.radial), from_opposite)

    def life(self, bearing: Bearing) -> float:
        """L10 hours over all speeds and bins (Miner), in the worse sense of rotation."""
        damage = self.shares / bearing.lives(self.radial, self.axial(bearing), self.speeds)
        return float(1 / damage.reshape(len(SENSES), -1).sum(axis=1).max())

    def least_life(self, bearing: Bearing) -> float:
        """L10 hours in the hardest speed and bin alone, of those that have a share of time."""
        lives = bearing.lives(self.radial, self.axial(bearing), self.speeds)
        return float(lives[self.shares > 0].min())

    def static_safety(self, bearing: Bearing) -> float:
        """The bearing's static load rating over the largest equivalent load."""
        return bearing.static_safety(self.radial, self.axial(bearing))

    def thrust_safety(self, bearing: Bearing) -> float | None:
        """The least of allowable over actual thrust; None if it has no thrust, or no such limit."""
        axial = self.axial(bearing)
        if not (loaded := axial > NO_THRUST).any():
            return None
        allowed = bearing.allowable_thrust(self.radial, self.speeds)
        return None if allowed is None else float((allowed[loaded] / axial[loaded]).min())

    def slope_limit(self, bearing: Bearing) -> float:
        """The most mrad of tilt: the bearing's own limit, or less if ribs carry thrust."""
        on_ribs = bearing.type == "cylindrical" and self.axial(bearing).max() > NO_THRUST
        return RIB_SLOPE if on_ribs else bearing.slope_limit

    def limits(self, shaft: str, bearing: Bearing, rules: ShaftRules) -> Iterator[Limit]:
        """The limits on a bearing under this duty."""
        at, speed = bearing.name, float(self.speeds.max())
        yield Limit("bearing life", shaft, self.life(bearing), rules.bearing_life, "hours", at=at)
        yield Limit(
            SLOPE_AT_BEARING, shaft, self.slope, self.slope_limit(bearing), "mrad", True, at
        )
        yield Limit(BEARING_SPEED, shaft, speed, bearing.speed_limit, "rpm", True, at)
        safety = self.static_safety(bearing)
        yield Limit("static bearing safety", shaft, safety, STATIC_SAFETY, at=at)
        if (thrust := self.thrust_safety(bearing)) is not None:
            yield Limit("bearing thrust safety", shaft, thrust, 1.0, at=at)


def load_centers(supports: Sequence[Support], *, back_to_back: bool) -> list[float]:
    """The heights at which the bearings carry the shaft."""
    low, *middle, high = supports
    inward = -low.bearing.load_offset if back_to_back else low.bearing.load_offset
    return [low.z + inward, *(support.z for support in middle), high.z - inward]


def bearing_duties(
    loads: SupportLoads, locating_end: int | None = None, *, back_to_back: bool = False
) -> tuple[BearingDuty, ...]:
    """The duty of each support, from the lowest up. Unless told, the less loaded end locates."""
    (low, *middle, high), nothing = loads.radial.T, np.zeros_like(loads.thrusts)
    # Round-off must not decide between equal ends.
    low_locates = bool(low.max() <= high.max() * (1 + 1e-6))
    if locating_end is not None:
        low_locates = locating_end == 0
    on_high = -loads.thrusts if back_to_back else loads.thrusts
    supports = (
        (low, high, -on_high, loads.end_thrust, low_locates),
        *((radial, nothing, nothing, 0.0, False) for radial in middle),
        (high, low, on_high, loads.end_thrust, not low_locates),
    )
    sloped = zip(supports, loads.slopes.tolist(), strict=True)
    return tuple(
        BearingDuty(radial, opposite, thrust, end, loads.speeds, loads.shares, slope, locating)
        for (radial, opposite, thrust, end, locating), slope in sloped
    )


def bearing_limits(
    name: str, supports: Sequence[Support], duties: Sequence[BearingDuty], rules: ShaftRules
) -> tuple[Limit, ...]:
    """Each limit on a shaft's bearings, at the bearing that comes nearest to it."""
    nearest: dict[str, Limit] = {}
    for support, duty in zip(supports, duties, strict=True):
        for limit in duty.limits(name, support.bearing, rules):
            known = nearest.setdefault(limit.name, limit)
            if limit.margin / limit.bound < known.margin / known.bound:
                nearest[limit.name] = limit
    return tuple(nearest.values())


def system_life(lives: Iterable[tuple[Bearing, float]]) -> float:
    """The hours that all of these bearings reach together with 90 % reliability, from each L10."""
    bearings, hours = zip(*lives, strict=True)
    slope = min(bearing.weibull_slope for bearing in bearings)
    return float(sum(life**-slope for life in hours) ** (-1 / slope))
