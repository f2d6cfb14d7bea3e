"""How high the oil stands in a housing, and how much that takes. In mm and liters."""

import math
from collections.abc import Iterator

from gearengine.design import Design
from gearengine.elements.housing.draft import FAR, FRONT, PLAN
from gearengine.elements.housing.interior import Turning
from gearengine.elements.housing.plan import HousingPlan
from gearengine.findings import Finding
from gearengine.machine.prisms import Prism, rectangle, volume

LEAST_DIP = 10.0
"""A gear dips by its teeth's height, and at least so far, or a third of its radius."""

FASTEST_DIP = 12.0
"""The pitch-line speed in m/s up to which teeth that dip keep their oil."""


def oil_level(design: Design, plan: HousingPlan, *, is_sprayed: bool) -> float:
    """The y of the oil, at which one gear of every mesh dips if the bearings allow it.

    It stays below the middle of the lowest ball or roller, and so below the seals. Where the oil is
    sprayed, it stays below all gears.
    """
    gears = {gear.gear: gear for gear in plan.interior.gears}
    if is_sprayed:
        return math.floor(min(gear.y - gear.radius for gear in gears.values())) - 3.0
    needed = max(min(_wanted(design, gears[name]) for name in mesh.gears) for mesh in design.meshes)
    highest = min(s.frame.origin[1] - s.bearing.pitch_diameter / 2 for s in plan.interior.seats)
    if plan.is_split:
        highest = min(highest, -plan.sizes.plug.boss / 2 - 1)
    return float(min(math.ceil(needed), math.floor(highest)))


def _wanted(design: Design, gear: Turning) -> float:
    data = design.teeth[gear.gear]
    height = (data.addendum + data.dedendum) * data.module
    return gear.y - gear.radius + max(height, min(LEAST_DIP, gear.radius / 3))


def oil_quantity(plan: HousingPlan, level: float) -> float:
    """The liters that fill the cavity up to a y, beside the gears and any middle wall."""
    above = Prism.around("air", PLAN, rectangle((-FAR, FAR), (-FAR, FAR)), level, FAR)
    metal = [
        Prism.around("gear", FRONT, [(one.x, one.y, one.radius)], one.start, one.end)
        for one in plan.interior.turning
        if one.y - one.radius < level
    ]
    for _, start in plan.interior.chambers[:-1]:
        metal.append(Prism.around("wall", FRONT, plan.outline, start, start + plan.sizes.wall))
    oil = Prism.around("oil", FRONT, plan.outline, plan.walls[-1].inner, plan.walls[1].inner)
    return volume([oil, *(prism.cut() for prism in (above, *metal))]) / 1e6


def dip_warnings(design: Design, plan: HousingPlan, level: float) -> Iterator[Finding]:
    """Warnings for teeth that are too fast to be dipped, and for meshes that stay above the oil."""
    speeds = {index: float(rating.mesh["v"]) for index, rating in design.ratings.items()}
    for case in design.load_cases if design.ratings else ():
        for index, load in case.meshes.items():
            at_rating = float(design.ratings[index].mesh["speed"])
            pitch_line = float(design.ratings[index].mesh["v"]) * float(load.speed) / at_rating
            speeds[index] = max(speeds[index], pitch_line)
    if speeds and speeds[fastest := max(speeds, key=speeds.__getitem__)] > FASTEST_DIP:
        names = design.meshes[fastest].gears
        text = (
            f"{'/'.join(names)} runs at {speeds[fastest]:.1f} m/s, and dip lubrication serves up "
            f'to about {FASTEST_DIP:g} m/s; spray the oil, with rating.lubrication = "spray"'
        )
        yield Finding("too fast to dip", names, text)
    wet = {gear.gear for gear in plan.interior.gears if gear.y - gear.radius < level - 1}
    if dry := [mesh.gears for mesh in design.meshes if wet.isdisjoint(mesh.gears)]:
        named = "/".join(dry[0]) + (f" and {len(dry) - 1} more meshes" if dry[1:] else "")
        text = (
            f"no gear of {named} reaches the oil, which must stay below the bearings; only splash "
            "wets those teeth, so feed them from a trough or a pump if the box runs slowly"
        )
        yield Finding("mesh above the oil", tuple(name for both in dry for name in both), text)
