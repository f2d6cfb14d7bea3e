"""The cylinders that a turning part sweeps, against the triangles around it. Lengths in mm."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import manifold3d
import numpy as np

from gearcad.checks.claims import ClaimedPart
from gearcad.checks.features import ClaimedRound
from gearcad.checks.housing.placed import Found, Placed, Shape
from gearcad.checks.polyhedron import Floats, Polyhedron, transformed

SAME_LEVEL = 1e-3
"""Heights in an STL file that are this close are one."""

PRECISION = 0.02
"""The share of a gap to which it is found."""

MOST_SPLITS, MOST_TRIANGLES = 16, 2000
"""How often the triangles that may hold the least gap are quartered, and how many of them."""


class Cylinder(NamedTuple):
    """A length of a part, in its own frame, and the name of the gear there if there is one."""

    start: float
    end: float
    radius: float
    gear: str


def levels(body: Polyhedron, more: Sequence[float] = ()) -> Floats:
    """The heights of a mesh's ends and flat faces across Z, with some `more`; rising."""
    low, high, _ = body.extents
    heights = np.unique([*body.bounds[:, 2], *np.unique(low[high - low < SAME_LEVEL / 10]), *more])
    return heights[np.diff(heights, prepend=-np.inf) > 3 * SAME_LEVEL]


def cylinders_of(part: ClaimedPart, body: Polyhedron) -> list[Cylinder]:
    """One for each length between flat faces, and one for each fillet."""
    fillets = [
        end + way * fillet.reach
        for turned in part.sections
        if isinstance(turned, ClaimedRound)
        for end, way, fillet in zip(
            (turned.start, turned.end), (1, -1), turned.fillets, strict=True
        )
        if fillet
    ]
    (low, high, radii), found = body.extents, []
    for start, end in pairwise(levels(body, fillets).tolist()):
        radius = radii[(low < end - SAME_LEVEL) & (high > start + SAME_LEVEL)].max(initial=0.0)
        gear = next((one.name for one in part.teeth if one.start < (start + end) / 2 < one.end), "")
        found.append(Cylinder(start, end, float(radius), gear))
    return found


def as_solids(part: Placed, cylinders: Sequence[Cylinder]) -> list[Placed]:
    """The cylinders of a placed part, as meshes of its tolerance."""
    tolerance, found = part.shape.tolerance, []
    for start, end, radius, gear in cylinders:
        sides = max(12, math.ceil(math.pi * math.sqrt(radius / 2 / tolerance)))
        solid = manifold3d.Manifold.cylinder(end - start, radius, radius, sides)
        shape = Shape.of(solid.translate((0, 0, start)), tolerance)
        found.append(replace(part, shape=shape, gear=gear))
    return found


def bounds_of(part: Placed, cylinders: Sequence[Cylinder]) -> Floats:
    """The box in the assembly around cylinders on a part's axis; shape (2, 3)."""
    starts, ends, radii, _ = zip(*cylinders, strict=True)
    middles = part.pose[:3, 3] + np.outer((min(starts), max(ends)), part.pose[:3, 2])
    rim = max(radii) * np.hypot(*part.pose[:3, :2].T)
    return np.array([middles.min(axis=0) - rim, middles.max(axis=0) + rim])


def least_gap(
    part: Placed, cylinders: Sequence[Cylinder], other: Placed, limit: float
) -> Found | None:
    """The least gap from the cylinders to a surface, if below a limit. An overlap is negative.

    A triangle is at least as far as its least radius and its span of heights say. The ones that
    this leaves in doubt are quartered, until their corners come as near.
    """
    low, high = bounds_of(part, cylinders)
    corners = _seen_from(part, other, low - limit, high + limit)
    sizes, least, point = np.array([one[:3] for one in cylinders]).T[..., None], limit, None
    for _ in range(MOST_SPLITS):
        (x, y, z), slack = corners, max(part.shape.tolerance, PRECISION * abs(least))
        bounds = _gaps(sizes, _least_radii(x + 1j * y), z.min(axis=0), z.max(axis=0))
        if not len(near := np.flatnonzero(bounds < least - slack)):
            break
        x, y, z = points = corners[..., near].reshape(3, -1)
        if (gaps := _gaps(sizes, np.hypot(x, y), z, z)).min() < least:
            least, point = float(gaps.min()), points[:, np.argmin(gaps)]
        near = near[bounds[near] < least - max(part.shape.tolerance, PRECISION * abs(least))]
        corners = _quartered(corners[..., near[np.argsort(bounds[near])[:MOST_TRIANGLES]]])
    if point is None:
        return None
    x, y, z = transformed(part.pose, point).tolist()
    return Found(least, (part.name, other.name), (x, y, z))


def length_in_contact(part: Placed, cylinder: Cylinder, others: Sequence[Placed]) -> float:
    """The area of a cylinder on which other parts' triangles lie, divided by its circumference."""
    (start, end, radius, _), allowed = cylinder, part.shape.allowed
    (low, high), area = bounds_of(part, [cylinder]), 0.0
    for other in others:
        corners = _seen_from(part, other, low - allowed, high + allowed)
        xy = corners[0] + 1j * corners[1]
        radii = np.abs([*xy, xy.mean(axis=0)])
        a, b, c = corners[..., (np.abs(radii - radius) < allowed).all(axis=0)].swapaxes(0, 1)
        (x, y, _), heights = np.cross(b - a, c - a, axis=0), np.sort([a[2], b[2], c[2]], axis=0)
        area += np.hypot(x, y) @ (_share_below(heights, end) - _share_below(heights, start)) / 2
    return float(area / (2 * math.pi * radius))


def _seen_from(part: Placed, other: Placed, low: Floats, high: Floats) -> Floats:
    """The other's triangles that reach into a box, in the part's frame; shape (3, 3, n)."""
    corners = other.triangles.within(low, high).corners
    moved = part.pose[:3, :3].T @ (corners.reshape(3, -1) - part.pose[:3, 3:])
    return np.asarray(moved.reshape(corners.shape))


def _gaps(sizes: Floats, radii: Floats, low: Floats, high: Floats) -> Floats:
    """From the nearest cylinder, for what has these least radii and spans of heights."""
    radial, axial = radii - sizes[2], np.maximum(sizes[0] - high, low - sizes[1])
    gaps = np.where((radial > 0) & (axial > 0), np.hypot(radial, axial), np.maximum(radial, axial))
    return np.asarray(gaps.min(axis=0))


def _least_radii(corners: Floats) -> Floats:
    """How near each triangle, of corners x + iy and shape (3, n), comes to the origin."""
    steps = corners[[1, 2, 0]] - corners
    products = corners.conj() * steps
    shares = -products.real / (steps.real**2 + steps.imag**2).clip(1e-30)
    is_around = (products.imag > 1e-9).all(axis=0) | (products.imag < -1e-9).all(axis=0)
    return np.where(is_around, 0.0, np.abs(corners + shares.clip(0, 1) * steps).min(axis=0))


def _quartered(corners: Floats) -> Floats:
    points = np.concatenate([corners, (corners + corners[:, [1, 2, 0]]) / 2], axis=1)
    return points[:, [[0, 1, 2, 3], [3, 4, 5, 4], [5, 3, 4, 5]]].reshape(3, 3, -1)


def _share_below(heights: Floats, level: float) -> Floats:
    """The share of each triangle's area below a level, from its corners' rising heights."""
    low, middle, high = heights
    z, span = np.clip(level, low, high), (high - low).clip(1e-12)
    lower = (z - low) ** 2 / (span * (middle - low).clip(1e-12))
    upper = 1 - (high - z) ** 2 / (span * (high - middle).clip(1e-12))
    return np.where(z < middle, lower, upper)
