"""Rate a pair, or an array of pairs, after ISO 6336."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from gearengine.arrays import Array, Two
from gearengine.findings import Limit
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import Load
from gearengine.rating.conditions import Conditions
from gearengine.rating.distribution import enter_face_factors, enter_transverse_factors
from gearengine.rating.dynamics import enter_dynamic_factor
from gearengine.rating.losses import enter_losses
from gearengine.rating.mesh import enter_mesh, enter_stiffness
from gearengine.rating.pitting import enter_contact_stress, enter_pitting_safety
from gearengine.rating.root import enter_root_safety, enter_root_stress
from gearengine.rating.worksheet import Worksheet

PITTING_SAFETY = "pitting safety"
ROOT_SAFETY = "root safety"
BLOCK = 16_384
"""Candidates rated at a time: enough to hide Python's overhead, few enough to stay in cache."""


@dataclass(frozen=True)
class Rating:
    """Values by ISO symbol: one in `mesh` (K_v, ...), or (pinion, wheel) in `gears` (S_H, ...).

    A candidate that the formulas cannot rate has NaN, as has the root of an internal gear.
    """

    mesh: Mapping[str, Array]
    gears: Mapping[str, Two]

    @property
    def pitting_safety(self) -> Two:
        return self.gears["S_H"]

    @property
    def root_safety(self) -> Two:
        return self.gears["S_F"]

    @property
    def efficiency(self) -> Array:
        """Of the mesh alone, as a fraction."""
        return self.mesh["efficiency"]


@np.errstate(invalid="ignore", divide="ignore")
def rate(pair: Pair, load: Load, conditions: Conditions) -> Rating:
    """Every value of the rating: about 1.3 kB a candidate, so give large grids to `rate_many`.

    Either gear may be the larger. An internal wheel has negative teeth and center distance.
    """
    sheet = Worksheet(conditions.factors)
    enter_mesh(sheet, pair, load, conditions)
    enter_stiffness(sheet, pair, conditions)
    enter_dynamic_factor(sheet, pair, load, conditions)
    enter_face_factors(sheet, pair, conditions)
    enter_transverse_factors(sheet, conditions)
    enter_contact_stress(sheet, pair, conditions)
    enter_pitting_safety(sheet, pair, conditions)
    enter_root_stress(sheet, pair, conditions)
    enter_root_safety(sheet, pair, conditions)
    enter_losses(sheet, pair, load, conditions)
    return Rating(sheet.mesh, sheet.gears)


def rate_many(
    pair: Pair,
    load: Load,
    conditions: Conditions,
    keep: Sequence[str] = ("S_H", "S_F", "efficiency"),
) -> Rating:
    """The same rating, block by block, holding on to the symbols in `keep` alone."""
    inputs = (pair, load, conditions)
    shapes: list[tuple[int, ...]] = []
    _map_arrays(inputs, lambda array: shapes.append(array.shape))
    shape = np.broadcast_shapes(*shapes)
    size = int(np.prod(shape))
    kept: dict[str, Any] = {}
    for start in range(0, max(size, 1), BLOCK):
        span = slice(start, start + BLOCK)
        block = rate(*_take(inputs, shape, span))
        for symbol in keep:
            rows = (block.mesh[symbol],) if symbol in block.mesh else block.gears[symbol]
            if symbol not in kept:
                kept[symbol] = [np.empty(shape) for _ in rows]
            for whole, row in zip(kept[symbol], rows, strict=True):
                whole.reshape(-1)[span] = row
    return Rating(
        {symbol: rows[0] for symbol, rows in kept.items() if len(rows) == 1},
        {symbol: (rows[0], rows[1]) for symbol, rows in kept.items() if len(rows) == 2},
    )


def safety_limits(
    rating: Rating, conditions: Conditions, names: tuple[str, str] = PAIR_NAMES
) -> tuple[Limit, ...]:
    """Each gear's two safety factors against the required ones."""
    return tuple(
        Limit(limit, name, safety, required)
        for limit, safeties, required in (
            (PITTING_SAFETY, rating.pitting_safety, conditions.pitting_safety),
            (ROOT_SAFETY, rating.root_safety, conditions.root_safety),
        )
        for name, safety in zip(names, safeties, strict=True)
    )


def _take(inputs: Any, shape: tuple[int, ...], span: slice) -> Any:
    return _map_arrays(inputs, lambda array: np.broadcast_to(array, shape).flat[span])


def _map_arrays(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested dataclasses, tuples and mappings with every array changed."""
    if isinstance(value, np.ndarray):
        return change(value)
    if isinstance(value, tuple):
        return tuple(_map_arrays(item, change) for item in value)
    if isinstance(value, Mapping):
        return {key: _map_arrays(item, change) for key, item in value.items()}
    if is_dataclass(value) and not isinstance(value, type):
        names = (field.name for field in fields(value))
        return replace(value, **{name: _map_arrays(getattr(value, name), change) for name in names})
    return value
