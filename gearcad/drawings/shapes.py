"""A part in the plane through its axis and +X, in true size: x is its z, and y its x.

Holes off that plane are turned into it. Teeth and splines are kept apart from the metal that is
hatched, since by ISO 2203 and ISO 6413 they are drawn uncut.
"""

import cmath
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import shapely
from shapely import affinity

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.teeth import Blank
from gearengine.machine.model import Machine
from gearengine.machine.parts import Bore, Fillet, Part, Round, Toothed, Web

Edge = list[tuple[float, float]]

HAIR = 1e-4
"""mm; a thinner area between two lines is round-off."""


@dataclass(frozen=True)
class Segment:
    """A length of a part whose teeth or splines stand on `core` and reach `radius`, in or out.

    `ShapedTeeth` follow the lines of their `blank` instead.
    """

    start: float
    end: float
    radius: float
    core: float
    chamfers: tuple[float, float] = (0.0, 0.0)
    pitch_radius: float = 0.0
    fillets: tuple[Fillet | None, Fillet | None] = (None, None)
    blank: Blank | None = None

    @property
    def pitch_line(self) -> Edge:
        """The corners of the chain line of teeth; none for a length that has no teeth."""
        if self.blank:
            return [(self.start + z, radius) for z, radius in self.blank.pitch]
        return [(z, self.pitch_radius) for z in (self.start, self.end) if self.pitch_radius]

    def radius_at(self, z: float) -> float:
        """Its radius; at an end of a blank, that of the flat face."""
        if self.blank and min(z - self.start, self.end - z) < HAIR:
            return self.blank.outline[0 if z - self.start < HAIR else -1][1]
        return self.radius

    def edge(self, radius: float) -> Edge:
        """The corners of the outline at a radius. A gear's chamfers lower its roots too."""
        if self.blank:
            line = self.blank.outline if radius == self.radius else self.blank.core
            return [(self.start + z, height) for z, height in line]
        share = radius / self.radius if self.pitch_radius or radius == self.radius else 0.0
        if self.core > self.radius:
            share = -share
        first, last = (
            _fillet_edge(fillet) if fillet else [(0.0, -share * chamfer), (chamfer, 0.0)]
            for chamfer, fillet in zip(self.chamfers, self.fillets, strict=True)
        )
        return [
            *((self.start + along, radius + up) for along, up in first),
            *((self.end - along, radius + up) for along, up in reversed(last)),
        ]

    def teeth(self) -> Any:
        """The area of the teeth or splines above the axis."""
        if self.blank:
            tips, roots = (_turned([self.edge(radius)]) for radius in (self.radius, self.core))
            teeth = (tips - roots.buffer(HAIR, join_style="mitre")).buffer(HAIR, join_style="mitre")
            return teeth & shapely.box(self.start - self.radius, 0, self.end + 1, self.radius + 1)
        corners = [*self.edge(self.radius), *self.edge(self.core)[::-1]]
        return shapely.make_valid(shapely.Polygon(corners))


class AxialSection:
    """A part's shape in that plane, in mm. Areas are shapely geometries.

    `ring_radius` is the outside of an internal gear, and 0 for any other part. `webs` has each
    web with the z of its two faces.
    """

    def __init__(self, machine: Machine, part: Part) -> None:
        self.part, self.spans = part, list(machine.spans(part))
        self.segments: list[Segment] = []
        self.webs: list[tuple[Web, float, float]] = []
        self.ring_radius = 0.0
        for section, start, end in self.spans:
            if isinstance(section, Round):
                radius = section.diameter / 2
                core = section.splines.minor_diameter / 2 if section.splines else radius
                self.segments.append(
                    Segment(start, end, radius, core, section.chamfers, fillets=section.fillets)
                )
                continue
            if shaped := machine.shaped.get(section.gear):
                blank = shaped.blank
                radii = blank.diameter / 2, blank.root_diameter / 2
                pitch = max(radius for _, radius in blank.pitch)
                self.segments.append(Segment(start, end, *radii, pitch_radius=pitch, blank=blank))
                continue
            self.segments += _gear_segments(machine.gears[section.gear], section, start, end)
            self.ring_radius = (section.outer_diameter or 0.0) / 2
            if web := section.web:
                depth = (end - start - web.thickness) / 2
                self.webs.append((web, start + depth, end - depth))
        self.length = self.segments[-1].end
        self.radius = self.ring_radius or max(segment.radius for segment in self.segments)

    def radius_at(self, z: float) -> float:
        """The radius of the segment at z; at a shoulder, the larger one."""
        around = (one for one in self.segments if one.start - 1e-9 <= z <= one.end + 1e-9)
        return max((one.radius_at(z) for one in around), default=0)

    def silhouette(self) -> Any:
        """The area that the part covers."""
        if self.ring_radius:
            return shapely.box(0.0, -self.radius, self.length, self.radius)
        return _turned(segment.edge(segment.radius) for segment in self.segments)

    def cut_faces(self) -> Any:
        """The area that a section hatches."""
        core = _turned(segment.edge(segment.core) for segment in self.segments)
        metal = self.silhouette() - core if self.ring_radius else core
        for hollow in self._hollows():
            metal -= hollow
        return metal

    def _hollows(self) -> Iterator[Any]:
        part, right, top = self.part, self.length + 1, self.radius + 1
        if part.bore:
            low, high = bore_sides(part.bore)
            yield shapely.box(-1, low, right, high)
            if chamfer := part.bore.chamfer:
                mouth, inside = part.bore.diameter / 2 + chamfer, part.bore.diameter / 2
                yield _turned([[(0.0, mouth), (chamfer, inside)]])
                yield _turned([[(self.length - chamfer, inside), (self.length, mouth)]])
        for height, diameter in hole_heights(part):
            yield shapely.box(-1, height - diameter / 2, right, height + diameter / 2)
        for hole in part.cross_holes:
            yield shapely.box(hole.z - hole.diameter / 2, 0, hole.z + hole.diameter / 2, top)
        for seat in part.keyseats:
            yield shapely.box(seat.start, seat.floor, seat.start + seat.length, top)
        for section, start, end in self.spans:
            if isinstance(section, Toothed) and (web := section.web):
                depth = (end - start - web.thickness) / 2
                for low, high in ((start, start + depth), (end - depth, end)):
                    recess = shapely.box(low, web.inner_diameter / 2, high, web.outer_diameter / 2)
                    yield from (recess, mirrored(recess))


def _fillet_edge(fillet: Fillet) -> Edge:
    """As its corners, with its arc in chords of 15 degrees."""
    r = fillet.radius
    turns = (math.radians(angle) for angle in range(0, 90, 15))
    arc = [(r - r * math.cos(turn), r - r * math.sin(turn) - fillet.relief_depth) for turn in turns]
    return [*arc, *fillet.corners[1:]]


def _gear_segments(gear: Gear, section: Toothed, start: float, end: float) -> list[Segment]:
    diameters = gear.tip_diameter, gear.root_diameter, gear.reference_diameter
    tip, root, pitch = (abs(float(diameter)) / 2 for diameter in diameters)
    before, after = section.chamfers
    if not gear.groove_width:
        return [Segment(start, end, tip, root, (before, after), pitch)]
    half, groove = (end - start - gear.groove_width) / 2, abs(float(gear.groove_diameter)) / 2
    return [
        Segment(start, start + half, tip, root, (before, 0.0), pitch),
        Segment(start + half, end - half, groove, groove),
        Segment(end - half, end, tip, root, (0.0, after), pitch),
    ]


def bore_sides(bore: Bore) -> tuple[float, float]:
    """Where the metal starts below the axis and above it."""
    radius = (bore.splines.major_diameter if bore.splines else bore.diameter) / 2
    if bore.keyway:
        return -radius, radius + bore.keyway.depth
    return -radius, radius if bore.flat is None else bore.flat


def bore_edges(bore: Bore) -> list[float]:
    """Heights of the edges that run along a bore behind the plane of the section."""
    radius = bore.diameter / 2
    if bore.keyway:
        return [math.sqrt(radius**2 - bore.keyway.width**2 / 4)]
    return [-radius, radius] if bore.splines else [0.0] if bore.hexagonal else []


def hole_heights(part: Part) -> Iterator[tuple[float, float]]:
    """Height and diameter of each hole that a section shows: one of each circle, or two."""
    centers = {complex(hole.x, hole.y): hole.diameter for hole in part.holes}
    circles = {(round(abs(center), 6), diameter): center for center, diameter in centers.items()}
    for (radius, diameter), center in circles.items():
        yield radius, diameter
        if radius and any(cmath.isclose(-center, other, abs_tol=1e-6) for other in centers):
            yield -radius, diameter


def mirrored(shape: Any) -> Any:
    """A shapely geometry, reflected in the axis."""
    return affinity.scale(shape, 1, -1, origin=(0, 0))


def _turned(edges: Iterable[Edge]) -> Any:
    edge = [point for piece in edges for point in piece]
    outline = shapely.Polygon([*edge, *((x, -y) for x, y in reversed(edge))])
    return outline.buffer(0).simplify(0)
