"""Many pairs and loads as one of each that holds arrays, so that one call rates them all."""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.reliability import Mode
from gearengine.synthesis.gearbox.box.duty import PairLoad
from gearengine.synthesis.gearbox.box.strength import StrengthModel

GEAR_FIELDS = tuple(field.name for field in fields(Gear))


def stacked_pairs(pairs: Sequence[Pair], rows: Any = slice(None)) -> Pair:
    """`rows` picks and repeats pairs. What all have in common stays one number."""

    def gear(side: int) -> Gear:
        values: dict[str, Any] = {}
        for name in GEAR_FIELDS:
            column = [getattr(pair.gears[side], name) for pair in pairs]
            alike = name != "teeth" and len(set(column)) == 1
            values[name] = column[0] if alike else np.array(column, float)[rows]
        return Gear(**values)

    return Pair(gear(0), gear(1), np.array([pair.center_distance for pair in pairs])[rows])


def stacked_loads(loads: Sequence[PairLoad], rows: Any = slice(None)) -> PairLoad:
    table = [(one.power, one.speed, *one.idlers, *one.hollows, one.chamfered) for one in loads]
    power, speed, first, second, inner, outer, chamfered = np.array(table, float)[rows].T
    return PairLoad(power, speed, (first, second), (inner, outer), chamfered)


def resized(pair: Pair, scale: Any, width: Any) -> Pair:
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
