"""The toothed length of a bevel gear, between its front face and its back face."""

from functools import lru_cache, partial

import cadquery as cq

from gearcad.solids.loft_triangles import loft_triangles
from gearcad.solids.lofts import Loft, fit_loft, loft_solid
from gearcad.solids.tolerance import CURVE_FIT
from gearengine.arrays import Floats, Ints
from gearengine.gears.bevel.flanks import pitch_faces
from gearengine.gears.bevel.gear import BevelGear


def solid(gear: BevelGear) -> cq.Solid:
    """The teeth, with their ends on the front cone and the back cone."""
    return loft_solid(_loft(gear))


def triangles(gear: BevelGear, sag: float) -> tuple[Floats, Ints]:
    """The vertices and triangles of that solid, but for its two flat faces."""
    return loft_triangles(_loft(gear), sag)


@lru_cache(maxsize=8)
def _loft(gear: BevelGear) -> Loft:
    front, _, _, *back = gear.blank.core
    tolerance = 2 * CURVE_FIT * float(gear.module)
    return fit_loft([partial(pitch_faces, gear)], int(gear.teeth), tolerance, [front], back)
