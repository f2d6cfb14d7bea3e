"""How far teeth yield under a line load, after Weber and Banaschek, in plane strain.

Compliances are in mm²/N: mm along the flank's normal, for 1 N on each mm of the line of contact.
"""

import math
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import fillet_points, flank_points, junction
from gearengine.rating.materials import Material

SAMPLES = 60
"""Along the fillet, and along the flank."""

BODY_TILT, BODY_SHIFT = 16.67 / math.pi, 1.534
"""Weber's L and P: how a half plane yields to the moment and the force at a tooth's foot."""


class ToothCompliance(NamedTuple):
    """A tooth under a load at each of the `rolls`, which rise from its form circle to its tip.

    `bending` is that of the tooth and the body below it. `depth` is the distance from the flank to
    the tooth's center line along the load, in mm.
    """

    rolls: Floats
    bending: Floats
    depth: Floats


def plane_strain_modulus(material: Material) -> float:
    """E', MPa."""
    return material.youngs_modulus / (1 - material.poisson_ratio**2)


def tooth_compliance(gear: Gear, material: Material) -> ToothCompliance:
    """The compliance of a tooth's normal section, as a beam of the outline that is cut."""
    meeting, nu, modulus = junction(gear), material.poisson_ratio, plane_strain_modulus(material)
    rolls = np.linspace(meeting.roll, float(gear.tip_roll), SAMPLES)
    flank = flank_points(gear, rolls)
    side = np.r_[fillet_points(gear, np.linspace(0.0, meeting.slope, SAMPLES)), flank]
    to_normal = 1 / np.hypot(1, np.abs(side) * gear.twist / gear.face_width)
    heights = np.maximum.accumulate(np.sign(gear.teeth) * (side.real - side.real[0]))
    thickness = 2 * side.imag * to_normal

    # The load leans from the tooth's cross direction by this angle.
    across = np.arctan(2 * rolls / gear.base_diameter) - gear.half_angle(gear.diameter_at(rolls))
    tangent = np.tan(across) * to_normal[SAMPLES:]
    half = thickness[SAMPLES:] / 2
    arm = np.maximum(heights[SAMPLES:] - half * tangent, 0.0)

    def up_to_the_load(values: Floats) -> Floats:
        steps = np.diff(heights) * (values[1:] + values[:-1]) / 2
        return np.interp(arm, heights, np.r_[0.0, np.cumsum(steps)])

    zeroth, first, second = (up_to_the_load(heights**n / thickness**3) for n in range(3))
    beam = 12 * (arm**2 * zeroth - 2 * arm * first + second)
    beam += (2.4 / (1 - nu) + tangent**2) * up_to_the_load(1 / thickness)
    lever = arm / thickness[0]
    body = BODY_TILT * lever**2 + 2 * (1 - 2 * nu) / (1 - nu) * lever
    body += BODY_SHIFT * (1 + tangent**2 / (2.4 * (1 + nu)))
    secant_squared = 1 + tangent**2
    return ToothCompliance(
        rolls, (beam + body) / (modulus * secant_squared), half * np.sqrt(secant_squared)
    )


def flattening(material: Material, depth: Floats, half_width: Floats) -> Floats:
    """The compliance of one flank down to a depth, under Hertz's band of this half width."""
    nu = material.poisson_ratio
    spread = np.log(2 * depth / half_width) - nu / (2 * (1 - nu))
    return np.asarray(2 * spread / (math.pi * plane_strain_modulus(material)))
