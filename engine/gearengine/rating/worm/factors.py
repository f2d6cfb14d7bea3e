"""The factors of AGMA 6134-C21 and 6034-B92, and the cooling of a housing after Shigley.

All take arrays. Lengths in mm, speeds in rpm, sliding speeds in m/s.
"""

from typing import NamedTuple

import numpy as np

from gearengine.arrays import Array

C21, B92 = "agma6134", "agma6034"
STANDARDS = {C21: "AGMA 6134-C21", B92: "AGMA 6034-B92"}

CASTINGS = {
    "sand": (1859.1035, 476.5454),
    "chilled": (2052.0114, 455.8259),
    "centrifugal": (1503.8103, 179.7503),
}
"""A and B of the materials factor A - B log10 d2."""


class OilFactors(NamedTuple):
    """What an oil multiplies the allowable wear load by, and the friction."""

    wear: float
    friction: float


OILS = {
    "mineral": OilFactors(1.0, 1.0),
    "pao": OilFactors(1.1, 0.85),
    "polyglycol": OilFactors(1.21, 0.65),
}

BRONZE_BENDING = 69.0
"""The allowable bending stress of a bronze wheel, MPa."""

STATIC_FRICTION = 0.12
"""The tangent of the friction angle at rest, in the example of Niemann and Winter. It is the least
of the published values, so it promises the least self-locking."""

INCH = 25.4
FOOT_PER_MINUTE = 0.00508
US_HEAT_TRANSFER = 63.046
"""W/(m² K) in one ft lbf/(min in² °F)."""


def materials_factor(casting: str, wheel_diameter: Array, center_distance: Array) -> Array:
    """C_s."""
    first, slope = CASTINGS[casting]
    by_size = np.minimum(720 + center_distance**3 / 1580.24, 1000.0)
    return np.minimum(by_size, first - slope * np.log10(wheel_diameter))


def ratio_factor(standard: str, u: Array) -> Array:
    """C_m, for ratios from 3."""
    if standard == B92:
        low = 0.46 + 0.02 * np.sqrt(np.maximum(40 * u - u**2 - 76, 0.0))
    else:
        low = 0.303 - 33 * u**-6.0 - 0.0112 * u + 0.4975**2 * np.log(u)
    middle = 0.0107 * np.sqrt(np.maximum(5145 + 56 * u - u**2, 0.0))
    return np.where(u <= 20, low, np.where(u <= 76, middle, 1.1483 - 0.00658 * u))


def sliding_factor(v_g: Array) -> Array:
    """C_v."""
    fast = np.where(v_g <= 15.24, 0.651968 * v_g**-0.571, 1.098278 * v_g**-0.774)
    return np.where(v_g <= 3.556, 0.659 * np.exp(-0.21654 * v_g), fast)


def wheel_speed_factor(speed: Array) -> Array:
    """K_n, of the bending rating."""
    inverse = np.where(
        speed < 200, 1.3776 + 0.163 * speed**0.4003, 1.9236 + 0.05128 * speed**0.5123
    )
    return np.where(speed < 1, 0.626 + 0.2863 * np.exp(-2.4726 * speed), 1 / inverse)


def mineral_oil_friction(standard: str, v_g: Array) -> Array:
    """The coefficient of friction of running flanks."""
    if standard == C21:
        return 0.01087 + 0.13528 * np.exp(-1.43941 * v_g**0.3475)
    feet = v_g / FOOT_PER_MINUTE
    creeping = 0.124 * np.exp(-0.074 * feet**0.645)
    return np.where(feet > 10, 0.012 + 0.103 * np.exp(-0.110 * feet**0.45), creeping)


def lewis_factor(pressure_angle: float) -> float:
    """Buckingham's y, by the normal pressure angle in degrees."""
    return float(np.interp(pressure_angle, (14.5, 20, 25, 30), (0.100, 0.125, 0.150, 0.175)))


def heat_transfer(worm_speed: Array, *, fan: bool) -> Array:
    """What a housing gives off, W/(m² K). A `fan` is on the worm's shaft."""
    return US_HEAT_TRANSFER * (0.13 + worm_speed / (3939 if fan else 6494))


def least_housing_area(center_distance: Array) -> Array:
    """The surface that AGMA asks of a housing, m²."""
    return 43.2 * (center_distance / INCH) ** 1.7 * (INCH / 1000) ** 2
