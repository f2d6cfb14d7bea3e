"""A worm wheel as a loft: one band under the throat, and one on each side of that."""

import math
from functools import lru_cache, partial
from itertools import pairwise

import numpy as np

from gearcad.solids.curves import Points
from gearcad.solids.lofts import Loft, fit_loft
from gearcad.solids.tolerance import CURVE_FIT
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.soundness import Fault
from gearengine.gears.worm.envelope import tooth_side
from gearengine.gears.worm.teeth import NAMES, WormWheel

WHEEL_FIT = 2 * CURVE_FIT
"""Modules between a face and the hob's envelope."""

CROWDING = 0.6
"""How far a flank's columns crowd toward its foot, where an undercut one bends most."""


@lru_cache(maxsize=8)
def wheel_loft(wheel: WormWheel) -> Loft:
    """The faces of the teeth."""
    widths = np.array([wheel.throat_width, wheel.face_width])
    edges = np.union1d(-widths / 2, widths / 2).tolist()
    bands = [partial(_pitch, wheel, *ends) for ends in pairwise(edges)]
    try:
        return fit_loft(bands, wheel.teeth, WHEEL_FIT * wheel.module)
    except ArithmeticError:
        raise Fault(
            "the hob leaves a crease or a hollow in the flanks, which cannot be modelled",
            "use a smaller face_width, or a larger pressure_angle or worm_diameter",
        ).error(NAMES[1]) from None


def _pitch(
    wheel: WormWheel, first: float, last: float, along: Floats, across: Floats
) -> list[Floats]:
    """Between two offsets: a fillet, a flank, the tip, a flank, a fillet and a root land."""
    offsets = first + (last - first) * along
    shares = across + CROWDING * across * (across - 1)
    rising, falling = (
        np.array([tooth_side(wheel, way * offset, across, shares) for offset in offsets.tolist()])
        for way in (1, -1)
    )
    falling = falling[:, ::-1, ::-1].conj()
    following = rising[:, 0, 0] * np.exp(1j * math.tau / wheel.teeth)
    faces = (
        *rising.swapaxes(0, 1),
        _arcs(rising[:, 1, -1], falling[:, 0, 0], across),
        *falling.swapaxes(0, 1),
        _arcs(falling[:, 1, -1], following, across),
    )
    z = wheel.face_width / 2 + offsets[:, None]
    return [np.stack(np.broadcast_arrays(face.real, face.imag, z), axis=-1) for face in faces]


def _arcs(starts: Points, ends: Points, shares: Floats) -> Points:
    """Points on arcs about the axis; shape (arcs, shares)."""
    return starts[:, None] * np.exp(1j * np.angle(ends / starts)[:, None] * shares)
