"""A simulation of hobbing that shares no formula with the engine.

The hob is turned and the wheel with it, in small steps, and each point of the wheel keeps its least
distance from the hob. There is no equation of meshing. The thread forms are made from the straight
lines that define them.
"""

import numpy as np
import shapely
from scipy.optimize import brentq
from scipy.spatial import KDTree


def flank(form, starts, module, diameter, pressure_angle):
    """Radii, and the axial distance from the middle of a thread that is half a pitch thick."""
    lead, radius = starts * module / 2, diameter / 2
    gamma, alpha = np.arctan(lead / radius), np.radians(pressure_angle)
    heights = np.linspace(-1.6, 1.6, 801) * module

    def screwed(x, y, z):
        """A line's points, carried along their helices into one axial plane."""
        r, w = np.hypot(x, y), z - lead * np.arctan2(y, x)
        return r, w - np.interp(radius, r, w) + np.pi * module / 4, w

    if form == "ZA":
        return screwed(radius + heights, 0.0, -heights * np.tan(alpha) / np.cos(gamma))[:2]
    if form == "ZI":  # a tangent to the base helix
        slope = np.tan(np.arccos(np.cos(gamma) * np.cos(alpha)))
        base = lead / slope
        along = np.sqrt((radius + heights[radius + heights > base]) ** 2 - base**2)
        return screwed(base, -along, -slope * along)[:2]

    def tool(width):  # a straight edge in the normal plane of the space
        v = width / 2 + heights * np.tan(alpha)
        return screwed(radius + heights, v * np.sin(gamma), -v * np.cos(gamma))

    def excess(width):
        r, _, w = tool(width)
        return np.interp(radius, r, w) + np.pi * module / 4

    return tool(brentq(excess, 0.0, 3 * module))[:2]


def hob_profile(wheel):
    """Points r, w along half of the hob's thread, by rising w. A ball rolls inside its tip."""
    module, ball = wheel["module"], wheel["root_radius"] * wheel["module"]
    r, w = flank(*map(wheel.get, ("form", "starts", "module", "worm_diameter", "pressure_angle")))
    points = r + 1j * (w - wheel["thickness_allowance"] / 2)
    centers = points - 1j * ball * np.exp(1j * np.angle(np.gradient(points)))
    tip = wheel["worm_diameter"] / 2 + wheel["dedendum"] * module
    center, touching = (np.interp(tip - ball, centers.real, line) for line in (centers, points))
    arc = center + ball * np.exp(1j * np.linspace(0, np.angle(touching - center), 200))
    corners = np.concatenate([[tip], arc, points[points.real < touching.real][::-1]])
    line = shapely.LineString(np.column_stack([corners.real, corners.imag]))
    return shapely.get_coordinates(line.segmentize(module / 8000))


def metal_left(wheel, points):
    """How far the hob stays from points of a wheel, mm; negative where it cuts them away.

    The distance is that in the hob's axial section, which is no less than the true one.
    """
    module, teeth, profile = wheel["module"], wheel["teeth"], hob_profile(wheel)
    distance = (wheel["worm_diameter"] + teeth * module) / 2 + wheel["shift"] * module
    lead = wheel["starts"] * module / 2 * (1 if wheel["hand"] == "right" else -1)
    xy, y = points[:, :1] + 1j * points[:, 1:2], points[:, 2:] - wheel["face_width"] / 2
    # Each point is carried right through the hob.
    reach = np.arccos((distance - profile[:, 0].max()) / (np.abs(xy).max() + 0.01))
    turn = np.linspace(-reach, reach, 1001) - np.angle(xy)
    moved = xy * np.exp(1j * turn)
    x, advance = distance - moved.real, (turn - np.pi / teeth) * teeth * module / 2
    r, w = np.hypot(x, y), moved.imag - advance - lead * np.arctan2(y, x)
    w = np.abs((w + np.pi * module / 2) % (np.pi * module) - np.pi * module / 2)
    gaps = r - np.interp(w, profile[:, 1], profile[:, 0])
    near = gaps < module / 50
    nearest = KDTree(profile).query(np.column_stack([r[near], w[near]]))[0]
    gaps[near] = np.copysign(nearest, gaps[near])
    return gaps.min(axis=1)
