"""The parts that shift a cluster: its fork, rod, detent, crank and lever. Lengths in mm."""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

from gearengine.design import Design
from gearengine.elements.housing.draft import UP, Castings, Mounted, plug_hole, upright
from gearengine.elements.housing.hardware import (
    OWN,
    plunger_for,
    screw_for,
    seal_for,
)
from gearengine.elements.housing.interior import FRONT
from gearengine.elements.housing.shift_layout import GAP, Shifter
from gearengine.findings import Finding
from gearengine.machine.frame import Frame, Vector
from gearengine.machine.parts import Part, Round
from gearengine.machine.prisms import Prism, PrismaticPart, rectangle

PLAY = 0.2
"""At each face that slides on another."""

CRANK_THICKNESS = 8.0

MOST_IN_A_CLUSTER = 3
"""Gears; a stage with more pairs has several clusters."""

DETENT_GROOVE = 1.0, 0.4
"""The depth of a groove in a rod, whose sides slope at 45 degrees, and the width of its floor."""


class ShifterParts(NamedTuple):
    """The parts of one shifter, in its first stop but for the lever, which stands in its middle.

    The `fork` and its `detent` slide. The `crank`, the `lever` and its `screw` turn about the Z of
    the crank's frame. The fork goes onto its cluster from the direction `over_the_groove`.
    """

    fork: Mounted
    detent: Mounted
    rod: Mounted
    plug: Mounted
    crank: Mounted
    seal: Mounted
    lever: Mounted
    screw: Mounted
    over_the_groove: Vector


def interlock_warnings(design: Design) -> list[Finding]:
    """A warning for each stage that has two clusters, both of which could be engaged at once."""
    stages = enumerate(design.gearbox.stages if design.gearbox else (), 1)
    text = (
        "stage {} has more than one lever, and nothing locks them against each other; two pairs "
        "in mesh at once would jam the box, so add an interlock, or keep to the shift table"
    )
    return [
        Finding("no interlock", (f"stage {number}",), text.format(number))
        for number, stage in stages
        if len(stage.pairs) > MOST_IN_A_CLUSTER
    ]


def crank_top(shifter: Shifter) -> float:
    """The least y of the cover's underside."""
    return shifter.top + GAP + CRANK_THICKNESS + 1


def lever_angle(shifter: Shifter, slide: float) -> float:
    """Degrees by which the lever turns from its middle, for a slide from the first stop."""
    offset = slide - shifter.travel / 2
    return round(math.degrees(math.asin(-shifter.toward * offset / shifter.crank_radius)), 9) + 0.0


def spindle_boss(shifter: Shifter, cover: float) -> tuple[Prism, Prism, Prism]:
    """The boss on a cover whose underside is at this y, with the bores of spindle and seal."""
    (z, x), seal, height = shifter.pivot, seal_for(shifter.rod), _boss_height(shifter)
    frame = upright(x, cover, z)
    return (
        Prism.cylinder("spindle boss", frame, 2 * shifter.spindle_boss_radius, 1, height),
        Prism.cylinder("spindle bore", frame, shifter.rod, -1, height).cut("H8"),
        Prism.cylinder(
            "seal bore", frame, seal.outer_diameter, height - seal.width, height + 1
        ).cut("H8"),
    )


def add_shifter(
    castings: Castings,
    shifter: Shifter,
    slides: Sequence[float],
    cover: float,
    walls: tuple[float, float],
) -> ShifterParts:
    """Add the bosses and bores of a shifter's rod, and return its parts.

    `slides` count from the first stop. `cover` is the y of the inspection cover's underside, and
    `walls` has the z to which the rod's bosses run into the walls of its chamber.
    """
    head = Frame.at(shifter.x, shifter.y, shifter.head_start)
    detent = _detent(shifter)
    rod, plug = _add_rod(castings, shifter, [detent + slide for slide in slides], walls)
    (z, x), low = shifter.pivot, shifter.top + GAP
    spindle = Frame((x, low, z), (float(shifter.toward), 0.0, 0.0), (0.0, 1.0, 0.0))
    boss_top = cover + _boss_height(shifter) - low
    crank, lever, screw = _crank_and_lever(shifter, cover - low, boss_top)
    way = complex(shifter.x - shifter.groove.turning.x, shifter.y - shifter.groove.turning.y)
    return ShifterParts(
        Mounted(_fork(shifter, head, way), head),
        Mounted(
            plunger_for(shifter.rod).part, Frame.at(shifter.x, shifter.y + shifter.rod / 2, detent)
        ),
        rod,
        plug,
        Mounted(crank, spindle),
        Mounted(seal_for(shifter.rod).part, spindle @ Frame.at(z=boss_top)),
        Mounted(lever.part, spindle @ lever.frame),
        Mounted(screw.part, spindle @ screw.frame),
        (way.real / abs(way), way.imag / abs(way), 0.0),
    )


def _detent(shifter: Shifter) -> float:
    """The z of the detent in the first stop: midway between the slot and the end of the head."""
    return shifter.head_start + 0.81 * shifter.groove.head_length


def _boss_height(shifter: Shifter) -> float:
    return 1.25 * shifter.rod + seal_for(shifter.rod).width


def _fork(shifter: Shifter, head: Frame, way: complex) -> PrismaticPart:
    """A fork in the frame of its `head`. `way` leads from the groove's axis to the rod."""
    length, pin, (start, end) = shifter.groove.head_length, shifter.pin, shifter.hub
    rod, thread = Frame.at(shifter.x, shifter.y), plunger_for(shifter.rod).screw
    arms, throat = _yoke(shifter, way)
    added = [
        *arms,
        Prism.around("head", FRONT, shifter.head, head.origin[2], head.origin[2] + length),
    ]
    if end - start > length:
        added.append(Prism.cylinder("hub", rod, 2 * shifter.boss_radius - 1, start, end))
    across = head @ Frame((0.0, shifter.groove.head_height, length / 2), UP, (1.0, 0.0, 0.0))
    slot = rectangle((-pin, 1), (-(pin + PLAY) / 2, (pin + PLAY) / 2))
    over_rod = upright(shifter.x, shifter.y, _detent(shifter))
    cuts = (
        *throat,
        Prism.cylinder("rod bore", rod, shifter.rod, start - 1, end + 1).cut("H8"),
        Prism.around("slot", across, slot, -2 * length, 2 * length).cut(),
        Prism.cylinder("tapped hole", over_rod, thread.drill, 0, length).cut(thread.thread),
    )
    prisms = tuple(prism.placed(head.inverse) for prism in (*added, *cuts))
    return PrismaticPart(_named(shifter, "fork"), "fork", prisms, "C45")


def _yoke(shifter: Shifter, way: complex) -> tuple[list[Prism], list[Prism]]:
    """A fork's arm with the pads that alone touch the groove, and the cuts that open its throat."""
    groove, yoke = shifter.groove.turning, shifter.groove.yoke
    start, end, throat = groove.start + PLAY, groove.end - PLAY, groove.radius + 2.5 * PLAY
    relief, reach = round(0.1 * (end - start), 1), 3 * yoke
    axis = Frame.at(groove.x, groove.y, angle=math.degrees(cmath.phase(way)))
    pad = max(min(yoke - 0.5, groove.radius + 6), throat + 0.5)
    arms = [Prism.around("arm", FRONT, one, start + relief, end - relief) for one in shifter.arm]
    outlines = {
        "throat": [(0.0, 0.0, throat), (-reach, 0.0, throat)],
        "tips": rectangle((-reach, -0.3 * throat), (-reach, reach)),
    }
    cuts = [
        Prism.around(name, axis, one, start - 1, end + 1).cut() for name, one in outlines.items()
    ]
    return [*arms, Prism.cylinder("pad", axis, 2 * pad, start, end)], cuts


def _named(shifter: Shifter, part: str) -> str:
    """The name of one of a shifter's parts, which has the number of its cluster."""
    return shifter.groove.cluster.replace("cluster", part)


def _add_rod(
    castings: Castings, shifter: Shifter, detents: Sequence[float], walls: tuple[float, float]
) -> tuple[Mounted, Mounted]:
    """The rod, with a groove at each of these z, and the plug that holds it in its blind bore."""
    wall, plug, axis = shifter.wall, shifter.plug, Frame.at(shifter.x, shifter.y)
    start, end = (
        shifter.groove.chamber[0] + shifter.groove.boss_length,
        shifter.groove.chamber[1] - shifter.groove.boss_length,
    )
    for ends in zip(walls, (start, end), strict=True):
        castings.inside.append(Prism.cylinder("rod boss", axis, 2 * shifter.boss_radius, *ends))
    seat, tapped = shifter.groove.boss_length + 1, math.ceil(plug.length + 3 * plug.pitch)
    blind, entry = (start, end) if wall.side > 0 else (end, start)
    blind, length = blind - wall.side * seat, wall.side * (wall.outer - entry)
    # The rod lies as deep in this wall as in the other, and the plug's thread lies beyond it.
    outer = entry + wall.side * max(length + 3, seat + tapped)
    face = Frame((shifter.x, shifter.y, outer), z_axis=(0.0, 0.0, float(wall.side)))
    boss = Prism.cylinder("plug boss", face, plug.boss, -abs(outer - wall.outer) - 1, 0)
    castings.outside.append(boss)
    castings.kept_free.append(Prism.cylinder("plug", face, plug.boss, -abs(outer - wall.outer), 50))
    castings.holes += [
        Prism.cylinder("rod bore", axis, shifter.rod, blind, blind + wall.side * (seat + 1)).cut(
            "H8"
        ),
        Prism.cylinder("rod bore", axis, shifter.rod, entry - wall.side, outer).cut("H8"),
        plug_hole("plug hole", plug, tapped, face),
    ]
    low, high = sorted((blind, outer - wall.side * (plug.length + PLAY)))
    rod = Mounted(_rod(shifter, low, high, detents), axis @ Frame.at(z=low))
    return rod, Mounted(plug.part(), face)


def _rod(shifter: Shifter, low: float, high: float, detents: Sequence[float]) -> Part:
    """The rod between two z, with a groove at each of the `detents`."""
    (depth, floor), sections, at = DETENT_GROOVE, list[Round](), low
    for z in detents:
        chamfers = depth if sections else 1.0, depth
        sections += (
            Round(shifter.rod, round(z - floor / 2 - at, 6), chamfers),
            Round(shifter.rod - 2 * depth, floor),
        )
        at = z + floor / 2
    sections.append(Round(shifter.rod, round(high - at, 6), (depth, 1.0)))
    return Part(_named(shifter, "rod"), "rod", tuple(sections))


def _crank_and_lever(
    shifter: Shifter, cover: float, boss_top: float
) -> tuple[PrismaticPart, Mounted, Mounted]:
    """In the crank's frame, where the cover's underside and the top of its boss are so high."""
    spindle, radius, screw = shifter.rod, shifter.crank_radius, screw_for(0.4 * shifter.rod)
    seat, half = boss_top + PLAY, 0.5 * math.floor(0.68 * spindle)
    square, grip = rectangle((-half, half), (-half, half)), 4.0
    top, hub = seat + 0.6 * spindle, spindle / 2 + 5
    depth = screw.hole_depth(grip, 1.0)
    crank = (
        Prism.around("arm", OWN, [(0, 0, hub), (radius, 0, spindle / 2 + 1)], 0, CRANK_THICKNESS),
        Prism.cylinder("pin", Frame.at(radius), shifter.pin, 1 - GAP - shifter.pin, 0),
        Prism.cylinder("collar", OWN, 2 * hub - 2, CRANK_THICKNESS, cover - PLAY),
        Prism.cylinder("spindle", OWN, spindle, cover - PLAY, seat).fitted("f7"),
        Prism.around("square", OWN, square, seat, top).fitted("h11"),
        Prism.cylinder("tapped hole", OWN, screw.drill, top - depth, top + 1).cut(screw.thread),
    )
    thickness, reach = round(top - seat + grip, 6), shifter.lever_radius
    lever = (
        Prism.around("arm", OWN, [(0, 0, hub + 1), (reach, 0, 11)], 0, thickness),
        Prism.cylinder("handle", Frame.at(reach), 20, thickness, thickness + 50),
        Prism.around("square", OWN, square, -1, top - seat).cut("H11"),
        Prism.cylinder("screw hole", OWN, screw.hole, 0, thickness + 1).cut(),
    )
    return (
        PrismaticPart(_named(shifter, "crank"), "lever", crank),
        Mounted(PrismaticPart(_named(shifter, "lever"), "lever", lever), Frame.at(z=seat)),
        Mounted(screw.part(screw.length_for(grip, 1.0)), Frame.at(z=seat + thickness)),
    )
