"""No two parts overlap: in any shift position, while they turn, or on the way between positions.

Parts that turn together are intersected as they stand, and so are gears in mesh and parts that
surround others. All others pass each other at every angle, so they are judged by their drums.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.drums import Drums, measure_drums
from gearcad.checks.record import Check, Point, above_zero, compare
from gearcad.checks.shifting import neutral_gaps, shifts
from gearengine.assembly.model import Assembly, Placement, Pose, Position


class Hit(NamedTuple):
    """How deep two parts overlap, in mm, and where. A negative depth is a gap."""

    depth: float
    parts: tuple[str, str]
    location: Point


def check_overlaps(assembly: Assembly, bodies: Mapping[str, Body], tolerance: float) -> list[Check]:
    """One check for each position and each shift; more where several pairs of parts collide."""
    if sum(placement.part in bodies for placement in assembly.placements) < 2:
        return []
    allowed = allowances.OVERLAP * tolerance
    situations: dict[str, list[Hit]] = defaultdict(list)
    for position, hit in _standing_hits(assembly, bodies):
        situations[f"in {position.name}"].append(hit)
    surrounding = {p.name for p in assembly.parts if p.role in ("carrier", "rack")}
    surrounding |= {assembly.seat(n)[0].name for n, gear in assembly.gears.items() if gear.internal}
    turning = {name: body for name, body in bodies.items() if name not in surrounding}
    passing: list[Hit] = []
    checks: list[Check] = []
    if turning:
        drums = measure_drums(assembly, turning)
        for situation, hits in _passing_hits(assembly, drums, allowed):
            situations[situation] += hits
            passing += hits
        checks += neutral_gaps(assembly, drums)
    if passing:
        depth, parts, at = max(passing)
        checks.append(above_zero("smallest clearance", " and ".join(parts), -depth, at))
    overlaps = []
    for situation, hits in situations.items():
        worst = {hit.parts: hit for hit in sorted(hits) if hit.depth > allowed}
        overlaps += [
            compare(f"overlap {situation}", " and ".join(parts), 0.0, depth, allowed, location=at)
            for depth, parts, at in worst.values()
        ]
        if not worst:
            deepest = max([0.0, *(hit.depth for hit in hits)])
            overlaps.append(compare(f"overlap {situation}", "all parts", 0.0, deepest, allowed))
    return [*overlaps, *checks]


def _passing_hits(assembly: Assembly, drums: Drums, fit: float) -> Iterator[tuple[str, list[Hit]]]:
    """For each position and each shift: every overlap, or else the smallest gap."""
    on_other_axes = drums.axis[:, None] != drums.axis
    for position in assembly.positions:
        engaged = drums.meant_to_meet(assembly.meshes[index].gears for index in position.engaged)
        yield f"in {position.name}", _drum_hits(drums.at(position), on_other_axes & ~engaged)
    mates = drums.meant_to_meet(mesh.gears for mesh in assembly.meshes)
    for position, name, travel in shifts(assembly):
        moves = drums.owner == name
        # On its own axis a cluster passes over what fits through its bore.
        in_the_way = on_other_axes | (drums.radius > drums.bore[:, None] + fit)
        pairs = np.outer(moves, ~moves) & in_the_way & ~mates
        swept = drums.at(position).sliding(name, travel)
        # It may come to rest against a stop, so there only an overlap counts.
        touches = ~on_other_axes & (swept.gaps() > -fit)
        yield f"while {name} slides", _drum_hits(swept, pairs & ~touches)


def _drum_hits(drums: Drums, pairs: Any) -> list[Hit]:
    gaps = np.where(np.triu(pairs | pairs.T), drums.gaps(), np.inf)
    worst = (gaps < 0) | ((gaps == gaps.min()) & np.isfinite(gaps))
    return [
        Hit(-float(gaps[i, j]), (str(drums.owner[i]), str(drums.owner[j])), drums.between(i, j))
        for i, j in np.argwhere(worst)
    ]


def _standing_hits(
    assembly: Assembly, bodies: Mapping[str, Body]
) -> Iterator[tuple[Position, Hit]]:
    placements = [placement for placement in assembly.placements if placement.part in bodies]
    carriers = {p for p in placements if assembly.part(p.part).role == "carrier"}
    rings = {p for n, gear in assembly.gears.items() if gear.internal for p in assembly.carriers(n)}
    always = [
        (a, b)
        for a, b in combinations(placements, 2)
        if a.axis == b.axis or not (carriers | rings).isdisjoint((a, b))
    ]
    # Each way that two parts stand along the axis is intersected once.
    known: dict[tuple[Placement, Placement, float], list[Hit]] = {}
    for position in assembly.positions:
        poses = {placement: assembly.pose(placement.name, position) for placement in placements}
        engaged = [
            (a, b)
            for index in position.engaged
            for a, b in product(*map(assembly.carriers, assembly.meshes[index].gears))
            if a in poses and b in poses and (a, b) not in always
        ]
        for a, b in (*always, *engaged):
            key = (a, b, poses[b].z - poses[a].z)
            if key not in known:
                pieces = _common(bodies[a.part], poses[a], bodies[b.part], poses[b])
                known[key] = [_hit((a.name, b.name), piece) for piece in pieces]
            yield from ((position, hit) for hit in known[key])


def _common(a: Body, a_pose: Pose, b: Body, b_pose: Pose) -> list[Any]:
    a_span, b_span = a.bounds[:, 2] + a_pose.z, b.bounds[:, 2] + b_pose.z
    if min(a_span[1], b_span[1]) <= max(a_span[0], b_span[0]):
        return []
    first, second = (
        body.manifold.rotate((0, 0, pose.angle)).translate((pose.x, pose.y, pose.z))
        for body, pose in ((a, a_pose), (b, b_pose))
    )
    return [piece for piece in (first ^ second).decompose() if piece.surface_area() > 0]


def _hit(parts: tuple[str, str], piece: Any) -> Hit:
    """The depth is the piece's mean thickness: that of a sheet of its volume and area."""
    box = piece.bounding_box()
    x, y, z = ((box[i] + box[i + 3]) / 2 for i in range(3))
    return Hit(2 * piece.volume() / piece.surface_area(), parts, (x, y, z))
