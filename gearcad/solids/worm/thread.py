"""A worm of any length: its solid from the section across its axis, and its triangles from that
along it.
"""

import math
from dataclasses import replace
from functools import partial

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

LONGEST_TWIST = 0.9 * math.tau
"""Radians that one face winds around the axis."""

AROUND, BEND, TWIST = 0.6, 0.4, 0.3
"""The shares of the sag for the chords of a helix, for those of the profile, and for the diagonals
of a cell. The first and the last are not both at their worst in one place."""

NEAR_END = 1 / 8
"""Of the sag. A vertex that is nearer to an end face is left out, as it would make slivers."""

EXACT_SAMPLES = 1025


def thread_solid(worm: Worm) -> cq.Solid:
    """The threads, on true cylinders at the tips and the roots."""
    twist = worm.sense * worm.face_width / worm.thread.reduced_lead
    count = math.ceil(abs(twist) / LONGEST_TWIST)
    first = Sweep(0.0, worm.face_width / count, worm.tip_diameter / 2, twist=twist / count)
    sweeps = [
        replace(first, start=n * first.length, angle=n * first.twist - twist / 2)
        for n in range(count)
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

    Each column lies in a plane through the axis, and each row on a helix. Where a row runs out of
    an end face, its vertices give way to the one in which their column meets that face.
    """
    lead, pitch, half = worm.thread.reduced_lead, worm.thread.axial_pitch, worm.face_width / 2
    step = min(math.sqrt(16 * AROUND * sag / worm.tip_diameter), WIDEST_TURN)
    side = _profile(worm, sag, step)
    profile = np.concatenate([side.conj(), side[::-1]])
    angles = _angles(worm, profile.imag, step, NEAR_END * sag / lead)
    if 2 * len(angles) * len(profile) * worm.face_width / pitch > MOST_TRIANGLES:
        raise InputError(
            f"the mesh of the worm would need over {MOST_TRIANGLES:,} triangles; use a larger "
            "tolerance, or a smaller length"
        )
    reach = math.ceil(half / pitch) + 1
    rows = (profile + 1j * pitch * np.arange(-reach - worm.teeth, reach + 1)[:, None]).ravel()
    z = rows.imag[:, None] + lead * angles
    is_low, is_high = z < NEAR_END * sag - half, z > half - NEAR_END * sag
    within = ~(is_low | is_high)
    columns, count = np.arange(len(angles)), int(within.sum())
    index = np.where(is_low, count + columns, count + len(angles) + columns)
    index[within] = np.arange(count)

    row, column = np.nonzero(within)
    radii = [rows.real[row], *(_radius_at(worm, end - lead * angles) for end in (-half, half))]
    xy = np.concatenate(radii) * np.exp(1j * np.concatenate([angles[column], angles, angles]))
    heights = np.concatenate([z[within], np.repeat([-half, half], len(angles))]) + half

    # After a whole turn a row goes on as the row that is one lead higher.
    higher = np.minimum(np.arange(len(rows)) + worm.teeth * len(profile), len(rows) - 1)
    following = np.column_stack([index[:, 1:], index[higher, 0]])
    a, b, c, d = index[:-1], following[:-1], following[1:], index[1:]
    faces = np.concatenate([np.stack([a, b, c], -1), np.stack([a, c, d], -1)]).reshape(-1, 3)
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    return np.column_stack([xy.real, worm.sense * xy.imag, heights]), faces[:, :: worm.sense]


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


def _angles(worm: Worm, heights: Floats, step: float, nearest: float) -> Floats:
    """The columns of a right-hand worm, from 0 to a turn: one wherever a row meets an end face."""
    period, ends = math.tau / worm.teeth, np.array([[-0.5], [0.5]]) * worm.face_width
    meetings = np.sort((ends - heights).ravel() / worm.thread.reduced_lead % period)
    kept = [0.0]
    for angle in meetings.tolist():
        if min(angle - kept[-1], period - angle) > min(nearest, step / 4):
            kept.append(angle)
    pieces = [
        np.linspace(start, end, math.ceil((end - start) / step), endpoint=False)
        for start, end in zip(kept, [*kept[1:], period], strict=True)
    ]
    return (np.concatenate(pieces) + period * np.arange(worm.teeth)[:, None]).ravel()


def _radius_at(worm: Worm, heights: Floats) -> Floats:
    """The radius of the axial section at distances from the middle of a thread."""
    pitch, side = (
        worm.thread.axial_pitch,
        np.concatenate(worm.side(np.linspace(0, 1, EXACT_SAMPLES))),
    )
    from_thread = np.abs((heights + pitch / 2) % pitch - pitch / 2)
    return np.interp(from_thread, side.imag[::-1], side.real[::-1])
