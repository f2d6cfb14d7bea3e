"""A simulation of cutting a bevel gear, which shares no formula with the engine.

It knows nothing of envelopes or of the equation of meshing. It rolls the blank on the crown gear,
and finds how deep one tooth of that ever reaches into a point. On the true surface this is 0.
The distance from the tooth's rounding is exact only for a straight edge: on gears of
under ten teeth, that can be off by a thousandth of a module.
"""

import numpy as np
from scipy.spatial.transform import Rotation

STEPS, ZOOMS = 61, 4


def metal_left(gear, points):
    """How far the cutter stays clear of points (n, 3), in the gap that follows the tooth on +X.

    The points are in a frame with the apex at the origin and the gear on +Z. A negative value is
    how deep the cutter goes into a point.
    """
    delta = np.radians(gear.pitch_angle)
    lean = Rotation.from_euler("y", np.pi / 2 - delta).as_matrix()
    # The turn at which each point faces the crown gear, and so far around it as the cutter reaches.
    best = -np.arctan2(points[:, 1], points[:, 0])
    reach = min(np.pi / 2, 10 * np.pi / gear.teeth)
    for _ in range(ZOOMS):
        turns = best[:, None] + np.linspace(-reach, reach, STEPS)
        xy = (points[:, 0] + 1j * points[:, 1])[:, None] * np.exp(1j * turns)
        z = np.broadcast_to(points[:, 2:], xy.shape)
        x, y, depth = np.moveaxis(np.stack([xy.real, xy.imag, z], axis=-1) @ lean.T, -1, 0)
        on_crown = (x + 1j * y) * np.exp(-1j * turns * np.sin(delta))
        gaps = np.maximum(*(_from_cutter(gear, on_crown, depth, side) for side in (0, 1)))
        best, reach = turns[np.arange(len(points)), gaps.argmin(axis=1)], 3 * reach / STEPS
    return gaps.min(axis=1)


def _from_cutter(gear, xy, depth, side):
    """The signed distance from one half of the crown gear's tooth, whose tip is at a depth."""
    alpha, theta, beta = np.radians([gear.pressure_angle, gear.dedendum_angle, gear.spiral_angle])
    heel = gear.teeth * gear.module / (2 * np.sin(np.radians(gear.pitch_angle)))
    mean, rho = heel - gear.face_width / 2, gear.root_radius * gear.module
    half_tooth = gear.tooth_thickness / 2
    xy = xy * np.exp(-1j * (half_tooth, np.pi * gear.module - half_tooth)[side] / heel)
    if beta:
        hand = np.sign(beta)
        from_center = xy - mean - gear.cutter_radius * hand * 1j * np.exp(1j * beta)
        beside = hand * (gear.cutter_radius - np.abs(from_center))
        across = -hand * from_center / np.abs(from_center)
    else:
        beside, across = xy.imag, 1j
    outward = (-1, 1)[side]
    # A sharp tooth that is smaller by the tip radius, grown by that radius again.
    flank = outward * beside * np.cos(alpha) + depth * np.sin(alpha) + rho
    below_tip = gear.dedendum * gear.module - (heel - np.abs(xy)) * np.tan(theta) - depth
    tip = rho - below_tip * np.cos(theta)
    lengthwise = (outward * across * np.conj(xy)).real / np.abs(xy)
    cosine = np.sin(alpha) * np.cos(theta) - np.cos(alpha) * np.sin(theta) * lengthwise
    at_edge = (flank > cosine * tip) & (tip > cosine * flank)
    from_edge = np.sqrt((flank**2 + tip**2 - 2 * cosine * flank * tip) / (1 - cosine**2))
    return np.where(at_edge, from_edge, np.maximum(flank, tip)) - rho
