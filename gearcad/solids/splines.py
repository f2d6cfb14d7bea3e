"""The faces of a splined shaft, made without a boolean, which takes seven times as long.

The ribs keep the turned profile. At each end, the grooves either open into a flat face, or run out
where a fillet or a chamfer falls below their floor.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, NamedTuple

from OCP.Geom import Geom_Plane

from gearcad.solids.curves import Arc
from gearcad.solids.patches import UP, direction, make_patch, point
from gearcad.solids.sections import SAME_LENGTH, UNIT_CIRCLE
from gearcad.solids.sweeps import Sweep
from gearcad.solids.topology import face_on, line_between, make_vertex, make_wire
from gearcad.solids.turned_pieces import ArcEdge, Piece, Station, whole_faces
from gearcad.solids.walls import AnyWall, Skin, Wall, wall_ends
from gearengine.machine.parts import Splines


class Grooves(NamedTuple):
    """The grooves between splines, from one height to another."""

    splines: Splines
    start: float
    end: float


def with_grooves(walls: Sequence[AnyWall], grooves: Grooves) -> list[AnyWall] | None:
    """The walls, with one `SplinedWall` in place of those that the grooves run through.

    None if they are odd in number or interrupted, or if they neither open into a flat face nor run
    out at both ends. Only a boolean cuts those.
    """
    splines, start, end = grooves
    met = [number for number, wall in enumerate(walls) if _meets(wall, grooves)]
    before, own, after = walls[: met[0]], walls[met[0] : met[-1] + 1], walls[met[-1] + 1 :]
    turned = [wall for wall in own if type(wall) is Wall and wall.outline is UNIT_CIRCLE]
    if len(turned) < len(own) or splines.count % 2:
        return None

    floor, bands = splines.minor_diameter / 2, tuple(band for wall in turned for band in wall.bands)
    pieces = [piece for band in bands for piece in Piece(band.patches[0]).split_at(floor)]
    middles = enumerate(piece.at(0.5) for piece in pieces)
    cut = [n for n, at in middles if start < at.z < end and at.radius > floor + SAME_LENGTH]
    if not cut:
        return None
    below, ribs, above = pieces[: cut[0]], pieces[cut[0] : cut[-1] + 1], pieces[cut[-1] + 1 :]

    first, *inner, last = (piece.at(share).radius for piece in ribs for share in (0, 1))
    under = wall_ends(before[-1])[1].radius if before else 0.0
    over = wall_ends(after[0])[0].radius if after else 0.0
    can_start = _runs_out([*below, ribs[0]], first, floor) if below else _opens(first, under, floor)
    can_end = _runs_out([ribs[-1], *above], last, floor) if above else _opens(last, over, floor)
    if not (can_start and can_end and all(radius > floor + SAME_LENGTH for radius in inner)):
        return None
    return [*before, SplinedWall(bands, UNIT_CIRCLE, False, splines, below, ribs, above), *after]


def _opens(crest: float, neighbor: float, floor: float) -> bool:
    """Whether the next wall, by its radius, is within the grooves' floor or outside the ribs."""
    return not floor - SAME_LENGTH < neighbor < crest + SAME_LENGTH


def _runs_out(pieces: Sequence[Piece], crest: float, floor: float) -> bool:
    """Whether the ribs end at the radius of the floor, on pieces that follow without a step."""
    return crest < floor + SAME_LENGTH and not any(_is_step(*both) for both in pairwise(pieces))


@dataclass(frozen=True)
class SplinedWall(Wall):
    """Turned bands, which may meet in steps. Its `ribs` have grooves, and the other pieces none."""

    splines: Splines
    below: Sequence[Piece]
    ribs: Sequence[Piece]
    above: Sequence[Piece]

    @cached_property
    def skin(self) -> Skin:
        ribs = _Ribs(self.splines, self.ribs)
        lower, bottom = whole_faces(self.below, ribs.ring(0), rises_to_ring=True)
        upper, top = whole_faces(self.above, ribs.ring(1), rises_to_ring=False)
        wires = (
            make_wire([arc.edge for arc in ring] if whole else ribs.outline(end))
            for end, whole, ring in ((0, self.below, bottom), (1, self.above, top))
        )
        return Skin((*lower, *ribs.faces(), *upper), *wires)


class _Ribs:
    """The edges and faces of all ribs and grooves. A rib's first side is the clockwise one."""

    def __init__(self, splines: Splines, pieces: Sequence[Piece]) -> None:
        self.half_width, self.floor = splines.width / 2, splines.minor_diameter / 2
        self.pitch = 2 * math.pi / splines.count
        self.angles = [number * self.pitch for number in range(splines.count)]
        self.pieces: list[Piece | None] = []  # from each station to the next; None for a step
        self.stations = [pieces[0].at(0)]
        for earlier, piece in zip([None, *pieces], pieces, strict=False):
            if earlier and _is_step(earlier, piece):
                self.pieces.append(None)
                self.stations.append(piece.at(0))
            self.pieces.append(piece)
            self.stations.append(piece.at(1))
        self.crests = [self._across_ribs(station) for station in self.stations]
        # Each of these is a pair: for the lower end, and for the upper one.
        ends, self.end_crests = (
            (self.stations[0], self.stations[-1]),
            (self.crests[0], self.crests[-1]),
        )
        self.feet = list(map(self._feet, ends, self.end_crests))
        self.floors = list(map(self._across_grooves, ends, self.feet))
        self.end_edges = list(map(self._end_edges, self.feet, self.end_crests))

    def ring(self, end: int) -> list[ArcEdge]:
        """The arcs of ribs and grooves in turn, at the lower end, 0, or at the upper one, 1."""
        return list(chain(*zip(self.end_crests[end], self.floors[end], strict=True)))

    def outline(self, end: int) -> Iterator[Any]:
        """The edges around an end, counter-clockwise."""
        arcs = zip(self.end_edges[end], self.end_crests[end], self.floors[end], strict=True)
        for (first, second), crest, floor in arcs:
            yield from (*first, crest.edge, *_backward(second), floor.edge)

    def faces(self) -> Iterator[Any]:
        """The faces on each rib, on both its sides, and on the floor of each groove."""
        turn = self.pitch / 2  # from where a face's u starts, to its rib's middle
        sides = [
            piece and [piece.along_plane(way * self.half_width, turn) for way in (-1, 1)]
            for piece in self.pieces
        ]
        seams = []
        for rib, angle in enumerate(self.angles):
            edges = []
            for piece, own, ends in zip(self.pieces, sides, pairwise(self.crests), strict=True):
                low, high = ends[0][rib], ends[1][rib]
                corners = list(zip(low.vertices, high.vertices, strict=True))
                if piece and own:
                    edges.append([own[n].edge(angle, *corners[n]) for n in (0, 1)])
                    traced = [(edges[-1][n], own[n].trace) for n in (0, 1)]
                    yield piece.face(angle - turn, [low], [high], *traced)
                else:
                    edges.append([line_between(*both) for both in corners])
                    yield _step_face(low, high, *edges[-1])
            seams.append([line_between(*(feet[rib][n] for feet in self.feet)) for n in (0, 1)])
            for n in (0, 1):
                yield self._side_face(rib, n, seams[rib][n], [both[n] for both in edges])
        yield from self._floor_faces(seams)

    def _side_face(self, rib: int, side: int, seam: Any, crest: Sequence[Any]) -> Any:
        normal = (1j if side else -1j) * cmath.exp(1j * self.angles[rib])
        plane = Geom_Plane(point(self.half_width * normal, 0), direction(normal))
        lower, upper = (edges[rib][side] for edges in self.end_edges)
        edges = [seam, *upper, *_backward([*lower, *crest])]
        return face_on(plane, [make_wire(edges if side else _backward(edges))])

    def _floor_faces(self, seams: Sequence[Sequence[Any]]) -> Iterator[Any]:
        start, end = self.stations[0].z, self.stations[-1].z
        sweep = self.pitch - 2 * self._half_angle(self.floor)
        patch = make_patch(Arc(self.floor, 0.0, sweep), Sweep(start, end - start, self.floor))
        for rib, (low, high) in enumerate(zip(*self.floors, strict=True)):
            first, second = seams[rib][1], seams[(rib + 1) % len(seams)][0]
            traced = zip((first, second), patch.traces[2:], strict=True)
            yield Piece(patch).face(low.start, [low], [high], *traced)

    def _half_angle(self, radius: float) -> float:
        return math.asin(self.half_width / radius)

    def _corners(self, at: Station, angle: float) -> tuple[Any, Any]:
        half = self._half_angle(at.radius)
        first, second = (point(cmath.rect(at.radius, angle + turn), at.z) for turn in (-half, half))
        return make_vertex(first), make_vertex(second)

    def _across_ribs(self, at: Station) -> list[ArcEdge]:
        half = self._half_angle(at.radius)
        return [ArcEdge.of(at, a - half, 2 * half, self._corners(at, a)) for a in self.angles]

    def _feet(self, at: Station, crests: Sequence[ArcEdge]) -> list[tuple[Any, Any]]:
        """Each rib's two vertices on the floor at an end. Where it runs out, they are its own."""
        if at.radius < self.floor + SAME_LENGTH:
            return [crest.vertices for crest in crests]
        return [self._corners(Station(self.floor, at.z), angle) for angle in self.angles]

    def _across_grooves(self, at: Station, feet: Sequence[tuple[Any, Any]]) -> list[ArcEdge]:
        half, floor = self._half_angle(self.floor), Station(self.floor, at.z)
        return [
            ArcEdge.of(floor, angle + half, self.pitch - 2 * half, (own[1], following[0]))
            for angle, own, following in zip(self.angles, feet, [*feet[1:], feet[0]], strict=True)
        ]

    @staticmethod
    def _end_edges(
        feet: Sequence[tuple[Any, Any]], crests: Sequence[ArcEdge]
    ) -> list[list[list[Any]]]:
        """For both sides of each rib, the edge from its foot to its crest, or no edge."""
        return [
            [
                [] if a is b else [line_between(a, b)]
                for a, b in zip(own, crest.vertices, strict=True)
            ]
            for own, crest in zip(feet, crests, strict=True)
        ]


def _step_face(low: ArcEdge, high: ArcEdge, first: Any, second: Any) -> Any:
    """The flat face of a rib, from one radius of its profile to the next."""
    plane = Geom_Plane(point(0, low.at.z), UP if high.at.radius < low.at.radius else UP.Reversed())
    return face_on(plane, [make_wire([low.edge, second, *_backward([first, high.edge])])])


def _backward(edges: Sequence[Any]) -> list[Any]:
    return [edge.Reversed() for edge in reversed(edges)]


def _is_step(earlier: Piece, later: Piece) -> bool:
    return abs(earlier.at(1).radius - later.at(0).radius) > SAME_LENGTH


def _meets(wall: AnyWall, grooves: Grooves) -> bool:
    if wall.inward or not isinstance(wall, Wall):
        return False
    first, last = wall.bands[0].sweep, wall.bands[-1].sweep
    return (
        min(last.start + last.length, grooves.end) - max(first.start, grooves.start) > SAME_LENGTH
    )
