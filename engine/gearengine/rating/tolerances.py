"""Flank tolerances in µm (ISO 1328-1:2013 and 1995; runout of 1995 from ISO 1328-2)."""

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.cylindrical.gear import Gear

CLASSES = {2013: (1, 11), 1995: (0, 12)}
"""The finest and the coarsest class of each edition."""

WIDEST_BAND = 0.05
"""Modules."""

DIAMETER_BANDS = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10_000)
MODULE_BANDS = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
WIDTH_BANDS = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)


def flank_tolerances(gear: Gear, tolerance_class: int, edition: int = 2013) -> dict[str, Array]:
    """Pitch, profile, helix and runout tolerances by symbol, rounded as the standard does."""
    step = 2 ** ((tolerance_class - 5) / 2)
    return {s: rounded_tolerance(value * step) for s, value in _class_5(gear, edition).items()}


def runout_thickness_tolerance(gear: Gear, runout: Array) -> Array:
    """The band, mm, over which a runout in µm varies the tooth thickness.

    Capped for fine teeth, on which the standard's runout is a large part of the module.
    """
    microns = np.minimum(2 * runout * np.tan(gear.alpha_n), 1000 * WIDEST_BAND * gear.module)
    return np.ceil(microns) / 1000


def _class_5(gear: Gear, edition: int) -> dict[str, Array]:
    d: Array
    d, m, b = gear.toleranced_diameter, gear.module, gear.helix_width
    if edition == 1995:
        d, m, b = _mean(d, DIAMETER_BANDS), _mean(m, MODULE_BANDS), _mean(b, WIDTH_BANDS)
    root_d, root_m, root_b = np.sqrt(d), np.sqrt(m), np.sqrt(b)
    if edition == 1995:
        helix = 0.07 * root_d + 0.45 * root_b + 3
        return {
            "f_pT": 0.3 * (m + 0.4 * root_d) + 4,
            "F_pT": 0.3 * m + 1.25 * root_d + 7,
            "f_HalphaT": 2 * root_m + 0.14 * root_d + 0.5,
            "f_falphaT": 2.5 * root_m + 0.17 * root_d + 0.5,
            "F_alphaT": 3.2 * root_m + 0.22 * root_d + 0.7,
            "f_HbetaT": helix,
            "f_fbetaT": helix,
            "F_betaT": 0.1 * root_d + 0.63 * root_b + 4.2,
            "F_rT": 0.24 * m + root_d + 5.6,
        }
    total_pitch = 0.002 * d + 0.55 * root_d + 0.7 * m + 12
    profile_slope, profile_form = 0.4 * m + 0.001 * d + 4, 0.55 * m + 5
    helix_slope, helix_form = 0.05 * root_d + 0.35 * root_b + 4, 0.07 * root_d + 0.45 * root_b + 4
    return {
        "f_pT": 0.001 * d + 0.4 * m + 5,
        "F_pT": total_pitch,
        "f_HalphaT": profile_slope,
        "f_falphaT": profile_form,
        "F_alphaT": np.sqrt(profile_slope**2 + profile_form**2),
        "f_HbetaT": helix_slope,
        "f_fbetaT": helix_form,
        "F_betaT": np.sqrt(helix_slope**2 + helix_form**2),
        "F_rT": 0.9 * total_pitch,
    }


def _mean(value: Array, bands: tuple[float, ...]) -> Array:
    """The geometric mean of the band that holds the value, or of the nearest band."""
    edges = np.array(bands)
    return np.sqrt(edges[:-1] * edges[1:])[np.searchsorted(edges[1:-1], np.round(value, 9))]


def rounded_tolerance(value: Array) -> Array:
    """A tolerance in µm, in the steps of 1, 0.5 or 0.1 that the standards round it to."""
    per_micron = np.where(value > 10, 1.0, np.where(value >= 5, 2.0, 10.0))
    return np.floor(value * per_micron + (0.5 + 1e-9)) / per_micron
