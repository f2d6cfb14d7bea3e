"""A worm of any length: its solid from the section across its axis, and its triangles from that
along it.
"""

import math
from functools import partial
from itertools import pairwise

import cadquery as cq
import numpy as np

from gearcad.solids.curves import Arc, Outline, Points, fit_spline
from gearcad.solids.grids import MOST_TRIANGLES, PROBES, WIDEST_TURN
from gearcad.solids.sweeps import Sweep
from gearcad.solids.tolerance import CURVE_FIT
from gearcad.solids.walls import enclosed_solid, make_wall
from gearengine.arrays import Floats, Ints
from gearengine.errors import InputError
from gearengine.gears.worm.teeth import Worm

SHORTEST_FACE = 0.1
"""Turns. Each face winds once around the axis, and the last takes in a rest that is shorter."""

AROUND, BEND, TWIST = 0.6, 0.4, 0.3
"""The shares of the sag for the chords of a helix, for those of the profile, and for the diagonals
of a cell. The first and the last are not both at their worst in one place."""

NEAR_END = 1 / 8
"""Of the sag. A vertex that is nearer to an end face moves onto it, to make no sliver."""


def thread_solid(worm: Worm) -> cq.Solid:
    """The threads, on true cylinders at the tips and the roots."""
    length, radius, rate = worm.face_width, worm.tip_diameter / 2, worm.sense * math.tau / worm.lead
    turns = max(math.ceil(length / worm.lead - SHORTEST_FACE), 1)
    sweeps = [
        Sweep(start, end - start, radius, rate * (start - length / 2), rate * (end - start))
        for start, end in pairwise([*(n * worm.lead for n in range(turns)), length])
    ]
    return enclosed_solid([make_wall(_outline(worm), sweeps)])


def _outline(worm: Worm) -> Outline:
    """For each start a side, the tip, the other side and a root land; as a gear's outline."""

    def clockwise(curve: int, shares: Floats) -> Points:
        axial = worm.side(shares)[curve]
        return axial.real * np.exp(-1j * axial.imag / worm.thread.reduced_lead)

    rising = [fit_spline(partial(clockwise, n), CURVE_FIT * worm.module) for n in (0, 1)]
    fillet, flank = worm.side(np.array([0.0, 1.0]))
    root, tip = (point.imag / worm.thread.reduced_lead for point in (fillet[0], flank[1]))
    crest = Arc(worm.tip_diameter / 2, -tip, 2 * tip, is_tip=True)
    land = Arc(worm.root_diameter / 2, root, math.tau / worm.teeth - 2 * root)
    return Outline((*rising, crest, *(c.mirrored() for c in rising[::-1]), land), worm.teeth)


def thread_triangles(worm: Worm, sag: float) -> tuple[Floats, Ints]:
    """Vertices and outward triangles of all but the two flat faces.

    A longer right-hand worm is meshed, with each column in a plane through the axis and each row
    on a helix. It is then cut to length, and mirrored for a left hand.
    """
    lead, pitch, length = worm.thread.reduced_lead, worm.thread.axial_pitch, worm.face_width
    step = min(math.sqrt(16 * AROUND * sag / worm.tip_diameter), WIDEST_TURN)
    side, angles = _profile(worm, sag, step), _angles(worm, step)
    profile = np.concatenate([side.conj(), side[::-1]])
    if 2 * len(angles) * len(profile) * length / pitch > MOST_TRIANGLES:
        raise InputError(
            f"the mesh of the worm would need over {MOST_TRIANGLES:,} triangles; use a larger "
            "tolerance, or a smaller length"
        )
    reach = math.ceil(length / pitch / 2) + 2
    rows = (profile + 1j * pitch * np.arange(-reach - worm.teeth, reach + 1)[:, None]).ravel()
    xy, z = rows.real[:, None] * np.exp(1j * angles), rows.imag[:, None] + lead * angles
    points = np.column_stack(
        [xy.real.ravel(), worm.sense * xy.imag.ravel(), z.ravel() + length / 2]
    )

    # After a whole turn, a row goes on as the one that is a lead higher.
    index, per_lead = np.arange(z.size).reshape(z.shape), worm.teeth * len(profile)
    index = np.column_stack([index, np.roll(index[:, 0], -per_lead)])
    a, b, c, d = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    cells = np.ones(a.shape, bool)
    cells[-per_lead:, -1] = False
    faces = np.concatenate([np.stack(corners, -1)[cells] for corners in ((a, b, c), (a, c, d))])
    for level, way in ((0.0, 1), (length, -1)):
        points[np.abs(points[:, 2] - level) < NEAR_END * sag, 2] = level
        points, faces = _cut(points, faces, level, way)
    return points, faces[:, :: worm.sense]


def _cut(points: Floats, faces: Ints, level: float, way: int) -> tuple[Floats, Ints]:
    """What lies above a height if `way` is 1, or below it if that is -1."""
    depths = way * (points[:, 2] - level)
    reaches, overhangs = (depths[faces] > 0).any(axis=1), (depths[faces] < 0).any(axis=1)
    on_edges: dict[tuple[int, int], int] = {}
    pieces = []
    for face in faces[reaches & overhangs].tolist():
        kept = []
        for start, end in pairwise([*face, face[0]]):
            if depths[start] >= 0:
                kept.append(start)
            if depths[start] * depths[end] < 0:
                edge = min(start, end), max(start, end)
                kept.append(on_edges.setdefault(edge, len(points) + len(on_edges)))
        pieces += [(kept[0], *side) for side in pairwise(kept[1:])]
    starts, ends = np.array(list(on_edges)).T
    shares = depths[starts] / (depths[starts] - depths[ends])
    first, last = (points[at, 0] + 1j * points[at, 1] for at in (starts, ends))
    # Radius and angle change evenly, so a point on a helix stays on it.
    radii = np.abs(first) + shares * (np.abs(last) - np.abs(first))
    xy = radii * np.exp(1j * (np.angle(first) + shares * np.angle(last / first)))
    added = np.column_stack([xy.real, xy.imag, np.full(len(xy), level)])
    return np.concatenate([points, added]), np.concatenate([faces[reaches & ~overhangs], pieces])


def _profile(worm: Worm, sag: float, step: float) -> Points:
    """Points r + iw from the root land up to the tip, for columns that are `step` radians apart."""
    probes, points = np.linspace(0.0, 1.0, PROBES), []
    for curve, exact in enumerate(worm.side(probes)):
        chords = np.diff(exact)
        bends = np.abs(np.gradient(np.unwrap(np.angle(chords))))
        lead_sine = np.sin(np.arctan(worm.thread.reduced_lead / exact.real[1:]))
        need = np.sqrt(bends * np.abs(chords) / (8 * BEND * sag))
        need = np.maximum(need, chords.real * step * lead_sine / (4 * TWIST * sag))
        total = np.insert(np.cumsum(np.maximum(need, bends / WIDEST_TURN)), 0, 0.0)
        shares = np.interp(np.linspace(0.0, total[-1], math.ceil(total[-1]) + 1), total, probes)
        points.append(worm.side(shares)[curve][curve:])
    return np.concatenate(points)


def _angles(worm: Worm, step: float) -> Floats:
    """A turn of columns: one through each corner of the solid's faces, and enough between."""
    fillet, flank = worm.side(np.array([0.0, 1.0]))
    edges = np.outer((-1, 1), np.append(fillet, flank[1]).imag).ravel()
    period, lead = math.tau / worm.teeth, worm.thread.reduced_lead
    first, *corners = np.sort((-worm.face_width / 2 - edges) / lead % period).tolist()
    pieces = [
        np.linspace(start, end, math.ceil((end - start) / step), endpoint=False)
        for start, end in pairwise([first, *corners, first + period])
    ]
    return (np.concatenate(pieces) + period * np.arange(worm.teeth)[:, None]).ravel()
