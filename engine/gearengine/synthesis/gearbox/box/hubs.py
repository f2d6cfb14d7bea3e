"""A layout's components as parts: clusters, fixed gears, and gears cut on their shafts."""

import math
from collections.abc import Collection, Iterator
from itertools import groupby
from typing import NamedTuple

from gearengine.elements.shafts.plan import Mount
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.seats import wheel_web
from gearengine.findings import ROUND_OFF
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.parts import Part, Round, Toothed
from gearengine.synthesis.gearbox.box.blocks import Layout
from gearengine.synthesis.gearbox.box.components import Component, LayoutProblem
from gearengine.synthesis.gearbox.box.strength import tooth_chamfer

EDGE_CHAMFER = 0.5
"""Millimeters, on the outer edges of hubs and collars."""


class Hub(NamedTuple):
    """A cluster or fixed gear in its place. `part` is None for a gear that is cut on its shaft."""

    component: Component
    mount: Mount
    part: Part | None


def make_hubs(
    problem: LayoutProblem, layout: Layout, thinnest: Collection[str], rules: ShaftRules
) -> list[Hub]:
    """All hubs, shaft by shaft in rising order. Clusters are numbered in the flow of power."""
    components = sorted(
        layout.components, key=lambda component: (component.shaft, layout.at(component.start))
    )
    clusters = sorted(
        (component for component in components if component.stops),
        key=lambda component: min(component.stops),
    )
    gears = {n: g for stage in problem.stages for s in (0, 1) for n, g in stage.on_side(s).items()}
    steels = {
        n: rules.gear_materials[s] for st in problem.stages for s in (0, 1) for n in st.on_side(s)
    }
    entering = _entering(problem, layout)
    cut = _cut(components, {name: steels[name] for name in problem.thin}, thinnest)
    hubs = []
    for component in components:
        if not (component.stops or component.cylinders[0].gear):
            continue
        seat = problem.seats[component.shaft]
        name = (
            f"cluster-{clusters.index(component) + 1}"
            if component.stops
            else str(component.cylinders[0].gear)
        )
        start, end = layout.at(component.start), layout.at(component.end)
        teeth = {}
        for gear in (cylinder.gear for cylinder in component.cylinders if cylinder.gear):
            under = seat.diameter if name in cut else component.hub_diameter
            chamfer = _chamfer(gears[gear], under)
            first, last = (chamfer if (gear, end) in entering else 0.0 for end in (0, 1))
            webbed = rules.webs and not component.stops and name not in cut
            web = wheel_web(gears[gear], seat) if webbed else None
            teeth[gear] = Toothed(gear, (first, last), web)
        if name in cut:
            root = float(gears[name].root_diameter)
            mount = Mount(name, "cut", start, end, end - start, teeth[name], root, steels[name])
            hubs.append(Hub(component, mount, None))
            continue
        outline = tuple(_sections(component, layout, teeth, 2 * seat.bore_reach))
        part = Part(name, "cluster" if component.stops else "gear", outline, seat.bore)
        mount = Mount(
            name,
            "sliding" if component.stops else "fixed",
            start,
            end + component.travel,
            end - start,
        )
        hubs.append(Hub(component, mount, part))
    return hubs


def _cut(components: list[Component], thin: dict[str, str], thinnest: Collection[str]) -> set[str]:
    """The gears to cut on shafts: each one's thinnest, and thin ones of its steel beside that.

    No other can be, since no part that lies between two cut gears can be put on.
    """
    gears = [
        (component.shaft, "" if component.stops else component.cylinders[0].gear or "")
        for component in components
    ]
    cut: set[str] = set()
    for _, alike in groupby(gears, lambda gear: (gear[0], thin.get(gear[1]))):
        tied = [name for _, name in alike]
        if any(name in thinnest for name in tied):
            cut.update(tied)
    return cut


def _entering(problem: LayoutProblem, layout: Layout) -> set[tuple[str, int]]:
    """Each gear's ends that meet its mate first in a shift: 0 for the lower, 1 for the upper."""
    ends = set()
    for mounting in layout.mountings:
        if (side := mounting.side) is None:
            continue
        last = len(mounting.order) - 1
        for place, pair in enumerate(mounting.order):
            names = problem.stages[mounting.stage].names[pair]
            if place > 0 or mounting.flipped:
                ends |= {(names[side], 1), (names[1 - side], 0)}
            if place < last or (last == 0 and not mounting.flipped):
                ends |= {(names[side], 0), (names[1 - side], 1)}
    return ends


def _chamfer(gear: Gear, under: float) -> float:
    """The length of a gear's chamfer, which must keep its roots above the diameter `under`."""
    room = 0.8 * (float(gear.root_diameter) - under) / 2
    length = min(float(tooth_chamfer(gear.module, gear.face_width)), room)
    return math.floor(10 * length + ROUND_OFF) / 10 or length


def _sections(
    component: Component, layout: Layout, teeth: dict[str, Toothed], bore: float
) -> Iterator[Toothed | Round]:
    def edge(diameter: float, inside: float, length: float) -> float:
        return EDGE_CHAMFER if min((diameter - inside) / 2, length) >= 4 * EDGE_CHAMFER else 0.0

    reached, hub = layout.at(component.start), component.hub_diameter
    for cylinder in component.cylinders:
        if (space := round(layout.at(cylinder.start) - reached, 9)) > ROUND_OFF:
            yield Round(
                hub,
                space,
                (edge(hub, bore, space) if cylinder is component.cylinders[0] else 0.0, 0.0),
            )
        if cylinder.gear:
            yield teeth[cylinder.gear]
        else:
            length = round(cylinder.end.offset - cylinder.start.offset, 9)
            yield Round(cylinder.diameter, length, (edge(cylinder.diameter, hub, length),) * 2)
        reached = layout.at(cylinder.end)
    if (space := round(layout.at(component.end) - reached, 9)) > ROUND_OFF:
        yield Round(hub, space, (0.0, edge(hub, bore, space)))
