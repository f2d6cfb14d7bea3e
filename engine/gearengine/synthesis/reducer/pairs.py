"""The cylindrical pairs that a stage may have, and the least face width that each one needs.

Pairs are the rows of a table. Lengths are in mm and angles in degrees.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Array, Floats
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.cylindrical.modules import FINE_MODULES, standard_modules
from gearengine.gears.cylindrical.pair import Pair, shift_sum_for
from gearengine.machine.loads import Load
from gearengine.rating.conditions import VDI, Conditions
from gearengine.rating.plastics.method import WIDEST
from gearengine.rating.scuffing import COARSEST_RELIEF_CLASS
from gearengine.synthesis.pair.requirements import Duty, Requirements, margins
from gearengine.synthesis.pair.spec import PairSpec, blanks, make_pair

DRIVER, DRIVEN, MODULE, HELIX, DISTANCE, SHIFT, WIDTH = range(7)
"""The columns of a table of pairs; `SHIFT` is the driver's."""

ROUND_DISTANCES = (
    *range(24, 50, 2),
    *range(50, 200, 5),
    *range(200, 400, 10),
    *range(400, 1000, 20),
    *range(1000, 1601, 50),
)

USUAL_MODULES = (
    *(module for module in FINE_MODULES if module >= 0.5),
    *(module for module in standard_modules(second_choice=True) if module % 0.25 == 0),
)
"""Finer teeth are not ground, and few shops have cutters for 1.125 or 1.375."""

MODULE_SHARES = (0.014, 0.04)
"""The module over the center distance: finer teeth break, and coarser ones are too few."""

SHIFT_SUMS = (-0.1, 0.9)

WIDTH_SHARES = (0.2, 0.5)
"""The face width over the center distance."""

MOST_SLENDER = 1.2
"""The face width over the pinion's diameter. A longer pinion twists too much."""

WIDTH_MODULES = (6.0, 30.0)
"""The face width in modules."""

STIFFNESS = 20.0
"""Of a mesh of steel teeth, in N/(mm·µm)."""

BATCH = 5_000
"""Pairs rated at a time. More would not fit in the processor's cache."""


@dataclass(frozen=True)
class PairSpace:
    """What the search chooses from. `teeth` is the range of the smaller gear's.

    If it is `coprime`, the tooth counts of a pair have no common factor.
    """

    distances: tuple[float, ...] = ROUND_DISTANCES
    modules: tuple[float, ...] = USUAL_MODULES
    helix_angles: tuple[float, ...] = (11.0, 14.0, 17.0, 20.0)
    teeth: tuple[int, int] = (14, 50)
    coprime: bool = True

    def pairs(self, ratios: tuple[float, float], *, helical: bool) -> Floats:
        """Every pair whose driven teeth over its driver's are in a range, at its least width."""
        angles = self.helix_angles if helical else (0.0,)
        grid = np.meshgrid(self.distances, self.modules, angles, (-1, 0, 1), indexing="ij")
        distance, module, helix, fewer = (axis.ravel() for axis in grid)
        total = np.floor(2 * distance * np.cos(np.radians(helix)) / module + ROUND_OFF) - fewer
        rows = np.column_stack([total, total, module, helix, distance, 0 * total, 0 * total])
        rows = rows[_within(module / distance, MODULE_SHARES)]
        rows[:, DRIVER], rows[:, DRIVEN] = rows[:, DRIVER] // 2, (rows[:, DRIVER] + 1) // 2
        rows[:, SHIFT] = shift_sum_for(*blanks(spec_of(rows)), rows[:, DISTANCE])
        rows = _with_teeth(rows[_within(rows[:, SHIFT], SHIFT_SUMS)], self.teeth, ratios)
        return rows[np.gcd(*rows[:, :MODULE].astype(int).T) == 1] if self.coprime else rows


def _with_teeth(sums: Floats, teeth: tuple[int, int], ratios: tuple[float, float]) -> Floats:
    """Each way to share out the teeth and the shift of rows that have only their sums right."""
    total, smaller = sums[:, [DRIVER]] + sums[:, [DRIVEN]], np.arange(teeth[0], teeth[1] + 1)
    larger = np.maximum(total - smaller, 1)
    speeds_up = ratios[0] * ratios[1] < 1
    fits = (larger >= smaller) & _within(
        smaller / larger if speeds_up else larger / smaller, ratios
    )
    source, column = np.nonzero(fits)
    rows, small, large = sums[source], smaller[column], larger[source, column]
    # ISO/TR 4467 shifts a driving pinion for even sliding, and a driven one less.
    step = np.minimum(large / small, 5)
    own = (rows[:, SHIFT] + (0.25 if speeds_up else 0.5) * (step - 1)) / (step + 1)
    rows[:, SHIFT] = np.round(rows[:, SHIFT] - own if speeds_up else own, 3)
    rows[:, DRIVER], rows[:, DRIVEN] = (large, small) if speeds_up else (small, large)
    rows[:, WIDTH], widest = width_range(rows)
    return rows[rows[:, WIDTH] <= widest]


def spec_of(rows: Floats, clearance: float = PairBounds.clearance) -> PairSpec:
    """The pairs as stated for a table, or for one row. The tips' `clearance` is in modules."""
    own: list[Array] = rows.tolist() if rows.ndim == 1 else list(rows.T)
    teeth = [int(count) for count in rows[:MODULE]] if rows.ndim == 1 else own
    return PairSpec(
        (teeth[DRIVER], teeth[DRIVEN]),
        own[MODULE],
        (own[WIDTH], own[WIDTH]),
        helix_angle=own[HELIX],
        center_distance=own[DISTANCE],
        shift=(own[SHIFT], None),
        clearance=clearance,
    )


def width_range(rows: Floats) -> tuple[Floats, Floats]:
    """The narrowest and the widest sound face, in whole mm. Helical teeth overlap by a pitch."""
    module, helix = rows[..., MODULE], np.radians(rows[..., HELIX])
    pinion = np.minimum(rows[..., DRIVER], rows[..., DRIVEN]) * module / np.cos(helix)
    overlap = np.pi * module / np.where(helix > 0, np.sin(helix), np.inf)
    least, most = (share * rows[..., DISTANCE] for share in WIDTH_SHARES)
    least = np.maximum(np.maximum(least, overlap), WIDTH_MODULES[0] * module)
    most = np.minimum(np.minimum(most, MOST_SLENDER * pinion), WIDTH_MODULES[1] * module)
    return np.ceil(least - ROUND_OFF), np.floor(most + ROUND_OFF)


def widest_faces(rows: Floats, conditions: Conditions) -> Floats:
    """The widest sound face of each pair. The rating of plastics covers only narrow ones."""
    least, most = width_range(rows)
    if conditions.method != VDI:
        return most
    return np.clip(np.floor(WIDEST * rows[..., MODULE]), least, most)


def geometric_limits(rows: Floats, bounds: PairBounds) -> tuple[Limit, ...]:
    """Those of the teeth, each with a value for every row."""
    return Requirements(bounds).geometric_limits(make_pair(spec_of(rows, bounds.clearance)))


def sound(rows: Floats, bounds: PairBounds) -> Floats:
    """The rows that keep the geometric limits."""
    if not len(rows):
        return rows
    return rows[(margins(geometric_limits(rows, bounds), len(rows)) >= 0).all(axis=1)]


def nearest_miss(limits: Sequence[Limit], count: int) -> Limit:
    """Of so many pairs, the limit that is missed most by the one that comes nearest to them all."""
    misses = np.nan_to_num(margins(limits, count), nan=-np.inf)
    row = misses.min(axis=1).argmax()
    limit = limits[misses[row].argmin()]
    value, bound = (float(np.broadcast_to(one, count)[row]) for one in (limit.value, limit.bound))
    return replace(limit, value=value, bound=bound)


@dataclass(frozen=True)
class Service:
    """The load at a reducer's input, and the conditions that its stages are sized for.

    The teeth have a `clearance` at their tips, in modules.
    """

    load: Load
    conditions: Conditions
    clearance: float = PairBounds.clearance

    def duty(self, pair: Pair, entry: Array) -> Duty:
        """That of a pair whose driver turns `entry` times as slowly as the input.

        Steel teeth that are fine enough to gain from it have the tip relief for their load.
        """
        load, conditions = Load(self.load.torque * entry, self.load.speed / entry), self.conditions
        if conditions.method != VDI and max(conditions.tolerance_class) <= COARSEST_RELIEF_CLASS:
            force = (
                2000 * conditions.application_factor * load.torque / pair.pinion.reference_diameter
            )
            conditions = replace(conditions, tip_relief=(force / pair.face_width / STIFFNESS,) * 2)
        return Duty(load, conditions)

    def efficiencies(self, rows: Floats, entries: Floats, widths: Floats) -> Floats:
        """The efficiency of each pair at a width; NaN for one that does not carry its load."""
        found = np.empty(len(rows))
        for start in range(0, len(rows), BATCH):
            part = slice(start, start + BATCH)
            pair = self._pairs(rows[part], widths[part])
            duty = self.duty(pair, entries[part])
            rating = duty.rate(pair)
            carries = (margins(duty.running_limits(rating), len(rows[part])) >= 0).all(axis=1)
            found[part] = np.where(carries, rating.efficiency, np.nan)
        return found

    def nearest_limit(self, rows: Floats, entries: Floats) -> Limit:
        """The limit that is missed most by the pair that comes nearest to carrying its load."""
        pair = self._pairs(rows, widest_faces(rows, self.conditions))
        duty = self.duty(pair, entries)
        return nearest_miss(duty.running_limits(duty.rate(pair)), len(rows))

    def narrowest(self, rows: Floats, entries: Floats) -> tuple[Floats, Floats]:
        """The least width at which each pair carries its load, and its efficiency there.

        Both are NaN for a pair that fails at its widest.
        """
        least, enough = width_range(rows)[0], widest_faces(rows, self.conditions)
        efficiency, too_few = self.efficiencies(rows, entries, enough), least - 1
        enough[np.isnan(efficiency)] = np.nan
        widths = least
        while len(tried := np.flatnonzero((too_few < widths) & (widths < enough))):
            found = self.efficiencies(rows[tried], entries[tried], widths[tried])
            carried, failed = tried[~np.isnan(found)], tried[np.isnan(found)]
            enough[carried], efficiency[carried] = widths[carried], found[~np.isnan(found)]
            too_few[failed] = widths[failed]
            widths = np.floor((too_few + enough) / 2)
        return enough, efficiency

    def _pairs(self, rows: Floats, widths: Floats) -> Pair:
        return make_pair(spec_of(np.column_stack([rows[:, :WIDTH], widths]), self.clearance))


def _within(values: Floats, ends: tuple[float, float]) -> NDArray[np.bool_]:
    return (values >= ends[0] - ROUND_OFF) & (values <= ends[1] + ROUND_OFF)
