"""The outlines of teeth, round sections and bores."""

import math

import numpy as np

from gearcad.solids.curves import Arc, Curve, Line, Outline, Spline, fit_spline
from gearcad.solids.tolerance import CURVE_FIT
from gearengine.assembly.parts import Bore
from gearengine.geometry.gear import Gear
from gearengine.geometry.outline import fillet_points, flank_points, junction

SHORTEST_CURVE = 1e-4
"""Modules. A shorter fillet or root land would be a sliver face, and is left out."""

LAND_IN_FILLET = 4e-3
"""A root land up to this share of the root radius also merges into the fillets, which are
tangent to it: so a root radius typed with three decimals still gives a full-round root."""


def tooth_outline(gear: Gear) -> Outline:
    """Per tooth: fillet, flank, tip, flank, fillet, root land. The first tooth is on +X."""
    module, half_pitch = float(gear.module), math.pi / float(gear.teeth)
    side = _tooth_side(gear)
    root_radius, root_angle = float(gear.root_diameter) / 2, float(np.angle(side[0].poles[0]))
    half_land = (half_pitch - root_angle) * root_radius / module
    land: list[Curve] = [Arc(root_radius, root_angle, 2 * (half_pitch - root_angle))]
    if half_land < SHORTEST_CURVE + LAND_IN_FILLET * gear.root_radius:
        side[0] = side[0].starting_at(root_radius * np.exp(1j * half_pitch))
        land = []
    tip_angle = float(gear.half_angle(gear.tip_diameter))
    rising = [Spline(np.conj(curve.poles), curve.knots, curve.degree) for curve in side]
    falling = [curve.mirrored() for curve in reversed(rising)]
    tip = Arc(float(gear.tip_diameter) / 2, -tip_angle, 2 * tip_angle)
    return Outline((*rising, tip, *falling, *land), int(gear.teeth))


def _tooth_side(gear: Gear) -> list[Spline]:
    """The fillet, if there is one, and the flank, each from root to tip."""
    meeting, tolerance = junction(gear), CURVE_FIT * float(gear.module)
    low, high = meeting.roll**2, float(gear.tip_roll) ** 2
    # The square of the roll length goes with arc length, which stays regular at the base circle.
    flank = fit_spline(lambda t: flank_points(gear, np.sqrt(low + t * (high - low))), tolerance)
    root = complex(fillet_points(gear, 0.0))
    if abs(flank.poles[0] - root) < SHORTEST_CURVE * gear.module:
        return [flank.starting_at(root)]
    fillet = fit_spline(lambda t: fillet_points(gear, t * meeting.slope), tolerance)
    return [fillet, flank.starting_at(fillet.poles[-1])]


def circle_outline(diameter: float) -> Outline:
    return Outline((Arc(diameter / 2, 0.0, 2 * math.pi),))


def bore_outline(bore: Bore) -> Outline:
    if bore.keyway is None:
        return circle_outline(bore.diameter)
    radius, half_width = bore.diameter / 2, bore.keyway.width / 2
    angle = math.asin(half_width / radius)
    mouth = complex(radius * math.cos(angle), half_width)
    corner = complex(radius + bore.keyway.depth, half_width)
    return Outline(
        (
            Arc(radius, angle, 2 * (math.pi - angle)),
            Line(mouth.conjugate(), corner.conjugate()),
            Line(corner.conjugate(), corner),
            Line(corner, mouth),
        )
    )
