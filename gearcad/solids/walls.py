"""Walls, which are the faces around one swept outline, and the solid that several enclose."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import cadquery as cq
from OCP.Geom import Geom_Plane

from gearcad.solids.curves import Outline, SplineCurve
from gearcad.solids.family import shaped_family
from gearcad.solids.patches import UP, Patch, make_patch, point
from gearcad.solids.sweeps import Sweep
from gearcad.solids.tolerance import EDGE_TOLERANCE
from gearcad.solids.topology import closed_solid, face_on, make_wire, repeated_faces
from gearengine.gears.teeth import ShapedTeeth


@dataclass(frozen=True)
class Band:
    """One sweep of a wall, and the patches that its faces repeat around the axis."""

    sweep: Sweep
    patches: tuple[Patch, ...]


class Skin(NamedTuple):
    """The kernel's faces of a wall, and the wires at both ends."""

    faces: tuple[Any, ...]
    bottom: Any
    top: Any


@dataclass(frozen=True)
class Wall:
    """Faces whose normals point away from the axis, in bands.

    If the wall is `inward`, the metal is around it, and a solid takes its faces reversed.
    """

    bands: tuple[Band, ...]
    outline: Outline
    inward: bool

    @cached_property
    def skin(self) -> Skin:
        """Made when first asked for, since triangles need none."""
        patches = [band.patches for band in self.bands]
        faces, bottom, top = repeated_faces(patches, self.outline.count)
        return Skin(tuple(faces), make_wire(bottom), make_wire(top))

    @property
    def radius(self) -> float:
        """The largest distance from the axis, mm."""
        return max(band.sweep.radius * max(band.sweep.scales) for band in self.bands)

    @property
    def has_teeth(self) -> bool:
        """Whether its outline is a gear's."""
        return isinstance(self.outline.curves[0], SplineCurve)


@dataclass(frozen=True)
class ShapedWall:
    """The faces of `ShapedTeeth` from a height on, but for the flat ones at both ends."""

    teeth: ShapedTeeth
    start: float

    inward = False
    has_teeth = True

    @property
    def radius(self) -> float:
        """The largest distance from the axis, mm."""
        return self.teeth.blank.diameter / 2

    @cached_property
    def skin(self) -> Skin:
        """That of the teeth's own solid."""
        solid = shaped_family(self.teeth).solid(self.teeth)
        faces = (solid.translate(cq.Vector(0, 0, self.start)) if self.start else solid).Faces()
        flats = [face for face in faces if face.geomType() == "PLANE"]
        bottom, top = (
            next(f for f in flats if all(abs(v.Z - z) < EDGE_TOLERANCE for v in f.Vertices()))
            for z in (self.start, self.start + self.teeth.blank.length)
        )
        sides = tuple(face.wrapped for face in faces if face is not bottom and face is not top)
        return Skin(sides, bottom.Wires()[0].wrapped.Reversed(), top.Wires()[0].wrapped)


AnyWall: TypeAlias = Wall | ShapedWall


def make_wall(outline: Outline, sweeps: Sequence[Sweep], *, inward: bool = False) -> Wall:
    """The wall of an outline along some sweeps, each of which starts as the last one ends."""
    bands = tuple(Band(s, tuple(make_patch(c, s) for c in outline.curves)) for s in sweeps)
    return Wall(bands, outline, inward)


class WallEnd(NamedTuple):
    """The wire at one end of a wall, its z and its largest radius."""

    wire: Any
    height: float
    radius: float


def enclosed_solid(walls: Sequence[AnyWall]) -> cq.Solid:
    """The solid within the walls that a part's profile runs along, joined by flat faces.

    The profile runs up the walls that face outward, and down those that face `inward`: the inside
    of a webbed gear's rim, and last the bore. Where two walls meet, one lies inside the other.
    """
    faces = [f.Reversed() if wall.inward else f for wall in walls for f in wall.skin.faces]
    starts, ends = zip(*map(wall_ends, walls), strict=True)
    faces += map(_flat, ends[:-1], starts[1:])
    if walls[-1].inward:
        faces.append(_flat(ends[-1], starts[0]))
    else:
        faces += [_flat(ends[-1], None), _flat(None, starts[0])]
    return closed_solid(faces)


def wall_ends(wall: AnyWall) -> tuple[WallEnd, WallEnd]:
    """Where the profile enters a wall, and where it leaves."""
    _, lower, upper = wall.skin
    if isinstance(wall, ShapedWall):
        end = wall.start + wall.teeth.blank.length
        return WallEnd(lower, wall.start, wall.radius), WallEnd(upper, end, wall.radius)
    first, last = wall.bands[0].sweep, wall.bands[-1].sweep
    bottom = WallEnd(lower, first.start, first.radius * first.scales[0])
    top = WallEnd(upper, last.start + last.length, last.radius * last.scales[1])
    return (top, bottom) if wall.inward else (bottom, top)


def _flat(start: WallEnd | None, end: WallEnd | None) -> Any:
    """The face from one wall to the next, or to the axis. It looks up where that way is inward."""
    outer, *holes = sorted(filter(None, (start, end)), key=lambda own: -own.radius)
    plane = Geom_Plane(point(0, outer.height), UP)
    face = face_on(plane, [outer.wire, *(hole.wire.Reversed() for hole in holes)])
    return face if outer is start else face.Reversed()
