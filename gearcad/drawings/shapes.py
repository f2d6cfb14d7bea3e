"""A part in the plane through its axis and +X, in true size: x is its z, and y its x.

Holes off that plane are turned into it. Teeth and splines are kept apart from the metal that is
hatched, since by ISO 2203 and ISO 6413 they are drawn uncut.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import shapely
from shapely import affinity

from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.model import Machine
from gearengine.machine.parts import Bore, Part, Round, Toothed

Edge = list[tuple[float, float]]


@dataclass(frozen=True)
class Band:
    """A length of a part with one outside `radius`. Its teeth or splines stand on `core`."""

    start: float
    end: float
    radius: float
    core: float
    chamfers: tuple[float, float] = (0.0, 0.0)
    pitch_radius: float = 0.0

    def edge(self, radius: float) -> Edge:
        """The line at a radius. A gear's chamfers lower its roots too."""
        before, after = self.chamfers
        share = radius / self.radius if self.pitch_radius or radius == self.radius else 0.0
        if self.core > self.radius:
            share = -share
        return [
            (self.start, radius - share * before),
            (self.start + before, radius),
            (self.end - after, radius),
            (self.end, radius - share * after),
        ]

    def teeth(self) -> Any:
        """Those on the upper side."""
        return shapely.make_valid(
            shapely.Polygon([*self.edge(self.radius), *self.edge(self.core)[::-1]])
        )


def bands_of(machine: Machine, part: Part) -> list[Band]:
    """On an internal gear, `radius` is less than `core`."""
    bands = []
    for section, start, end in machine.spans(part):
        if isinstance(section, Round):
            core = section.splines.minor_diameter if section.splines else section.diameter
            bands.append(Band(start, end, section.diameter / 2, core / 2, section.chamfers))
        else:
            bands += _gear_bands(machine.gears[section.gear], section, start, end)
    return bands


def _gear_bands(gear: Gear, section: Toothed, start: float, end: float) -> list[Band]:
    diameters = gear.tip_diameter, gear.root_diameter, gear.reference_diameter
    tip, root, pitch = (abs(float(diameter)) / 2 for diameter in diameters)
    before, after = section.chamfers
    if not gear.groove_width:
        return [Band(start, end, tip, root, (before, after), pitch)]
    half, groove = (end - start - gear.groove_width) / 2, abs(float(gear.groove_diameter)) / 2
    return [
        Band(start, start + half, tip, root, (before, 0.0), pitch),
        Band(start + half, end - half, groove, groove),
        Band(end - half, end, tip, root, (0.0, after), pitch),
    ]


def ring_radius(part: Part) -> float:
    """The outside of an internal gear; 0 for any other part."""
    return max(
        ((s.outer_diameter or 0.0) / 2 for s in part.sections if isinstance(s, Toothed)), default=0
    )


def extent(machine: Machine, part: Part) -> tuple[float, float]:
    """Length and largest radius."""
    bands = bands_of(machine, part)
    return bands[-1].end, ring_radius(part) or max(band.radius for band in bands)


def silhouette(part: Part, bands: list[Band]) -> Any:
    if radius := ring_radius(part):
        return shapely.box(0.0, -radius, bands[-1].end, radius)
    return _turned([point for band in bands for point in band.edge(band.radius)])


def cut_faces(machine: Machine, part: Part, bands: list[Band]) -> Any:
    """What a section hatches."""
    core = _turned([point for band in bands for point in band.edge(band.core)])
    metal = silhouette(part, bands) - core if ring_radius(part) else core
    for hollow in _hollows(machine, part):
        metal -= hollow
    return metal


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
    return affinity.scale(shape, 1, -1, origin=(0, 0))


def _hollows(machine: Machine, part: Part) -> Iterator[Any]:
    length, radius = extent(machine, part)
    if part.bore:
        low, high = bore_sides(part.bore)
        yield shapely.box(-1, low, length + 1, high)
    for height, diameter in hole_heights(part):
        yield shapely.box(-1, height - diameter / 2, length + 1, height + diameter / 2)
    for hole in part.cross_holes:
        yield shapely.box(hole.z - hole.diameter / 2, 0, hole.z + hole.diameter / 2, radius + 1)
    for seat in part.keyseats:
        yield shapely.box(seat.start, seat.floor, seat.start + seat.length, radius + 1)
    for section, start, end in machine.spans(part):
        if isinstance(section, Toothed) and (web := section.web):
            depth = (end - start - web.thickness) / 2
            for left, right in ((start, start + depth), (end - depth, end)):
                recess = shapely.box(left, web.inner_diameter / 2, right, web.outer_diameter / 2)
                yield from (recess, mirrored(recess))


def _turned(edge: Edge) -> Any:
    outline = shapely.Polygon([*edge, *((x, -y) for x, y in reversed(edge))])
    return outline.buffer(0).simplify(0)
