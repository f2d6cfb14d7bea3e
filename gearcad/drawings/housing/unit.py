"""The whole unit as solids in the housing's frame, whose Y points up. Lengths in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from gearcad.drawings.housing.features import Features
from gearcad.drawings.housing.projection import SIDES, Projection, Skin, prism_solid, project
from gearcad.drawings.shapes import AxialSection
from gearengine.arrays import Floats
from gearengine.design import Design
from gearengine.machine.frame import Frame
from gearengine.machine.model import Joint, Machine
from gearengine.machine.parts import AnyPart, Key, Part
from gearengine.machine.prisms import Prism, PrismaticPart

OUTSIDE = ("housing", "lever", "seal", "screw", "dowel", "plug", "shim", "shaft", "key")
"""The roles of the parts that may be seen of a closed unit."""


@dataclass(frozen=True)
class Piece:
    """A placement by its name, with the solid and the skin of its part in that part's frame."""

    name: str
    part: AnyPart
    pose: Frame
    solid: Manifold
    own_skin: Skin
    is_on_a_shaft: bool

    @cached_property
    def skin(self) -> Skin:
        return self.own_skin.placed(self.pose)

    @cached_property
    def bounds(self) -> Floats:
        return np.array([pick(self.skin.triangles, axis=(0, 1)) for pick in (np.min, np.max)])


class Unit:
    """A design that has a housing. Turned parts are their outlines, without teeth or bores."""

    def __init__(self, design: Design) -> None:
        assert design.housing
        self.housing, self.machine = design.housing, design.modelled
        machine, self._views = self.machine, dict[str, Projection]()
        self.frame = next(one.frame for one in reversed(machine.members) if one.joint is Joint.HELD)
        self.features = {
            part.name: Features(part) for part in machine.parts if isinstance(part, PrismaticPart)
        }
        solids = {name: (own.solid, own.skin) for name, own in self.features.items()}
        for part in (one for one in machine.parts if isinstance(one, Part | Key)):
            solids[part.name] = (solid := _outline_solid(machine, part)), Skin.of(solid)
        back, self.pieces = self.frame.inverse, list[Piece]()
        for use in machine.placements:
            if use.frame:
                pose = machine.pose(use.name, machine.shown_position)
            else:  # not turned, so that the outline's corners lie on its silhouette
                slide = machine.shown_position.slides.get(use.name, 0.0)
                pose = _key_upward(back, machine.frame(use.member)) @ Frame.at(z=use.z + slide)
            own = machine.part(use.part)
            self.pieces.append(Piece(use.name, own, back @ pose, *solids[use.part], not use.frame))
        self.outside = [piece for piece in self.pieces if piece.part.role in OUTSIDE]

    def piece(self, name: str) -> Piece:
        """That of a placement."""
        return next(piece for piece in self.pieces if piece.name == name)

    def seen_from(self, side: str) -> Projection:
        """The closed unit. Its owners index `outside`."""
        if side not in self._views:
            self._views[side] = projected(self.outside, side)
        return self._views[side]


def projected(pieces: Sequence[Piece], side: str) -> Projection:
    """Some pieces, as seen from a side."""
    return project([piece.skin for piece in pieces], SIDES[side])


def _key_upward(back: Frame, shaft: Frame) -> Frame:
    """A shaft's frame, turned about its axis so that its X points up in the housing."""
    x, y, _ = (back @ shaft).matrix[1, :3]
    return shaft @ Frame.at(angle=float(np.degrees(np.arctan2(y, x))))


def _outline_solid(machine: Machine, part: Part | Key) -> Manifold:
    if isinstance(part, Key):
        radius = part.width / 2
        ends = [(z, 0.0, radius) for z in (radius, part.length - radius)]
        frame = Frame(x_axis=(0.0, 0.0, 1.0), z_axis=(1.0, 0.0, 0.0))
        return prism_solid(Prism.around("key", frame, ends, part.floor, part.floor + part.height))
    shape = AxialSection(machine, part)
    half = shape.silhouette().simplify(0.3) & shapely.box(-1e4, 0, 1e4, 1e4)
    corners = shapely.get_coordinates(shapely.orient_polygons(half, exterior_cw=True).exterior)
    return Manifold.revolve(CrossSection([corners[:-1, ::-1].copy()]), 32)
