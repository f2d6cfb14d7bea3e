"""What a housing must hold, in its own frame: Y is up, and the shafts run along Z. In mm."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from gearengine.design import Design
from gearengine.design.shafts import BearingData, ShaftData, WallBore, WallData
from gearengine.elements.shafts.bearings import Bearing, bearing_named
from gearengine.elements.shafts.collisions import filled_cylinders
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Circle

IN_ONE_PLANE = 1e-6
"""How far from a plane a shaft may be, and count as in it."""

SIDES = (-1, 1)
"""The two ends of the shafts, as the sign of Z."""


class Turning(NamedTuple):
    """A length of a placed part, as the cylinder that it fills. It slides `travel` along +Z."""

    part: str
    role: str
    shaft: int
    x: float
    y: float
    radius: float
    start: float
    end: float
    travel: float
    gear: str

    def passes(self, start: float, end: float) -> bool:
        """Whether it ever comes between two heights along Z."""
        return self.start < end and self.end + self.travel > start


@dataclass(frozen=True)
class Seat:
    """Where a bearing stands. `frame` is at its middle, with Z away from the shaft's gears.

    `side` is the sign of that Z along the shafts. `shaft_end` is how far along it the shaft goes
    on: to its tip, or to the shoulder of its keyed end if the seat `is_open`.
    """

    data: BearingData
    bearing: Bearing
    shaft: int
    frame: Frame
    side: int
    shaft_end: float
    is_open: bool

    @property
    def radius(self) -> float:
        return self.bearing.outer_diameter / 2

    @property
    def stop_diameter(self) -> float:
        """The opening of a shoulder or a spigot that bears on the outer ring alone."""
        return self.bearing.outer_diameter - max(self.bearing.abutment - self.bearing.bore, 4.0)

    def circle(self, radius: float) -> Circle:
        """A circle about its axis."""
        return self.frame.origin[0], self.frame.origin[1], radius


@dataclass(frozen=True)
class Interior:
    """The shafts of a design, as a housing at `frame` sees them.

    `chambers` lie between the faces of the walls, along +Z. `passages` are the holes through which
    shafts pass the middle wall without a bearing.
    """

    frame: Frame
    turning: tuple[Turning, ...]
    seats: tuple[Seat, ...]
    chambers: tuple[tuple[float, float], ...]
    passages: tuple[Circle, ...]

    @property
    def is_in_one_plane(self) -> bool:
        return all(abs(seat.frame.origin[1]) < IN_ONE_PLANE for seat in self.seats)

    @property
    def gears(self) -> list[Turning]:
        return [one for one in self.turning if one.gear]

    @property
    def end_seats(self) -> list[Seat]:
        """The seats in the two end walls."""
        return [seat for seat in self.seats if seat.data.wall != "middle"]

    def seats_at(self, side: int) -> list[Seat]:
        """The seats in one end wall."""
        return [seat for seat in self.end_seats if seat.side == side]

    def swept(self, start: float, end: float, besides: int | None = None) -> list[Circle]:
        """The largest circle that each shaft's parts sweep between two heights along Z."""
        passing = (one for one in self.turning if one.passes(start, end) and one.shaft != besides)
        largest = {one.shaft: one for one in sorted(passing, key=lambda one: one.radius)}
        return [(one.x, one.y, one.radius) for one in largest.values()]

    def free_length(self, seat: Seat, way: int, bore: float, outer: float) -> float:
        """How far a ring about a seat may reach from the bearing's face, along +Z or -Z, before it
        meets a part that turns. `bore` and `outer` are the ring's radii.
        """
        x, y, z = seat.frame.origin
        face, free = z + way * seat.bearing.width / 2, math.inf
        for one in self.turning:
            distance = math.hypot(one.x - x, one.y - y)
            near, far = sorted(way * (end - face) for end in (one.start, one.end + one.travel))
            reaches = distance - one.radius < outer and distance + one.radius > bore
            if reaches and far > 1e-6 and one.role != "bearing":
                free = min(free, near)
        return free


def upright_frames(design: Design) -> list[Frame]:
    """The frames that a housing may have, the likeliest first. Each lies on the input's axis.

    Shafts in one plane have that plane level. Others lie as flat as a quarter turn lets them, with
    their gears as low as they can be.
    """
    axes = [complex(*design.modelled.frame(n).origin[:2]) for n in range(len(design.shafts))]
    line = cmath.phase(axes[1] - axes[0])
    level = math.degrees(line) if abs(line) <= math.pi / 2 else math.degrees(line) - 180
    off_plane = max(abs(((axis - axes[0]) * cmath.rect(1, -line)).imag) for axis in axes)
    angles = [level] if off_plane < IN_ONE_PLANE else [0, 90, -90, 180]
    frames = [Frame.at(axes[0].real, axes[0].imag, angle=angle).rounded() for angle in angles]
    return sorted(frames, key=lambda frame: _heights(design, frame))


def _heights(design: Design, frame: Frame) -> tuple[float, float]:
    """The height of all gears together, and how far their undersides are above the lowest."""
    gears = [one for one in _turning(design, frame) if one.gear]
    bottoms = [gear.y - gear.radius for gear in gears]
    top = max(gear.y + gear.radius for gear in gears)
    return round(top - min(bottoms), 3), sum(bottoms) - len(bottoms) * min(bottoms)


def interior_of(design: Design, frame: Frame) -> Interior:
    """The shafts of a design, in the frame of a housing."""
    turning = tuple(_turning(design, frame))
    seats = tuple(
        _seat(shaft, number, data, [one for one in turning if one.part == shaft.name])
        for number, shaft in enumerate(design.shafts)
        for data in shaft.bearings
    )
    chambers = tuple((low.end, high.start) for low, high in pairwise(design.walls))
    return Interior(frame, turning, seats, chambers, tuple(_passages(design.walls, frame)))


def _turning(design: Design, frame: Frame) -> Iterator[Turning]:
    machine = design.modelled
    for placement in machine.placements:
        x, y, _ = (round(at, 6) + 0.0 for at in frame.locate(machine.frame(placement.member)))
        slides = [position.slides.get(placement.name, 0.0) for position in machine.positions]
        role, least = machine.part(placement.part).role, min(slides)
        for one in filled_cylinders(machine, placement):
            sizes = one.diameter / 2, one.start + least, one.end + least, max(slides) - least
            yield Turning(placement.name, role, placement.member, x, y, *sizes, one.gear)


def _seat(shaft: ShaftData, number: int, data: BearingData, lengths: list[Turning]) -> Seat:
    bearing, side = bearing_named(data.designation), -1 if data is shaft.bearings[0] else 1
    assert bearing
    tip = lengths[-1].end if side > 0 else lengths[0].start
    is_open = data.wall != "middle" and shaft.keyed_end == ("+z" if side > 0 else "-z")
    beyond = side * (tip - data.z) - ((shaft.end_length or 0.0) if is_open else 0.0)
    frame = Frame((lengths[0].x, lengths[0].y, data.z), z_axis=(0.0, 0.0, float(side)))
    return Seat(data, bearing, number, frame, side, beyond, is_open)


def _passages(walls: tuple[WallData, ...], frame: Frame) -> Iterator[Circle]:
    bores: Iterator[WallBore] = (bore for wall in walls for bore in wall.bores if not bore.bearing)
    for bore in bores:
        x, y, _ = frame.locate(Frame.at(bore.x, bore.y))
        yield x, y, bore.diameter / 2
