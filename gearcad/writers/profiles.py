"""The outlines of a part as seen along its axis, for DXF files and drawings."""

import math
from functools import lru_cache

import numpy as np

from gearcad.solids.curves import Points
from gearcad.solids.outlines import bore_outline, tooth_outline
from gearcad.writers.contours import Contour, circle_contour, contour_of, fit_arcs
from gearengine.arrays import Floats
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.rack import Rack
from gearengine.machine.parts import Bore, Part, Round, Splines

ARC_FIT = 5e-4
"""mm between the arcs and the solid's flank. Below module 1 it shrinks with the module."""

SHORTEST = 1e-4
"""Modules. A rack's root land or fillet that is smaller is left out."""


@lru_cache(maxsize=64)
def tooth_contour(gear: Gear) -> Contour:
    """The transverse section where the gear starts, without any chamfer."""
    return contour_of(tooth_outline(gear), ARC_FIT * min(float(gear.module), 1.0))


def bore_contour(bore: Bore) -> Contour:
    return contour_of(bore_outline(bore), ARC_FIT)


def spline_contour(splines: Splines) -> Contour:
    """A splined shaft is modelled with the outline of the hub that fits it."""
    return bore_contour(Bore(splines.minor_diameter, splines=splines))


def round_contour(section: Round) -> Contour:
    if section.splines:
        return spline_contour(section.splines)
    return circle_contour(0, section.diameter)


def hole_contours(part: Part) -> list[Contour]:
    return [circle_contour(complex(hole.x, hole.y), hole.diameter) for hole in part.holes]


def rack_contour(rack: Rack) -> Contour:
    """The whole bar in its section at z = 0, counter-clockwise."""
    stretch, sweep = 1 / math.cos(rack.beta), math.pi / 2 - rack.alpha_n

    def fillet(t: Floats) -> Points:
        normal = rack.fillet(t)
        return stretch * normal.real + 1j * normal.imag

    def tangent(t: Floats) -> Points:
        return stretch * np.cos(sweep * t) + 1j * np.sin(sweep * t)

    # One side of a tooth, from the root land up to the corner of the tip.
    points, bulges = np.zeros(0, complex), np.zeros(0)
    if rack.root_radius > SHORTEST:
        points, bulges = fit_arcs(fillet, tangent, ARC_FIT * min(rack.module, 1.0))
    corner = complex((rack.pitch - stretch * rack.tip_thickness) / 2, rack.tip_height)
    points = np.append(points, [*fillet(np.ones(1)), corner])
    bulges = np.append(bulges, 0.0)
    tooth = np.concatenate([points, rack.pitch - np.conj(points[::-1])])
    tooth_bulges = np.concatenate([bulges, [0.0], bulges[::-1], [0.0]])
    teeth = (rack.pitch * np.arange(rack.teeth)[:, None] + tooth).ravel()
    root, back = -1j * rack.root_depth, 1j * (rack.tip_height - rack.height)
    points = np.concatenate([[root], teeth, [rack.length + root, rack.length + back, back]])
    bulges = np.concatenate([[0.0], np.tile(tooth_bulges, rack.teeth), np.zeros(3)])
    kept = np.abs(np.roll(points, -1) - points) > SHORTEST * rack.module
    return Contour(points[kept][::-1], -np.roll(bulges[kept][::-1], -1))
