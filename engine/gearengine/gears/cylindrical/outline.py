"""The transverse outline that a cutter with a rounded tip leaves on one gear.

Points are complex numbers x + iy in mm. The tooth is centered on +X and the curves here are its
counter-clockwise side, from root to tip; the other side is their complex conjugate.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Array
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.rack_cutter import tip_land
from gearengine.gears.cylindrical.shaper import Shaper

SLIGHT_UNDERCUT = 1e-4
"""Radians of roll below the base circle up to which undercut is too slight to locate: the
involute then loses about 1e-9 of the base radius."""


def fillet_points(gear: Gear, slope: Array) -> NDArray[Any]:
    """Points of the root fillet, which is the envelope of the cutter's tip rounding.

    `slope` picks the point of the rounding, in radians: 0 where it leaves the cutter's tip,
    90 degrees less the pressure angle where it joins the flank. That point cuts when its normal
    passes through the pitch point. On a helical gear the transverse section stretches the
    rounding into an ellipse.
    """
    if gear.internal:
        return Shaper(gear).fillet_points(slope)
    from_rolled, rolled = _rack_contact(gear, slope)
    return np.asarray(from_rolled * np.exp(1j * rolled))


def _rack_contact(gear: Gear, slope: Array) -> tuple[Any, Array]:
    """The point that cuts, seen with the pitch point on +X; and the angle rolled to get there."""
    m, rho, radius = gear.module, gear.root_radius, gear.reference_diameter / 2
    land = tip_land(gear.dedendum, rho, gear.pressure_angle)
    along = m * (np.pi / 2 - land - rho * np.sin(slope)) / np.cos(gear.beta)
    height = m * (gear.generating_shift - gear.dedendum + rho * (1 - np.cos(slope)))
    from_pitch_point = height * np.tan(slope) * np.cos(gear.beta)
    return radius + height + 1j * from_pitch_point, (along - from_pitch_point) / radius


def flank_points(gear: Gear, roll: Array) -> NDArray[Any]:
    """Points of the involute at roll lengths."""
    unwound = 2 * roll / gear.base_diameter
    start = gear.half_angle(gear.base_diameter)
    points = np.asarray(
        gear.base_diameter / 2 * (1 + 1j * unwound) * np.exp(1j * (start - unwound))
    )
    return -np.conj(points) if gear.internal else points


@dataclass(frozen=True)
class Junction:
    """Where the fillet meets the involute, as a parameter of each."""

    slope: float
    roll: float


def junction(gear: Gear) -> Junction:
    """Where fillet and involute meet: tangent, or crossing on an undercut tooth."""
    if gear.internal:
        shaper = Shaper(gear)
        return Junction(shaper.last_slope, shaper.form_roll)
    last = float(np.pi / 2 - gear.alpha_n)
    base_radius = float(gear.base_diameter) / 2
    if gear.form_roll > -SLIGHT_UNDERCUT * base_radius:
        return Junction(last, abs(float(gear.form_roll)))

    from scipy.optimize import brentq  # slow to import, and only undercut teeth need it

    def diameter(slope: float) -> float:
        return 2 * float(np.abs(fillet_points(gear, slope)))

    def outside_involute(slope: float) -> float:
        # Summed from its parts, the angle may pass half a turn, as it does on very small gears.
        from_rolled, rolled = _rack_contact(gear, slope)
        return float(np.angle(from_rolled) + rolled - gear.half_angle(diameter(slope)))

    on_base = brentq(lambda slope: diameter(slope) - 2 * base_radius, 0.0, last, xtol=1e-15)
    slope = brentq(outside_involute, on_base, last, xtol=1e-15)
    return Junction(slope, float(gear.roll_at(diameter(slope))))


def form_diameter(gear: Gear) -> float:
    """The diameter at which the involute starts, with or without undercut."""
    return float(gear.diameter_at(junction(gear).roll))


def radius_integral(gear: Gear, power: int, samples: int) -> float:
    """The integral of r to a power over the angle, once around the outline of a plain gear.

    It is twice the area for a power of 2, and four times the polar moment for 4. `samples` are
    taken along a flank, and along a fillet.
    """
    meeting = junction(gear)
    fillet = fillet_points(gear, np.linspace(0.0, meeting.slope, samples))
    flank = np.asarray(gear.diameter_at(np.linspace(meeting.roll, gear.tip_roll, samples)))
    radii = np.r_[gear.root_diameter / 2, np.abs(fillet), flank / 2, gear.tip_diameter / 2]
    angles = np.r_[np.pi / gear.teeth, np.angle(fillet), gear.half_angle(flank), 0.0]
    return float(-2 * gear.teeth * np.trapezoid(radii**power, angles))
