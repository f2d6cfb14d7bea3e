"""The inspection cover on its pad, with the filler, the breather and the levers' bosses. In mm."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gearengine.elements.housing.draft import (
    PLAN,
    Castings,
    Mounted,
    fastening,
    no_room,
    nudges,
    plug_hole,
    upright,
)
from gearengine.elements.housing.plan import HousingPlan
from gearengine.elements.housing.shifters import crank_top, spindle_boss
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Circle, Prism, PrismaticPart, are_apart, rectangle

SCREW_SPACING = 20.0
"""The most between two screws, in their diameters."""


class InspectionCover(NamedTuple):
    cover: Mounted
    screws: tuple[Mounted, ...]
    plugs: tuple[Mounted, ...]


def pad_height(plan: HousingPlan) -> float:
    """The y of the face that the cover lies on: clear of any cranks and flanges."""
    sizes = plan.sizes
    blind = sizes.cover_screw.hole_depth(_thickness(plan), sizes.material.engagement) + 2
    over_walls = sizes.wall + (3 if plan.is_split else sizes.flange_width + 1)
    heights = plan.ceiling + max(blind, over_walls), *map(crank_top, plan.shifters)
    return float(math.ceil(max(heights)))


def add_inspection_cover(
    castings: Castings, plan: HousingPlan, *, has_oil: bool
) -> InspectionCover:
    """Add the pad, the opening and the tapped holes. Without oil the cover has no plugs."""
    sizes, opening, top, thickness = plan.sizes, plan.opening, pad_height(plan), _thickness(plan)
    pad = Prism.around("cover pad", PLAN, _outline(plan, sizes.cover_rim), plan.ceiling + 1, top)
    castings.outside.append(pad)
    castings.holes.append(
        Prism.around("inspection opening", PLAN, _outline(plan, 0), plan.ceiling - 1, top + 1).cut()
    )
    plate = Prism.around("cover", PLAN, _outline(plan, sizes.cover_rim), top, top + thickness)
    bosses, holes, screws, plugs = list[Prism](), list[Prism](), list[Mounted](), list[Mounted]()
    for shifter in plan.shifters:
        boss, *bores = spindle_boss(shifter, top)
        bosses.append(boss)
        holes += bores
    kinds = ("filler", sizes.plug.part()), ("breather", sizes.plug.breather())
    for (x, z), (name, part) in zip(opening.plugs, kinds if has_oil else (), strict=False):
        length = max(sizes.plug.length, thickness + 2)
        face = upright(x, top + length, z)
        bosses.append(Prism.cylinder(f"{name} boss", face, sizes.plug.boss, 1 - length, 0))
        holes.append(plug_hole(f"{name} hole", sizes.plug, length + 1, face))
        plugs.append(Mounted(part, face))
    for places in _screw_places(plan, top):
        choices = (
            fastening(sizes.cover_screw, at, thickness, sizes.material.engagement) for at in places
        )
        free = (one for one in choices if all(are_apart(one.access, b, 0) for b in bosses))
        if (fastened := next(free, None)) is None:
            raise no_room("the screws of the inspection cover")
        castings.holes.append(fastened.tapped)
        holes.append(fastened.clearance)
        screws.append(fastened.screw)
    castings.kept_free.append(Prism.around("cover", PLAN, plate.circles, top, top + 100))
    own = upright(opening.x[0], top, opening.z[0])
    prisms = tuple(prism.placed(own.inverse) for prism in (plate, *bosses, *holes))
    part = PrismaticPart("inspection-cover", "housing", prisms, sizes.material.name)
    return InspectionCover(Mounted(part, own), tuple(screws), tuple(plugs))


def _thickness(plan: HousingPlan) -> float:
    """A cover that carries levers is as thick as the walls."""
    return plan.sizes.wall if plan.shifters else max(3.0, math.ceil(0.6 * plan.sizes.wall))


def _outline(plan: HousingPlan, beyond: float) -> list[Circle]:
    """So far outside the opening, as seen from above."""
    (left, right), (start, end) = plan.opening.x, plan.opening.z
    corner = 0.6 * beyond or min(4.0, (end - start) / 3)
    return rectangle((start - beyond, end + beyond), (left - beyond, right + beyond), corner)


def _screw_places(plan: HousingPlan, top: float) -> Iterator[list[Frame]]:
    """For each screw, where it may go: in a corner, or evenly along a side or near to that."""
    half, spacing = plan.sizes.cover_rim / 2, SCREW_SPACING * plan.sizes.cover_screw.diameter
    xs, zs = (
        np.linspace(low - half, high + half, math.ceil((high - low + 2 * half) / spacing) + 1)
        for low, high in (plan.opening.x, plan.opening.z)
    )
    for x in np.round(xs, 1).tolist():
        for z in np.round(zs, 1).tolist():
            along_x, along_z = xs[0] + 1 < x < xs[-1] - 1, zs[0] + 1 < z < zs[-1] - 1
            if not (along_x and along_z):
                yield [upright(x + along_x * n, top, z + along_z * n) for n in nudges(8, 4)]
