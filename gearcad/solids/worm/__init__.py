"""The `ShapedFamily` of worms and their wheels."""

import cadquery as cq

from gearcad.solids.loft_triangles import loft_triangles
from gearcad.solids.lofts import loft_solid
from gearcad.solids.worm.thread import thread_solid, thread_triangles
from gearcad.solids.worm.wheel import wheel_loft
from gearengine.arrays import Floats, Ints
from gearengine.gears.worm.teeth import Worm, WormWheel


def solid(gear: Worm | WormWheel) -> cq.Solid:
    """The threaded or toothed length, between two flat faces."""
    return thread_solid(gear) if isinstance(gear, Worm) else loft_solid(wheel_loft(gear))


def triangles(gear: Worm | WormWheel, sag: float) -> tuple[Floats, Ints]:
    """The vertices and triangles of that solid, but for its two flat faces."""
    if isinstance(gear, Worm):
        return thread_triangles(gear, sag)
    return loft_triangles(wheel_loft(gear), sag)
