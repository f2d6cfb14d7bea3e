"""The root section of an external, rack-cut tooth (ISO 6336-3, method B). Needs no load."""

from dataclasses import dataclass

import numpy as np

from gearengine.arrays import Array
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.involute import involute
from gearengine.gears.cylindrical.rack_cutter import tip_land

NEWTON_STEPS = 6
RESIDUAL = 1e-9
"""Radians. An iteration that ends further off has found no 30° tangent on the fillet."""


@dataclass(frozen=True)
class ToothForm:
    """The critical root section of ISO 6336-3, in mm and degrees. NaN for an internal gear."""

    chord: Array
    fillet_radius: Array
    lever: Array
    load_angle: Array
    notch: Array
    form_factor: Array
    stress_correction: Array


def load_sharing(virtual_contact_ratio: Array, overlap_ratio: Array, edition: int) -> Array:
    """f_eps. In the 2019 edition it steps down where the virtual contact ratio reaches 2."""
    if edition == 2006:
        return 1.0
    high, overlap = virtual_contact_ratio >= 2, np.minimum(overlap_ratio, 1)
    blend = np.sqrt((1 - overlap) * np.where(high, 0.5, 1.0) + overlap / virtual_contact_ratio)
    return np.where(high & (overlap == 0), 0.7, blend)[()]


@np.errstate(invalid="ignore", divide="ignore")
def tooth_form(
    gear: Gear, virtual_contact_ratio: Array, sharing: Array = 1.0, protuberance: Array = 0.0
) -> ToothForm:
    """The root section for load at the outer point of single contact; `protuberance` in mm."""
    m, x, rho, alpha = gear.module, gear.generating_shift, gear.root_radius, gear.alpha_n
    z_n, cos_alpha = np.where(gear.teeth > 0, gear.virtual_teeth, np.nan), np.cos(alpha)
    e = tip_land(gear.dedendum, rho, gear.pressure_angle) + protuberance / (m * cos_alpha)
    g = rho - gear.dedendum + x
    theta = _tangent_angle(2 * g / z_n, 2 / z_n * (np.pi / 2 - e) - np.pi / 3)
    cos_theta = np.cos(theta)
    chord = z_n * np.sin(np.pi / 3 - theta) + np.sqrt(3) * (g / cos_theta - rho)
    radius = rho + 2 * g**2 / (cos_theta * (z_n * cos_theta**2 - 2 * g))

    is_broken = gear.tip_chamfer or gear.tip_rounding
    flank_end = gear.diameter_at(gear.tip_roll) if is_broken else gear.tip_diameter
    d_bn, d_an = z_n * cos_alpha, z_n + (flank_end - gear.reference_diameter) / m
    below_tip = np.pi * cos_alpha * np.maximum(virtual_contact_ratio - 1, 0)
    tangent = (np.sqrt(d_an**2 - d_bn**2) - 2 * below_tip) / d_bn
    gamma = (np.pi / 2 + 2 * x * np.tan(alpha)) / z_n + involute(alpha)
    load_angle = tangent - gamma
    cos_load = np.cos(load_angle)
    # The load's line touches the base circle, so it meets the center line at d_bn / cos.
    lever = (d_bn / cos_load - z_n * np.cos(np.pi / 3 - theta) - g / cos_theta + rho) / 2
    stoutness, notch = chord / lever, chord / (2 * radius)
    return ToothForm(
        chord=chord * m,
        fillet_radius=radius * m,
        lever=lever * m,
        load_angle=np.degrees(load_angle),
        notch=notch,
        form_factor=6 * lever * cos_load * sharing / (chord**2 * cos_alpha),
        stress_correction=(1.2 + 0.13 * stoutness) * notch ** (1 / (1.21 + 2.3 / stoutness)),
    )


def _tangent_angle(slope: Array, offset: Array) -> Array:
    """The root of theta = slope·tan(theta) - offset."""
    theta: Array = np.pi / 6
    for _ in range(NEWTON_STEPS):
        tangent = np.tan(theta)
        step = (theta - slope * tangent + offset) / (1 - slope * (1 + tangent**2))
        theta = theta - step
    return np.where(np.abs(theta - slope * np.tan(theta) + offset) < RESIDUAL, theta, np.nan)[()]
