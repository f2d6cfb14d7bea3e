"""A solid from walls stacked along Z, closed by flat faces, with an optional bore."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import cadquery as cq
from OCP.Geom import Geom_Plane
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from gearcad.solids.patches import UP, point
from gearcad.solids.walls import BUILDER, Wall, face_on


class Rim(NamedTuple):
    """One end of a wall."""

    wire: Any
    height: float
    radius: float
    is_top: bool


def _bottom(wall: Wall) -> Rim:
    sweep = wall.bands[0].sweep
    return Rim(wall.bottom, sweep.start, sweep.radius * sweep.scales[0], False)


def _top(wall: Wall) -> Rim:
    sweep = wall.bands[-1].sweep
    return Rim(wall.top, sweep.start + sweep.length, sweep.radius * sweep.scales[1], True)


@dataclass(frozen=True)
class Stack:
    """Walls from the bottom up, around the walls of a hole.

    Where two neighbors meet, one lies wholly inside the other.
    """

    outside: tuple[Wall, ...]
    inside: tuple[Wall, ...] = ()

    def solid(self) -> cq.Solid:
        faces = [face for wall in self.outside for face in wall.faces]
        faces += [face.Reversed() for wall in self.inside for face in wall.faces]
        faces += [
            _flat(_bottom(self.outside[0]), *map(_bottom, self.inside[:1])),
            _flat(_top(self.outside[-1]), *map(_top, self.inside[-1:])),
            *_steps(self.outside),
            *(face.Reversed() for face in _steps(self.inside)),
        ]
        shell, solid = TopoDS_Shell(), TopoDS_Solid()
        BUILDER.MakeShell(shell)
        for face in faces:
            BUILDER.Add(shell, face)
        shell.Closed(True)
        BUILDER.MakeSolid(solid)
        BUILDER.Add(solid, shell)
        return cq.Solid(solid)


def _steps(walls: tuple[Wall, ...]) -> Iterator[Any]:
    for below, above in pairwise(walls):
        yield _flat(*sorted((_top(below), _bottom(above)), key=lambda rim: -rim.radius))


def _flat(outer: Rim, *holes: Rim) -> Any:
    """It faces up if its outer rim is a wall's top, and down otherwise."""
    plane = Geom_Plane(point(0, outer.height), UP)
    face = face_on(plane, [outer.wire, *(hole.wire.Reversed() for hole in holes)])
    return face if outer.is_top else face.Reversed()
