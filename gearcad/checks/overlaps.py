"""No two parts overlap: in any shift position, while they turn, or on the way between positions.

Parts that turn together are intersected as they stand, and so are gears in mesh, parts that
surround others, and parts whose axes are not parallel. All others pass each other at every angle,
so they are judged by their drums.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.claims import ClaimedPlacement, Claims
from gearcad.checks.drums import PARALLEL, Drums, measure_drums
from gearcad.checks.polyhedron import Floats, Polyhedron, transformed
from gearcad.checks.record import Check, Point, Subject, above_zero, compare
from gearcad.checks.shifting import neutral_gaps, shifts


class Overlap(NamedTuple):
    """How deep two placements overlap, in mm, and where. A negative depth is a gap."""

    depth: float
    parts: tuple[str, str]
    location: Point

    @property
    def subject(self) -> Subject:
        return Subject(" and ".join(self.parts), self.parts)


def check_overlaps(claims: Claims, bodies: Mapping[str, Polyhedron]) -> list[Check]:
    """One check for each position and each shift; more where several pairs of parts collide."""
    if sum(placement.part in bodies for placement in claims.placements) < 2:
        return []
    allowed = allowances.OVERLAP * claims.tolerance
    # By the index of a position, or the name of the part that slides.
    situations: dict[int | str, list[Overlap]] = defaultdict(list)
    for position, overlap in _standing(claims, bodies):
        situations[position].append(overlap)
    passing: list[Overlap] = []
    checks: list[Check] = []
    if turning := {n: body for n, body in bodies.items() if not claims.parts[n].surrounds}:
        drums = measure_drums(claims, turning)
        for situation, found in _passing(claims, drums, allowed):
            situations[situation] += found
            passing += found
        checks += neutral_gaps(claims, drums)
    if passing:
        least = max(passing)
        checks.append(
            above_zero("smallest clearance", least.subject, -least.depth, location=least.location)
        )
    overlaps = []
    for situation, found in situations.items():
        if isinstance(situation, str):
            kind, name, shown = "overlap while sliding", f"overlap while {situation} slides", None
        else:
            kind, shown = "overlap in each position", situation
            name = f"overlap in {claims.positions[situation]}"
        worst = {o.subject: (o.depth, o.location) for o in sorted(found) if o.depth > allowed}
        deepest = {Subject("all parts"): (max([0.0, *(o.depth for o in found)]), None)}
        for subject, (depth, at) in (worst or deepest).items():
            check = compare(kind, subject, 0.0, depth, allowed, name=name, location=at)
            overlaps.append(replace(check, position=shown))
    return [*overlaps, *checks]


def _passing(claims: Claims, drums: Drums, fit: float) -> Iterator[tuple[int | str, list[Overlap]]]:
    """For each position and each shift: every overlap, or else the smallest gap."""
    parallel = np.abs(drums.direction @ drums.direction.T) > PARALLEL
    on_other_axes = drums.axis[:, None] != drums.axis
    for position in range(len(claims.positions)):
        engaged = drums.meant_to_meet(m.gears for m in claims.meshes if position in m.positions)
        first, second = np.nonzero(np.triu(parallel & on_other_axes & ~engaged))
        yield position, _closest(drums, first, second, position, 0.0)
    # On its own axis a cluster passes over what fits through its bore.
    in_the_way = on_other_axes | (drums.radius > drums.bore[:, None] + fit)
    in_the_way &= parallel & ~drums.meant_to_meet(mesh.gears for mesh in claims.meshes)
    for position, name, travel in shifts(claims):
        moves = drums.owner == name
        first, second = np.nonzero(np.outer(moves, ~moves) & in_the_way)
        # It may come to rest against a stop, so there only an overlap counts.
        counts = on_other_axes[first, second] | (
            drums.gaps(first, second, position, travel) <= -fit
        )
        yield name, _closest(drums, first[counts], second[counts], position, travel)


def _closest(drums: Drums, first: Any, second: Any, position: int, travel: float) -> list[Overlap]:
    gaps = drums.gaps(first, second, position, travel)
    worst = (gaps < 0) | (gaps == gaps.min(initial=np.inf))
    return [
        Overlap(
            -float(gap),
            (str(drums.owner[min(i, j)]), str(drums.owner[max(i, j)])),
            drums.between(i, j, position, travel),
        )
        for gap, i, j in zip(gaps[worst], first[worst], second[worst], strict=True)
    ]


def _standing(claims: Claims, bodies: Mapping[str, Polyhedron]) -> Iterator[tuple[int, Overlap]]:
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
        # Each way that two parts stand along the axis is intersected once.
        known: dict[float, tuple[float, Floats] | None] = {}
        for position, height in zip(positions, seen[positions, 2, 3].round(9), strict=True):
            if height not in known:
                known[height] = _deepest(bodies[a.part], bodies[b.part], seen[position])
            if found := known[height]:
                x, y, z = transformed(a.poses[position], found[1])
                yield position, Overlap(found[0], (a.name, b.name), (x, y, z))


def _deepest(a: Polyhedron, b: Polyhedron, seen: Floats) -> tuple[float, Floats] | None:
    """The depth and middle of the thickest piece that two bodies share, in the first one's frame.

    The depth is the piece's mean thickness: that of a sheet of its volume and area.
    """
    heights = b.bounds * seen[2, :3]
    low, high = (pick(heights, axis=0).sum() + seen[2, 3] for pick in (np.min, np.max))
    if min(a.bounds[1, 2], high) <= max(a.bounds[0, 2], low):
        return None
    pieces = (a.manifold ^ b.manifold.transform(seen[:3])).decompose()
    depths = {2 * p.volume() / area: p for p in pieces if (area := p.surface_area()) > 0}
    if not depths:
        return None
    return max(depths), np.reshape(depths[max(depths)].bounding_box(), (2, 3)).mean(axis=0)
