"""Center distances, profile shifts and tips for tied stages. All lengths are in modules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.findings import ROUND_OFF
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, pair_limits
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.cylindrical.rack_cutter import default_root_radius
from gearengine.synthesis.gearbox.helices import transverse_module
from gearengine.synthesis.pair.spec import PairSpec, make_pair

SHIFTS = np.arange(-120, 151) / 100
"""What is tried on the first gear of a chain; the center distances then fix all the others."""

DISTANCE_STEPS = np.arange(-60, 41) / 20
"""What is tried on top of the reference center distance of a stage's largest tooth sum."""

BROKEN_COST = 1e3
"""The cost of a broken limit, where squared shifts count 1: no saving in shift pays for it."""

TRIM_COST = 10.0
"""Per module taken off a tip, so that tips are trimmed only where no shift avoids it."""

SMALL_PINION = 25
"""Teeth. A pair with fewer on a gear is shifted for equal sliding; others as little as may be."""

REFINEMENT = np.arange(-100, 101) / 10_000
"""What is tried around the best of `SHIFTS`, to balance the sliding."""

LEAST_SHIFT_WEIGHT = 0.01
"""The weight of squared shifts in a chain with a small pinion, beside its unequal sliding."""


@dataclass(frozen=True)
class GearChain:
    """The teeth of the gears in one plane, each driving the next, from the stage `start` on."""

    start: int
    teeth: tuple[int, ...]

    @property
    def stages(self) -> range:
        return range(self.start, self.start + len(self.teeth) - 1)


@dataclass(frozen=True)
class ToothRules:
    """What all pairs have in common. A `backlash` of None is the default.

    `helix_angle` is the driver's, and is for chains of one pair.
    """

    pressure_angle: float
    backlash: float | None
    bounds: PairBounds
    helix_angle: float = 0.0

    @property
    def root_radius(self) -> float:
        """The usual root radius, unless its fillet would rise out of the tip clearance (ISO 53)."""
        within = self.bounds.clearance / (1 - np.sin(np.radians(self.pressure_angle)))
        usual = default_root_radius(1 + self.bounds.clearance, self.pressure_angle)
        return float(min(usual, round(within, 2)))


@lru_cache(maxsize=256)
def fit_chains(
    chains: tuple[GearChain, ...], fixed: tuple[float | None, ...], rules: ToothRules
) -> tuple[tuple[Pair, ...], ...]:
    """Each chain's pairs at module 1, shifted for equal sliding or least, within the limits.

    `fixed` has each stage's center distance, or None. An open one is that of the stage's largest
    tooth sum, unless that breaks a limit. Where nothing keeps the limits the result is the nearest
    miss, with NaN if the teeth cannot mesh at all.
    """
    references, transverse = [0.0] * len(fixed), transverse_module(rules.helix_angle)
    for chain in chains:
        for stage, (driver, driven) in zip(chain.stages, pairwise(chain.teeth), strict=True):
            own_distance = (driver * transverse + driven * transverse) / 2
            references[stage] = max(references[stage], own_distance)
    distances: list[Array] = [given or own for given, own in zip(fixed, references, strict=True)]
    open_stages = [stage for stage, given in enumerate(fixed) if given is None]
    with np.errstate(invalid="ignore", divide="ignore"):
        # Tied stages get a second turn, as each one's choice moves the other's shifts.
        for stage in open_stages * min(len(open_stages), 2):
            own = [chain for chain in chains if stage in chain.stages]
            if all(_costs(chain, distances, rules).min() < BROKEN_COST for chain in own):
                continue
            trials = references[stage] + DISTANCE_STEPS
            distances[stage] = trials[:, None]
            total = sum(_costs(chain, distances, rules).min(axis=-1) for chain in own)
            distances[stage] = float(trials[np.argmin(total)])
        return tuple(_fitted(chain, tuple(map(float, distances)), rules) for chain in chains)


@lru_cache(maxsize=1024)
def _fitted(chain: GearChain, distances: tuple[float, ...], rules: ToothRules) -> tuple[Pair, ...]:
    balance = min(chain.teeth) < SMALL_PINION
    shift = SHIFTS[np.argmin(_costs(chain, distances, rules, SHIFTS, balance=balance))]
    if balance:
        finer = np.round(shift + REFINEMENT, 4) + 0.0
        shift = finer[np.argmin(_costs(chain, distances, rules, finer, balance=True))]
    return _pairs(chain, distances, float(shift), rules)[0]


def _costs(
    chain: GearChain,
    distances: Sequence[Array],
    rules: ToothRules,
    shifts: Floats = SHIFTS,
    *,
    balance: bool = False,
) -> Floats:
    """What each shift of the first gear costs, along the last axis; the cheapest is the best."""
    pairs, trimmed = _pairs(chain, distances, shifts, rules)
    cost: Any = TRIM_COST * trimmed
    for pair in pairs:
        squares = pair.pinion.shift**2 + pair.wheel.shift**2
        cost = cost + (LEAST_SHIFT_WEIGHT if balance else 1.0) * squares
        if balance:
            first, second = pair.specific_sliding
            cost = cost + np.abs(first - second) / (1 + np.abs(first) + np.abs(second))
        for limit in pair_limits(pair, rules.bounds):
            cost = cost + np.where(limit.margin >= -ROUND_OFF, 0, BROKEN_COST * (1 - limit.margin))
    return np.nan_to_num(cost, nan=BROKEN_COST**3)


def _pairs(
    chain: GearChain, distances: Sequence[Array], shift: Array, rules: ToothRules
) -> tuple[tuple[Pair, ...], Array]:
    """The chain's pairs for a shift of its first gear, and how much was trimmed off their tips."""
    gears: list[Gear] = []
    for stage, teeth in zip(chain.stages, pairwise(chain.teeth), strict=True):
        driver, driven = make_pair(
            PairSpec(
                teeth=teeth,
                module=1.0,
                face_width=(1.0, 1.0),
                pressure_angle=rules.pressure_angle,
                helix_angle=rules.helix_angle,
                center_distance=distances[stage],
                shift=(shift, None),
                root_radius=(rules.root_radius,) * 2,
                clearance=rules.bounds.clearance,
                backlash=rules.backlash,
            )
        ).gears
        if gears:
            shorter = np.minimum(gears.pop().tip_alteration, driver.tip_alteration)
            driver = replace(driver, tip_alteration=shorter)
        gears += [driver, driven]
        shift = driven.shift
    blunt = [_with_thick_tip(gear, rules.bounds.tip_thickness) for gear in gears]
    trimmed = sum(a.tip_alteration - b.tip_alteration for a, b in zip(gears, blunt, strict=True))
    return tuple(
        Pair(driver, driven, distances[stage])
        for stage, (driver, driven) in zip(chain.stages, pairwise(blunt), strict=True)
    ), trimmed


def _with_thick_tip(gear: Gear, least: float) -> Gear:
    """Turn the blank down until the tip is thick enough, by Newton's method."""
    for _ in range(4):
        thin = gear.tip_thickness < least
        if not np.any(thin):
            break
        d_a, s_a = gear.tip_diameter, gear.tip_thickness
        slope = 2 * gear.tip_roll / gear.base_diameter - s_a / d_a
        # Aim a little past the bound, since the steps approach it from the thin side.
        step = np.where(thin, (least + 1e-3 - s_a) / np.maximum(slope, 0.1), 0.0)[()]
        gear = replace(gear, tip_alteration=gear.tip_alteration - step / 2)
    return gear
