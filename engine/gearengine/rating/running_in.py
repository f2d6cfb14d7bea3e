"""How much of a deviation wears away in running in (ISO 6336-1), µm; the mean of both gears."""

import numpy as np

from gearengine.arrays import Array
from gearengine.rating.materials import IRON, Material


def profile_running_in(deviation: Array, speed: Array, materials: tuple[Material, ...]) -> Array:
    """The running-in allowance y_alpha, µm, at a pitch-line speed in m/s."""
    first, second = (_worn(deviation, speed, material, 1) for material in materials)
    return (first + second) / 2


def helix_running_in(deviation: Array, speed: Array, materials: tuple[Material, ...]) -> Array:
    """The running-in allowance y_beta, µm, at a pitch-line speed in m/s."""
    first, second = (_worn(deviation, speed, material, 2) for material in materials)
    return (first + second) / 2


def _worn(deviation: Array, speed: Array, material: Material, scale: int) -> Array:
    """Along the helix (`scale` 2), shares and caps are twice those of the profile."""
    if material.surface_hardened:
        return scale * np.minimum(0.075 * deviation, 3.0)
    if material.group == IRON:
        share, moderate, fast = 0.275 * scale, 22.0 if scale == 1 else 45.0, 11.0 * scale
    else:
        share = 160 * scale / material.contact_limit
        moderate, fast = 80 * share, 40 * share
    cap = np.where(speed > 10, fast, np.where(speed > 5, moderate, np.inf))
    return np.minimum(min(share, 1.0) * deviation, cap)
