"""The feet that a housing is bolted down by, and the lugs that it is lifted by. Lengths in mm."""

import math

import numpy as np

from gearengine.design.housing import FeetData
from gearengine.elements.housing.draft import PLAN, Castings, upright
from gearengine.elements.housing.hardware import screw_for
from gearengine.elements.housing.interior import FRONT, SIDES
from gearengine.elements.housing.plan import HousingPlan
from gearengine.machine.prisms import Prism, rectangle

BOLT_SPACING = 400.0
"""The most between two bolts of a foot."""

LIFTED_FROM = 300.0
"""A housing that is longer or wider than this gets lifting lugs."""


def add_feet(castings: Castings, plan: HousingPlan) -> FeetData:
    """Add a foot under each end wall of a split housing, or under each side of a body."""
    sizes, base, (low, high) = plan.sizes, plan.base, plan.shell.bounds
    if plan.is_split:
        start, end = plan.floor_x[0] - sizes.corner, plan.floor_x[1] + sizes.corner
        walls = {side: wall.outer for side, wall in plan.walls.items()}
        thickness, clear = math.ceil(2.5 * sizes.wall), 0.0
    else:
        start, end = plan.walls[-1].inner, plan.walls[1].inner
        walls = {-1: float(low[0]), 1: float(high[0])}
        thickness, clear = math.ceil(low[1] + sizes.wall / 2 - base), sizes.flange_width - 4
    bolt = screw_for(min(sizes.foot_bolt, (end - start) / 5))
    to_wall, to_edge = math.ceil(1.1 * bolt.diameter + 4), math.ceil(1.1 * bolt.diameter + 2)
    span = 2 * math.floor((end - start) / 2 - to_edge)
    along = np.linspace(-span / 2, span / 2, math.ceil(span / BOLT_SPACING) + 1) + (start + end) / 2
    holes = []
    for side in SIDES:
        row = walls[side] + side * math.ceil(clear + to_wall)
        across = walls[side] - side * 2.5 * sizes.wall, row + side * to_edge
        spans = (across, (start, end)) if plan.is_split else ((start, end), across)
        foot = Prism.around("foot", PLAN, rectangle(*spans, sizes.wall / 2), base, base + thickness)
        castings.outside.append(foot)
        for at in along.tolist():
            frame = upright(at, base, row) if plan.is_split else upright(row, base, at)
            castings.holes.append(
                Prism.cylinder("foot hole", frame, bolt.hole, -1, thickness + 1).cut()
            )
            head = thickness + 1, thickness + 2 * bolt.diameter
            castings.kept_free.append(Prism.cylinder("bolt", frame, 2.1 * bolt.diameter, *head))
            holes.append((plan.interior.frame @ frame).rounded().origin)
    return FeetData(
        plan.interior.seats[0].y - base, thickness, bolt.thread, bolt.hole, tuple(holes)
    )


def add_lifting_lugs(castings: Castings, plan: HousingPlan) -> None:
    """Add a lug with an eye on each shoulder of a large housing, where there is room."""
    low, high = plan.shell.bounds
    if (high - low).max() < LIFTED_FROM:
        return
    eye, middle = plan.sizes.wall + 1, (plan.walls[-1].inner + plan.walls[1].inner) / 2
    levers = [shifter.lever_space for shifter in plan.shifters]
    for side in SIDES:
        for inset in range(math.ceil(3 * eye), math.ceil((high[0] - low[0]) / 2), 10):
            x = (high[0] if side > 0 else low[0]) - side * inset
            slope = math.atan2(plan.height_at(x + 1, 1) - plan.height_at(x - 1, 1), 2)
            along = complex(math.cos(slope), math.sin(slope))
            foot = complex(x, plan.height_at(x, 1))
            center = foot + 1j * along * (eye + 2)
            sunk = (foot + along * (way * 3 * eye - 2j * eye) for way in SIDES)
            outline = [
                (center.real, center.imag, 2 * eye),
                *((at.real, at.imag, 0.0) for at in sunk),
            ]
            lug = Prism.around(
                "lifting lug", FRONT, outline, middle - 0.8 * eye, middle + 0.8 * eye
            )
            if lug.bounds[0, 1] > plan.sizes.flange and castings.has_room([lug], levers):
                castings.outside.append(lug)
                circle = [(center.real, center.imag, eye)]
                castings.holes.append(
                    Prism.around("eye", FRONT, circle, middle - eye, middle + eye).cut()
                )
                break
