"""Shaft diameters and key lengths from torque. Lengths in mm, torques in N·m."""

import math

from gearengine.errors import InfeasibleError
from gearengine.gearbox.box.planes import shaft_name
from gearengine.shafts.keys import key_size

DIAMETERS = tuple(map(float, (6, 8, 10, 12, 15, 17, 20, 22, 25, 28, 30, 32, *range(35, 131, 5))))
"""Round sizes, over the range for which there are standard keys."""

ALLOWABLE_SHEAR = 40.0
"""MPa in pure torsion: low for shaft steel, so as to leave room for bending and keyseats."""

KEY_PRESSURE = 200.0
"""MPa on the flank of a key, where it stands out of the shaft."""


def shaft_diameters(torques: tuple[float, ...]) -> tuple[float, ...]:
    """The thinnest round size that carries each torque."""
    diameters = []
    for shaft, torque in enumerate(torques):
        needed = (16_000 * torque / (math.pi * ALLOWABLE_SHEAR)) ** (1 / 3)
        if needed > DIAMETERS[-1]:
            raise InfeasibleError(
                f"{shaft_name(shaft)} carries {torque:.5g} N·m and needs a diameter of "
                f"{needed:.4g} mm; standard keys end at {DIAMETERS[-1]:g} mm, so use less power "
                "or a higher lowest speed"
            )
        diameters.append(next(size for size in DIAMETERS if size >= needed))
    return tuple(diameters)


def key_length(diameter: float, torque: float) -> float:
    """The shortest key that carries a torque, and so the shortest hub. Round ends carry nothing."""
    key = key_size(diameter)
    bearing = 2000 * torque / (diameter * (key.height - key.shaft_depth) * KEY_PRESSURE)
    return max(float(math.ceil(bearing + key.width)), key.min_length)
