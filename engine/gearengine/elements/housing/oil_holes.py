"""The drain and the sight glass. Lengths in mm."""

from collections.abc import Iterator

from gearengine.elements.housing.draft import Castings, Mounted, no_room, nudges, plug_hole
from gearengine.elements.housing.plan import HousingPlan
from gearengine.machine.frame import Frame
from gearengine.machine.prisms import Prism


def add_oil_holes(castings: Castings, plan: HousingPlan, level: float) -> tuple[Mounted, ...]:
    """Add a drain that reaches below the floor, and a glass with its middle at the y of the oil."""
    plug, others = plan.sizes.plug, castings.named("bearing boss", "inner boss", "middle wall")
    wanted = (
        ("drain", plug.part(), plan.floor + plug.drill / 2 - 1),
        ("level", plug.sight_glass(), level),
    )
    mounted = []
    for name, part, y in wanted:
        for face, length in _faces(plan, y):
            boss = Prism.cylinder(f"{name} boss", face, plug.boss, 1 - length, 0)
            space = Prism.cylinder(name, face, plug.boss, -length, 30)
            hole = plug_hole(f"{name} hole", plug, length + plan.sizes.corner + 1, face)
            if castings.has_room([space, hole], others):
                castings.outside.append(boss)
                castings.holes.append(hole)
                castings.kept_free.append(space)
                mounted.append(Mounted(part, face))
                break
        else:
            raise no_room(f"the {name} hole")
    return tuple(mounted)


def _faces(plan: HousingPlan, y: float) -> Iterator[tuple[Frame, float]]:
    """Where a plug's face may be at a height, with its distance from the cavity.

    That is on the upright end of a split housing, and else on an end cover.
    """
    sizes, (low, high), radius = plan.sizes, plan.cavity.bounds, plan.sizes.plug.boss / 2
    if plan.is_split:
        way, (start, end) = plan.deep_end, plan.interior.chambers[0]
        is_at_the_flange = y + radius + 1 > -sizes.flange
        length = sizes.wall + (sizes.flange_width + 1 if is_at_the_flange else 3)
        length = max(length, sizes.plug.length)
        x = float(high[0] if way > 0 else low[0]) + way * length
        for z in (round((start + end) / 2 + nudge) for nudge in nudges(5, 40)):
            if low[2] + radius - 2 <= z <= high[2] - radius + 2:
                yield Frame((x, y, z), (0.0, 1.0, 0.0), (float(way), 0.0, 0.0)), length
        return
    left, right = plan.floor_x
    for wall in plan.walls.values():
        length = max(abs(wall.outer - wall.inner) + 3, sizes.plug.length)
        for x in (round((left + right) / 2 + nudge) for nudge in nudges(8, 60)):
            if left + radius <= x <= right - radius:
                origin = x, y, wall.inner + wall.side * length
                yield Frame(origin, z_axis=(0.0, 0.0, float(wall.side))), length
