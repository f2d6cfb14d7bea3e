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

    wall: Wall
    is_top: bool

    @property
    def wire(self) -> Any:
        return self.wall.top if self.is_top else self.wall.bottom

    @property
    def height(self) -> float:
        return self.wall.sweep.start + self.is_top * self.wall.sweep.length


class Flat(NamedTuple):
    """A flat face inside one rim and outside any others."""

    outer: Rim
    holes: tuple[Rim, ...]


@dataclass(frozen=True)
class Stack:
    """Walls from the bottom up. Of two neighbors, one lies wholly inside the other."""

    walls: tuple[Wall, ...]
    bore: Wall | None = None

    def flats(self) -> Iterator[Flat]:
        """Each faces up if its outer rim is a wall's top, and down otherwise."""
        for wall, is_top in ((self.walls[0], False), (self.walls[-1], True)):
            yield Flat(Rim(wall, is_top), (Rim(self.bore, is_top),) if self.bore else ())
        for below, above in pairwise(self.walls):
            inner, outer = sorted(
                (Rim(below, True), Rim(above, False)), key=lambda rim: rim.wall.sweep.radius
            )
            yield Flat(outer, (inner,))

    def solid(self) -> cq.Solid:
        faces = [face for wall in self.walls for face in wall.faces]
        if self.bore:
            faces += [face.Reversed() for face in self.bore.faces]
        for outer, holes in self.flats():
            plane = Geom_Plane(point(0, outer.height), UP)
            face = face_on(plane, [outer.wire, *(hole.wire.Reversed() for hole in holes)])
            faces.append(face if outer.is_top else face.Reversed())
        shell, solid = TopoDS_Shell(), TopoDS_Solid()
        BUILDER.MakeShell(shell)
        for face in faces:
            BUILDER.Add(shell, face)
        shell.Closed(True)
        BUILDER.MakeSolid(solid)
        BUILDER.Add(solid, shell)
        return cq.Solid(solid)
