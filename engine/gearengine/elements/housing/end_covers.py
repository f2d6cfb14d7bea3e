"""A housing for shafts that lie in no one plane: a body, and a cover on each end. Lengths in mm."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearengine.elements.housing.draft import Castings, Mounted, fastening, no_room, nudges
from gearengine.elements.housing.hardware import dowel_for
from gearengine.elements.housing.interior import FRONT, SIDES
from gearengine.elements.housing.plan import HousingPlan
from gearengine.elements.housing.walls import EndWall
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Circle, Prism, PrismaticPart, grown, side_angles


class CoverJoint(NamedTuple):
    """What holds one end cover."""

    screws: list[Mounted]
    dowels: list[Mounted]


def body_and_covers(plan: HousingPlan) -> list[Prism]:
    """The body's walls and flanges, and the plates of the covers."""
    sizes, ends = plan.sizes, (plan.walls[-1].inner, plan.walls[1].inner)
    prisms = [Prism.around("wall", FRONT, grown(plan.outline, sizes.wall), *ends)]
    flange = grown(plan.outline, sizes.wall + sizes.flange_width)
    depth = min(_flange_thickness(plan), (ends[1] - ends[0]) / 2)
    for wall in plan.walls.values():
        prisms.append(
            Prism.around("flange", FRONT, flange, wall.inner, wall.inner - wall.side * depth)
        )
        prisms.append(Prism.around("cover", FRONT, flange, wall.inner, wall.outer))
    return prisms


def _flange_thickness(plan: HousingPlan) -> float:
    sizes, grip = plan.sizes, abs(plan.walls[1].outer - plan.walls[1].inner)
    return max(sizes.flange, sizes.joint_screw.hole_depth(grip, sizes.material.engagement) - 1)


def add_cover_joint(castings: Castings, plan: HousingPlan, wall: EndWall) -> CoverJoint:
    """Add the holes for the screws around a cover, and for two dowels opposite each other."""
    sizes, grip, joint = plan.sizes, abs(wall.outer - wall.inner), CoverJoint([], [])
    points, lengths = _path(grown(plan.outline, sizes.wall + sizes.screw_offset))
    count = 2 * math.ceil(max(lengths[-1] / sizes.screw_spacing / 1.6, 3))
    bosses, pitch = castings.named("bearing boss"), lengths[-1] / count

    def frames(number: float) -> list[Frame]:
        """The place that is so many pitches around the cover, and then those near to it."""
        along = (number * pitch + np.array(nudges(4, int(pitch / 10)))) % lengths[-1]
        places = np.round(np.interp(along, lengths, points), 1).tolist()
        return [Frame((at.real, at.imag, wall.inner), z_axis=wall.outward) for at in places]

    for number in range(count):
        choices = (
            fastening(sizes.joint_screw, at, grip, sizes.material.engagement)
            for at in frames(number)
        )
        own = next((one for one in choices if castings.has_room(one.prisms, bosses)), None)
        if own is None:
            raise no_room("the screws of an end cover")
        castings.holes += own.clearance, own.tapped
        castings.kept_free.append(own.access)
        joint.screws.append(own.screw)
    dowel = dowel_for(0.8 * sizes.joint_screw.diameter, 2 * grip)
    for first in (0, count // 2):
        between_screws = (number + 0.5 for number in range(first, first + count // 2))
        for frame in (at for number in between_screws for at in frames(number)):
            space = Prism.cylinder("dowel", frame, dowel.diameter + 2, -2 * grip, 100)
            if castings.has_room([space], bosses):
                ends = -max(grip, _flange_thickness(plan)) - 1, grip + 1
                castings.holes += (
                    Prism.cylinder("dowel hole", frame, dowel.diameter, 0, z).cut("H7")
                    for z in ends
                )
                castings.kept_free.append(space)
                joint.dowels.append(Mounted(dowel.part, frame))
                break
        else:
            raise no_room("the dowels of an end cover")
    return joint


def _path(outline: Sequence[Circle]) -> tuple[NDArray[np.complex128], list[float]]:
    """Points around an outline as x + iy, with the first once more, and the length up to each."""
    angles, points = side_angles(outline), []
    for (x, y, radius), start, end in zip(outline, [angles[-1], *angles[:-1]], angles, strict=True):
        turns = np.linspace(start, start + (end - start) % (2 * math.pi), 16)
        points += [complex(x, y) + cmath.rect(radius, turn) for turn in turns]
    closed = np.array([*points, points[0]])
    return closed, [0.0, *np.cumsum(np.abs(np.diff(closed))).tolist()]


def body_and_cover_parts(
    castings: Castings, plan: HousingPlan
) -> tuple[PrismaticPart, dict[int, PrismaticPart]]:
    """The body, and each cover by its side. What reaches past an end of the body is a cover's."""
    material, covers, body = plan.sizes.material.name, {}, castings.prisms
    for side, name in zip(SIDES, ("lower", "upper"), strict=True):
        end = side * plan.walls[side].inner
        own = [prism for prism in body if (side * prism.bounds[:, 2]).max() > end + 1e-6]
        covers[side] = PrismaticPart(f"end-cover-{name}", "housing", tuple(own), material)
        body = [prism for prism in body if prism not in own]
    return PrismaticPart("housing-body", "housing", tuple(body), material), covers
