"""A brute-force simulation of rack cutting, which shares no formula with the engine.

The cutter is a solid in its normal section. It is rolled past a point of the blank in many small
steps, and the point's distance from the cut surface is its least distance from the cutter.
"""

import numpy as np


def cutter_distance(gear, across, height):
    """Signed distance, in mm, from a row of rack teeth that point down, centered on 0."""
    m, alpha = gear.module, np.radians(gear.pressure_angle)
    rho = gear.root_radius * m
    datum = gear.shift * m + gear.thickness_allowance / (2 * np.tan(alpha))
    across = np.abs((across + np.pi * m / 2) % (np.pi * m) - np.pi * m / 2)
    # The tooth is a sharp trapezoid, shrunk by the tip radius, and then grown by it again.
    floor = datum - gear.dedendum * m + rho
    corner = np.pi * m / 4 + (floor - datum) * np.tan(alpha) - rho / np.cos(alpha)
    x, y = across - corner, height - floor
    from_flank = x * np.cos(alpha) - y * np.sin(alpha)
    past_corner = (x > 0) & (x * np.sin(alpha) + y * np.cos(alpha) < 0)
    return np.where(past_corner, np.hypot(x, y), np.maximum(from_flank, -y)) - rho


def distance_from_cut(gear, points):
    """For points (n, 3) in the gear's frame: positive in the metal, negative in the gaps."""
    beta = np.radians(gear.helix_angle)
    radius = gear.teeth * gear.module / np.cos(beta) / 2
    xy, z = (points[:, 0] + 1j * points[:, 1])[:, None], points[:, 2:]

    def distance(turn):
        seen = xy * np.exp(-1j * turn)
        along = seen.imag + radius * turn
        across = along * np.cos(beta) - z * np.sin(beta) - np.pi * gear.module / 2
        return cutter_distance(gear, across, seen.real - radius)

    # A point is only within the cutter's reach while it is above the root line.
    root = radius + gear.module * (gear.shift - gear.dedendum - 1)
    window = np.arccos(np.clip(root / np.abs(xy), 0, 1))
    turns = np.angle(xy) + window * np.linspace(-1, 1, 4001)
    coarse = distance(turns)
    step = 2 * window / 4000
    # The cutter can pass close more than once, so several of the nearest passes are refined.
    dips = (coarse <= np.roll(coarse, 1, 1)) & (coarse <= np.roll(coarse, -1, 1))
    nearest = np.argsort(np.where(dips, coarse, np.inf), axis=1)[:, :4]
    return np.min(
        [
            distance(center[:, None] + step * np.linspace(-1, 1, 1001)).min(axis=1)
            for center in np.take_along_axis(turns, nearest, 1).T
        ],
        axis=0,
    )
