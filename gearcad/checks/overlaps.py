"""No two parts overlap: in any shift position, while they turn, or on the way between positions.

Parts that turn together are intersected as they stand, and so are gears in mesh, parts that
surround others, and parts whose axes are not parallel. All others pass each other at every angle,
so they are judged by the cylinders that they sweep. In a shift, one pair of gears must also leave
mesh before the next enters.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations, pairwise, product
from typing import NamedTuple

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPlacement, Claims
from gearcad.checks.cropping import solid_within
from gearcad.checks.polyhedron import Floats, Indices, Polyhedron, transformed
from gearcad.checks.record import Check, Point, Subject, above_zero, compare
from gearcad.checks.swept import PARALLEL, SweptCylinders, swept_cylinders

MARGIN = 0.01
"""mm around one body within which another is kept as it is, to be intersected with it."""


class Overlap(NamedTuple):
    """How deep two placements overlap, in mm, and where. A negative depth is a gap."""

    depth: float
    subject: Subject
    location: Point


def check_overlaps(claims: Claims, bodies: Mapping[str, Polyhedron]) -> list[Check]:
    """One check for each position and each shift; more where several pairs of parts collide."""
    if sum(placement.part in bodies for placement in claims.placements) < 2:
        return []
    allowed = allowances.OVERLAP * claims.tolerance
    # By the index of a position, or the name of the part that slides.
    situations: dict[int | str, list[Overlap]] = defaultdict(list)
    for position, overlap in _intersections(claims, bodies):
        situations[position].append(overlap)
    gaps: list[Overlap] = []
    checks: list[Check] = []
    if turning := {n: body for n, body in bodies.items() if not claims.parts[n].surrounds}:
        swept = swept_cylinders(claims, turning)
        for situation, found in _gaps(claims, swept, allowed):
            situations[situation] += found
            gaps += found
        checks += _neutral_gaps(claims, swept)
    if gaps:
        depth, subject, location = max(gaps)
        checks.append(above_zero("smallest clearance", subject, -depth, location=location))
    overlaps = []
    for situation, found in situations.items():
        if isinstance(situation, str):
            kind, name, index = "overlap while sliding", f"overlap while {situation} slides", None
        else:
            kind, index = "overlap in each position", situation
            name = f"overlap in {claims.positions[situation]}"
        worst = {o.subject: (o.depth, o.location) for o in sorted(found) if o.depth > allowed}
        deepest = {Subject("all parts"): (max([0.0, *(o.depth for o in found)]), None)}
        for subject, (depth, at) in (worst or deepest).items():
            check = compare(kind, subject, 0.0, depth, allowed, name=name, location=at)
            overlaps.append(replace(check, position=index))
    return [*overlaps, *checks]


def _gaps(
    claims: Claims, swept: SweptCylinders, fit: float
) -> Iterator[tuple[int | str, list[Overlap]]]:
    """For each position and each shift: every overlap, or else the smallest gap."""
    parallel = np.abs(swept.direction @ swept.direction.T) > PARALLEL
    on_other_axes = swept.axis[:, None] != swept.axis
    for position in range(len(claims.positions)):
        engaged = swept.in_mesh(m.gears for m in claims.meshes if position in m.positions)
        first, second = np.nonzero(np.triu(parallel & on_other_axes & ~engaged))
        yield position, _closest(swept, first, second, position, 0.0)
    # On its own axis a cluster passes over what fits through its bore.
    in_the_way = on_other_axes | (swept.radius > swept.bore[:, None] + fit)
    in_the_way &= parallel & ~swept.in_mesh(mesh.gears for mesh in claims.meshes)
    for position, name, travel in _shifts(claims):
        moves = swept.owner == name
        first, second = np.nonzero(np.outer(moves, ~moves) & in_the_way)
        # It may come to rest against a stop, so there only an overlap counts.
        overlap = swept.gaps(first, second, position, travel) <= -fit
        counts = on_other_axes[first, second] | overlap
        yield name, _closest(swept, first[counts], second[counts], position, travel)


def _closest(
    swept: SweptCylinders, first: Indices, second: Indices, position: int, travel: float
) -> list[Overlap]:
    gaps, found = swept.gaps(first, second, position, travel), []
    worst = (gaps < 0) | (gaps == gaps.min(initial=np.inf))
    for gap, i, j in zip(gaps[worst], first[worst], second[worst], strict=True):
        subject = Subject.of(*swept.owner[sorted((i, j))].tolist())
        found.append(Overlap(-float(gap), subject, swept.gap_center(i, j, position, travel)))
    return found


def _intersections(
    claims: Claims, bodies: Mapping[str, Polyhedron]
) -> Iterator[tuple[int, Overlap]]:
    """The deepest overlap, if any, of each two parts that are intersected, in each position."""
    pairs: dict[tuple[ClaimedPlacement, ...], tuple[int, ...]] = {
        pair: mesh.positions
        for mesh in claims.meshes
        for pair in product(*map(claims.placements_of, mesh.gears))
    }
    for a, b in combinations(claims.placements, 2):
        surrounds = claims.parts[a.part].surrounds or claims.parts[b.part].surrounds
        parallel = abs(a.poses[0, :3, 2] @ b.poses[0, :3, 2]) > PARALLEL
        if a.axis == b.axis or surrounds or not parallel:
            pairs[(b, a) if (b, a) in pairs else (a, b)] = tuple(range(len(claims.positions)))
    for (a, b), positions in pairs.items():
        if a.part not in bodies or b.part not in bodies:
            continue
        seen = np.linalg.solve(a.poses, b.poses)
        # Two parts that stand alike in several positions are intersected once.
        known: dict[Point, tuple[float, Floats] | None] = {}
        for position in positions:
            if (offset := tuple(seen[position, :3, 3].round(9))) not in known:
                known[offset] = _deepest(bodies[a.part], bodies[b.part], seen[position])
            if found := known[offset]:
                x, y, z = transformed(a.poses[position], found[1])
                yield position, Overlap(found[0], Subject.of(a.name, b.name), (x, y, z))


def _deepest(a: Polyhedron, b: Polyhedron, seen: Floats) -> tuple[float, Floats] | None:
    """The depth and middle of the thickest piece that two bodies share, in the first one's frame.

    The depth is the piece's mean thickness: that of a sheet of its volume and area.
    """
    if len(a.faces) < len(b.faces):
        found = _deepest(b, a, np.asarray(np.linalg.inv(seen), float))
        return found and (found[0], transformed(seen, found[1]))
    reach = b.bounds[:, None] * seen[:3, :3]
    low, high = (pick(reach, axis=0).sum(axis=1) + seen[:3, 3] for pick in (np.min, np.max))
    if (np.minimum(a.bounds[1], high) <= np.maximum(a.bounds[0], low)).any():
        return None
    near = solid_within(a, low - MARGIN, high + MARGIN)
    pieces = (near ^ b.manifold.transform(seen[:3])).decompose()
    depths = {2 * p.volume() / area: p for p in pieces if (area := p.surface_area()) > 0}
    if not depths:
        return None
    return max(depths), np.reshape(depths[max(depths)].bounding_box(), (2, 3)).mean(axis=0)


def _shifts(claims: Claims) -> Iterator[tuple[int, str, float]]:
    """Each move of one part that leads from a position to another: that position, the
    placement's name, and its travel along its own Z.
    """
    poses = np.array([placement.poses for placement in claims.placements])
    for start, end in combinations(range(len(claims.positions)), 2):
        moves = poses[:, end, :3, 3] - poses[:, start, :3, 3]
        if len(moved := np.flatnonzero(moves.any(axis=1))) == 1:
            (index,) = moved
            yield start, claims.placements[index].name, moves[index] @ poses[index, start, :3, 2]


def _neutral_gaps(claims: Claims, swept: SweptCylinders) -> list[Check]:
    """For each sliding part, the shortest stretch of its travel between two engagements."""
    gaps: dict[str, list[tuple[float, str]]] = defaultdict(list)
    for position, name, _ in _shifts(claims):
        for engagements in _engagements(claims, swept, position, name).values():
            gaps[name] += [
                (max(second[0], first[0]) - min(first[1], second[1]), f"{first[2]} and {second[2]}")
                for first, second in pairwise(sorted(engagements))
            ]
    least = {name: min(found) for name, found in gaps.items() if found}
    return [
        above_zero("neutral gap", Subject.of(name), gap, name=f"neutral gap between {pairs}")
        for name, (gap, pairs) in least.items()
    ]


def _engagements(
    claims: Claims, swept: SweptCylinders, position: int, name: str
) -> dict[tuple[int, int], list[tuple[float, float, str]]]:
    """By the two axes that they join: over which slides of the part each pair's teeth overlap."""
    engagements = defaultdict(list)
    for mesh in claims.meshes:
        ends = [np.flatnonzero(swept.gear == gear) for gear in mesh.gears]
        if not all(map(len, ends)):
            continue
        axes = int(swept.axis[ends[0][0]]), int(swept.axis[ends[1][0]])
        fixed, moving = sorted(ends, key=lambda end: name in swept.owner[end])
        _, low, high = swept.seen_from(moving[0], fixed, position)
        enters, leaves = low.min() - swept.ends[moving].max(), high.max() - swept.ends[moving].min()
        if name in swept.owner[moving]:
            engagements[axes].append((enters, leaves, "/".join(mesh.gears)))
        elif enters < 0 < leaves:
            engagements[axes].append((-math.inf, math.inf, "/".join(mesh.gears)))
    return engagements
