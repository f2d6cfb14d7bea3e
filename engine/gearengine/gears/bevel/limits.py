"""The geometric limits of a bevel pair. They take arrays."""

from dataclasses import replace

import numpy as np

from gearengine.findings import Limit
from gearengine.gears.bevel.pair import BevelPair
from gearengine.gears.cylindrical.limits import (
    CLEARANCE,
    CONTACT_RATIO,
    PAIR_NAMES,
    PairBounds,
    pair_limits,
)

FACE_TO_CONE = "face width over cone distance"
FACE_TO_MODULE = "face width"

WIDEST_TO_CONE, WIDEST_IN_MODULES = 1 / 3, 10.0
"""On a wider face, the small teeth at the toe would get a load that they cannot carry."""

STRAIGHT_BOUNDS = PairBounds(tip_thickness=0.25, contact_ratio=1.2)
SPIRAL_BOUNDS = PairBounds(tip_thickness=0.25, contact_ratio=1.0)
"""Spiral teeth also overlap along the face, so they need less of a transverse contact ratio."""


def bevel_limits(
    pair: BevelPair, bounds: PairBounds, names: tuple[str, str] = PAIR_NAMES
) -> tuple[Limit, ...]:
    """The limits on the face width, and those of the virtual pairs.

    The contact ratio is that in the middle of the face. Each limit on a tooth is that of the toe
    or of the heel, whichever is worse, in the normal module there.
    """
    gear, (toe, heel) = pair.pinion, (pair_limits(end, bounds, names) for end in pair.virtual_ends)
    width = gear.face_width
    return (
        *(
            _worse(*ends)
            for ends in zip(toe, heel, strict=True)
            if ends[0].name not in (CLEARANCE, CONTACT_RATIO)
        ),
        Limit(CONTACT_RATIO, names, pair.virtual.contact_ratio, bounds.contact_ratio),
        Limit(FACE_TO_CONE, names, width / gear.cone_distance, WIDEST_TO_CONE, upper=True),
        Limit(FACE_TO_MODULE, names, width / gear.module, WIDEST_IN_MODULES, "modules", upper=True),
    )


def _worse(toe: Limit, heel: Limit) -> Limit:
    at_toe = toe.margin < heel.margin
    value, bound = (
        np.where(at_toe, *ends)[()] for ends in ((toe.value, heel.value), (toe.bound, heel.bound))
    )
    return replace(toe, value=value, bound=bound)
