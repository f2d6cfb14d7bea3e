"""A layout's bodies as parts: clusters, fixed gears, and gears that are cut on their shafts."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import groupby

from gearengine.elements.shafts.plan import Mount
from gearengine.elements.shafts.rules import ShaftRules
from gearengine.elements.shafts.webs import wheel_web
from gearengine.findings import ROUND_OFF
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.parts import Part, Round, Toothed
from gearengine.synthesis.gearbox.box.bodies import Body, BoxSkeleton
from gearengine.synthesis.gearbox.box.layout import Layout
from gearengine.synthesis.gearbox.box.strength import tooth_chamfer

EDGE_CHAMFER = 0.5
"""Millimeters, on the outer edges of hubs and collars."""


@dataclass(frozen=True)
class Hub:
    """`part` is None for a gear that is cut on its shaft."""

    body: Body
    mount: Mount
    part: Part | None


def make_hubs(
    frame: BoxSkeleton, layout: Layout, thinnest: Collection[str], rules: ShaftRules
) -> list[Hub]:
    """Shaft by shaft, in rising order. Clusters are numbered in the flow of power."""
    bodies = sorted(layout.bodies, key=lambda body: (body.shaft, layout.at(body.start)))
    clusters = sorted((body for body in bodies if body.stops), key=lambda body: min(body.stops))
    gears = {n: g for stage in frame.stages for s in (0, 1) for n, g in stage.on_side(s).items()}
    steels = {
        n: rules.gear_materials[s] for st in frame.stages for s in (0, 1) for n in st.on_side(s)
    }
    entering = _entering(frame, layout)
    cut = _cut(bodies, {name: steels[name] for name in frame.thin}, thinnest)
    hubs = []
    for body in bodies:
        if not (body.stops or body.rings[0].gear):
            continue
        stock = frame.stocks[body.shaft]
        name = f"cluster-{clusters.index(body) + 1}" if body.stops else str(body.rings[0].gear)
        start, end = layout.at(body.start), layout.at(body.end)
        teeth = {}
        for gear in (ring.gear for ring in body.rings if ring.gear):
            under = stock.diameter if name in cut else body.hub_diameter
            first, last = (_chamfer(gears[gear], under) * ((gear, e) in entering) for e in (0, 1))
            webbed = rules.webs and not body.stops and name not in cut
            web = wheel_web(gears[gear], stock) if webbed else None
            teeth[gear] = Toothed(gear, (first, last), web)
        if name in cut:
            root = float(gears[name].root_diameter)
            mount = Mount(name, "cut", start, end, end - start, teeth[name], root, steels[name])
            hubs.append(Hub(body, mount, None))
            continue
        outline = tuple(_sections(body, layout, teeth, 2 * stock.reach))
        part = Part(name, "cluster" if body.stops else "gear", outline, stock.bore)
        mount = Mount(
            name, "sliding" if body.stops else "fixed", start, end + body.travel, end - start
        )
        hubs.append(Hub(body, mount, part))
    return hubs


def _cut(bodies: list[Body], thin: dict[str, str], thinnest: Collection[str]) -> set[str]:
    """A shaft's thinnest gear, and the thin ones of its steel next to it.

    Another could not be: no part that lies between two cut gears can be put on.
    """
    gears = [(body.shaft, "" if body.stops else body.rings[0].gear or "") for body in bodies]
    cut: set[str] = set()
    for _, alike in groupby(gears, lambda gear: (gear[0], thin.get(gear[1]))):
        run = [name for _, name in alike]
        if any(name in thinnest for name in run):
            cut.update(run)
    return cut


def _entering(frame: BoxSkeleton, layout: Layout) -> set[tuple[str, int]]:
    """Each gear's ends that meet its mate first in a shift: 0 for the lower, 1 for the upper."""
    ends = set()
    for mounting in layout.mountings:
        if (side := mounting.side) is None:
            continue
        last = len(mounting.order) - 1
        for place, pair in enumerate(mounting.order):
            names = frame.stages[mounting.stage].names[pair]
            if place > 0 or mounting.flipped:
                ends |= {(names[side], 1), (names[1 - side], 0)}
            if place < last or (last == 0 and not mounting.flipped):
                ends |= {(names[side], 0), (names[1 - side], 1)}
    return ends


def _chamfer(gear: Gear, under: float) -> float:
    """It lowers the roots as well, which must stay above the diameter `under` them."""
    room = 0.8 * (float(gear.root_diameter) - under) / 2
    length = min(float(tooth_chamfer(gear.module, gear.face_width)), room)
    return math.floor(10 * length + ROUND_OFF) / 10 or length


def _sections(
    body: Body, layout: Layout, teeth: dict[str, Toothed], bore: float
) -> Iterator[Toothed | Round]:
    def edge(diameter: float, inside: float, length: float) -> float:
        return EDGE_CHAMFER * (min((diameter - inside) / 2, length) >= 4 * EDGE_CHAMFER)

    reached, hub = layout.at(body.start), body.hub_diameter
    for ring in body.rings:
        if (space := round(layout.at(ring.start) - reached, 9)) > ROUND_OFF:
            yield Round(hub, space, (edge(hub, bore, space) * (ring is body.rings[0]), 0.0))
        if ring.gear:
            yield teeth[ring.gear]
        else:
            yield Round(ring.diameter, ring.length, (edge(ring.diameter, hub, ring.length),) * 2)
        reached = layout.at(ring.end)
    if (space := round(layout.at(body.end) - reached, 9)) > ROUND_OFF:
        yield Round(hub, space, (0.0, edge(hub, bore, space)))
