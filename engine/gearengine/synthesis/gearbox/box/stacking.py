"""Stack many pairs and loads into one of each that holds arrays, so that one call rates all."""

from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

import numpy as np

from gearengine.arrays import Array, Ints
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.reliability import Mode
from gearengine.synthesis.gearbox.box.duty import PairLoad
from gearengine.synthesis.gearbox.box.strength import StrengthModel

_gear_values = attrgetter(*(field.name for field in fields(Gear)))


def stacked_pairs(pairs: Sequence[Pair], rows: Ints | slice = slice(None)) -> Pair:
    """One pair with an entry for each of `rows`, which index `pairs`. Equal values stay scalar."""

    def stacked(side: int) -> Gear:
        teeth, *others = zip(*(_gear_values(pair.gears[side]) for pair in pairs), strict=True)
        values: list[Any] = [c[0] if len(set(c)) == 1 else np.array(c, float)[rows] for c in others]
        return Gear(np.array(teeth, float)[rows], *values)

    return Pair(stacked(0), stacked(1), np.array([pair.center_distance for pair in pairs])[rows])


def stacked_loads(loads: Sequence[PairLoad], rows: Ints | slice = slice(None)) -> PairLoad:
    """One load with an entry for each of `rows`, which index `loads`."""
    table = [
        (one.power, one.speed, *one.idlers, *one.inner_diameters, one.chamfered) for one in loads
    ]
    power, speed, first, second, inner, outer, chamfered = np.array(table, float)[rows].T
    return PairLoad(power, speed, (first, second), (inner, outer), chamfered)


def resized(pair: Pair, scale: Array, width: Array) -> Pair:
    """The same teeth, `scale` times as large and `width` mm wide."""
    first, second = (
        replace(
            gear,
            module=gear.module * scale,
            thickness_allowance=gear.thickness_allowance * scale,
            face_width=width,
        )
        for gear in pair.gears
    )
    return Pair(first, second, pair.center_distance * scale)


def plain_pair(pair: Pair) -> Pair:
    """A single pair in Python's own numbers, with its center distance rid of round-off."""
    first, second = (Gear(*(np.asarray(v).item() for v in _gear_values(g))) for g in pair.gears)
    return Pair(first, second, round(float(pair.center_distance), 12))


def modes_of_each(
    model: StrengthModel, pairs: Sequence[Pair], loads: Sequence[PairLoad]
) -> list[tuple[Mode, ...]]:
    """Each pair's modes under its load, in plain numbers. What cannot be rated has no strength."""
    columns = []
    for mode in model.modes(stacked_pairs(pairs), stacked_loads(loads)):
        stress, strength = np.broadcast_arrays(mode.stress, mode.strength)
        rated = np.isfinite(stress + strength)
        values = np.where(rated, stress, 1.0).tolist(), np.where(rated, strength, 1e-9).tolist()
        columns.append([Mode(mode.wear, *both, mode.safety) for both in zip(*values, strict=True)])
    return list(zip(*columns, strict=True))
