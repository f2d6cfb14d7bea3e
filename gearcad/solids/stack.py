"""A solid from walls stacked along Z, closed by flat faces, with an optional bore."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import cadquery as cq
from OCP.Geom import Geom_Plane
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from gearcad.solids.patches import UP, point
from gearcad.solids.walls import BUILDER, Wall, face_on


class WallEnd(NamedTuple):
    """The wire at one end of a wall, its z and its largest radius."""

    wire: Any
    height: float
    radius: float


@dataclass(frozen=True)
class Stack:
    """The walls that a part's profile runs along, joined end to end by flat faces.

    It runs up the walls that face outward, and down those that face `inward`: the inside of a
    webbed gear's rim, and last the bore. Where two walls meet, one lies wholly inside the other.
    """

    walls: tuple[Wall, ...]

    def solid(self) -> cq.Solid:
        """The solid that the walls and the flat faces enclose."""
        faces = [f.Reversed() if wall.inward else f for wall in self.walls for f in wall.faces]
        starts, ends = zip(*map(_ends, self.walls), strict=True)
        faces += map(_flat, ends[:-1], starts[1:])
        if self.walls[-1].inward:
            faces.append(_flat(ends[-1], starts[0]))
        else:
            faces += [_flat(ends[-1], None), _flat(None, starts[0])]
        shell, solid = TopoDS_Shell(), TopoDS_Solid()
        BUILDER.MakeShell(shell)
        for face in faces:
            BUILDER.Add(shell, face)
        shell.Closed(True)
        BUILDER.MakeSolid(solid)
        BUILDER.Add(solid, shell)
        return cq.Solid(solid)


def _ends(wall: Wall) -> tuple[WallEnd, WallEnd]:
    """Where the profile enters a wall, and where it leaves."""
    first, last = wall.bands[0].sweep, wall.bands[-1].sweep
    bottom = WallEnd(wall.bottom, first.start, first.radius * first.scales[0])
    top = WallEnd(wall.top, last.start + last.length, last.radius * last.scales[1])
    return (top, bottom) if wall.inward else (bottom, top)


def _flat(start: WallEnd | None, end: WallEnd | None) -> Any:
    """The face from one wall to the next, or to the axis. It looks up where that way is inward."""
    outer, *holes = sorted(filter(None, (start, end)), key=lambda own: -own.radius)
    plane = Geom_Plane(point(0, outer.height), UP)
    face = face_on(plane, [outer.wire, *(hole.wire.Reversed() for hole in holes)])
    return face if outer is start else face.Reversed()
