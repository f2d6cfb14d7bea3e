"""No two parts overlap: in any shift position, while they turn, or on the way between positions.

Parts that turn together, and gears in mesh, are intersected as they stand. All others pass each
other at every angle, so they are judged by the cylinders that they sweep.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from gearcad.checks import allowances
from gearcad.checks.body import Body
from gearcad.checks.record import Check, Point, compare
from gearengine.assembly.model import Assembly, Pose, Position
from gearengine.assembly.parts import Part, Toothed


@dataclass(frozen=True)
class Drum:
    """The cylinder that one length of a part sweeps, and the gear that it belongs to, if any."""

    low: float
    high: float
    radius: float
    gear: str | None


class Hit(NamedTuple):
    """How deep two parts overlap (mm), and where."""

    depth: float
    parts: tuple[str, str]
    location: Point


def check_overlaps(assembly: Assembly, bodies: Mapping[str, Body], tolerance: float) -> list[Check]:
    """One check for each position and each shift; more where several pairs of parts collide."""
    if len(bodies) < 2:
        return []
    scene = _Scene(assembly, bodies)
    situations = {f"in {p.name}": scene.hits_in(p) for p in assembly.positions}
    for part, hits in scene.shifts():
        situations.setdefault(f"while {part} slides", []).extend(hits)
    allowed = allowances.OVERLAP * tolerance
    checks = []
    for situation, hits in situations.items():
        worst = {hit.parts: hit for hit in sorted(hits) if hit.depth > allowed}
        checks += [
            compare(f"overlap {situation}", " and ".join(parts), 0.0, depth, allowed, location=at)
            for depth, parts, at in worst.values()
        ]
        if not worst:
            deepest = max([0.0, *(hit.depth for hit in hits)])
            checks.append(compare(f"overlap {situation}", "all parts", 0.0, deepest, allowed))
    return checks


class _Scene:
    def __init__(self, assembly: Assembly, bodies: Mapping[str, Body]) -> None:
        self.assembly, self.bodies = assembly, bodies
        self.axis = {placement.part: placement.axis for placement in assembly.placements}
        self.roles = {part.name: part.role for part in assembly.parts}
        self.drums = {
            part.name: _drums(assembly, part, bodies[part.name])
            for part in assembly.parts
            if part.name in bodies
        }
        self.intersected: dict[tuple[str, str, float], list[Hit]] = {}

    def hits_in(self, position: Position) -> list[Hit]:
        poses = {name: self.assembly.pose(name, position) for name in self.bodies}
        engaged = {frozenset(self.assembly.meshes[index].gears) for index in position.engaged}
        in_mesh = {frozenset(self.assembly.seat(gear)[0].name for gear in m) for m in engaged}
        hits = []
        for a, b in combinations(self.bodies, 2):
            together = self.axis[a] == self.axis[b]
            if together or {a, b} in in_mesh:
                hits += self._intersect(a, b, poses[a], poses[b])
            if not together:
                hits += _drum_hits(
                    (a, b), self.drums[a], self.drums[b], poses[a], poses[b], engaged
                )
        return hits

    def shifts(self) -> Iterable[tuple[str, list[Hit]]]:
        """Each move of one part that leads from one position to another, with what it meets."""
        mates = {frozenset(mesh.gears) for mesh in self.assembly.meshes}
        seen = set()
        for start, end in combinations(self.assembly.positions, 2):
            moves = {
                name: travel
                for name in start.slides.keys() | end.slides.keys()
                if (travel := end.slides.get(name, 0.0) - start.slides.get(name, 0.0))
            }
            if len(moves) != 1 or not moves.keys() <= self.bodies.keys():
                continue
            ((part, travel),) = moves.items()
            swept = [
                replace(drum, low=drum.low + min(travel, 0), high=drum.high + max(travel, 0))
                for drum in self.drums[part]
            ]
            pose, hits = self.assembly.pose(part, start), []
            for other in self.bodies:
                at = self.assembly.pose(other, start)
                inside = self.axis[other] == self.axis[part] and (
                    other == part or self.roles[other] in ("shaft", "key")
                )
                if not inside and (move := (part, pose.z, travel, other, at.z)) not in seen:
                    seen.add(move)
                    hits += _drum_hits((part, other), swept, self.drums[other], pose, at, mates)
            yield part, hits

    def _intersect(self, a: str, b: str, a_pose: Pose, b_pose: Pose) -> list[Hit]:
        """Each way that two parts stand along the axis is intersected once, and remembered."""
        key = (a, b, b_pose.z - a_pose.z)
        if key not in self.intersected:
            common = _placed(self.bodies[a], a_pose) ^ _placed(self.bodies[b], b_pose)
            self.intersected[key] = [
                _hit((a, b), piece) for piece in common.decompose() if piece.surface_area() > 0
            ]
        return self.intersected[key]


def _placed(body: Body, pose: Pose) -> Any:
    return body.manifold.rotate((0, 0, pose.angle)).translate((pose.x, pose.y, pose.z))


def _hit(parts: tuple[str, str], piece: Any) -> Hit:
    """The depth is the piece's mean thickness: that of a sheet of its volume and area."""
    box = piece.bounding_box()
    x, y, z = ((box[i] + box[i + 3]) / 2 for i in range(3))
    return Hit(2 * piece.volume() / piece.surface_area(), parts, (x, y, z))


def _drums(assembly: Assembly, part: Any, body: Body) -> list[Drum]:
    low, high, radius = body.extents
    spans = assembly.spans(part) if isinstance(part, Part) else ()
    gears = [(s.gear, start, end) for s, start, end in spans if isinstance(s, Toothed)]
    drums = []
    for bottom, top in pairwise(sorted({low.min(), *body.levels(), high.max()})):
        middle = (bottom + top) / 2
        gear = next((name for name, start, end in gears if start < middle < end), None)
        reach = radius[(low < top) & (high > bottom)].max(initial=0.0)
        drums.append(Drum(float(bottom), float(top), float(reach), gear))
    return drums


def _drum_hits(
    parts: tuple[str, str],
    first: list[Drum],
    second: list[Drum],
    a: Pose,
    b: Pose,
    mates: set[frozenset[str]],
) -> list[Hit]:
    """Overlaps of two parts' drums, apart from gears that are meant to meet."""
    distance = math.hypot(b.x - a.x, b.y - a.y)
    hits = []
    for own in first:
        for other in second:
            radial = own.radius + other.radius - distance
            low, high = max(a.z + own.low, b.z + other.low), min(a.z + own.high, b.z + other.high)
            if radial > 0 and high > low and {own.gear, other.gear} not in mates:
                share = (own.radius - radial / 2) / distance if distance else 0.0
                at = (a.x + share * (b.x - a.x), a.y + share * (b.y - a.y), (low + high) / 2)
                hits.append(Hit(min(radial, high - low), parts, at))
    return hits
