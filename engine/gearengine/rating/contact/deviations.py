"""The errors of make that an accuracy class allows, as they open and close a mesh's gaps."""

import math
from typing import NamedTuple, Self

from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import Conditions
from gearengine.rating.contact.path import path_ends
from gearengine.rating.tolerances import flank_tolerances


class Deviations(NamedTuple):
    """The slopes of both flanks together, each of which may have either sign.

    `tilt` is along the helix, in mrad. `profile_slope` is along the path of contact, in mm per mm;
    it also stands for an error of base pitch, which shifts the load between teeth in the same way.
    """

    tilt: float
    profile_slope: float

    @classmethod
    def allowed(cls, pair: Pair, conditions: Conditions) -> Self:
        """Both gears' f_HbetaT and f_HalphaT, each added in squares as ISO 6336-1 does for f_ma."""
        first, second = (
            flank_tolerances(gear, grade, conditions.tolerance_edition)
            for gear, grade in zip(pair.gears, conditions.tolerance_class, strict=True)
        )
        helix, profile = (math.hypot(first[key], second[key]) for key in ("f_HbetaT", "f_HalphaT"))
        (start, end), width = path_ends(pair), float(pair.face_width) / pair.pinion.helix_count
        return cls(helix / width, profile / 1000 / (end - start))
