"""Where the fork, the rod and the lever of each cluster go. In the housing's frame, in mm.

A fork slides on a fixed rod above the gears. A crank under the inspection cover has a pin in a slot
of the fork's head, and a lever on top of that cover turns it.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from gearengine.elements.housing.draft import PLAN, no_room, nudges
from gearengine.elements.housing.hardware import Plug, plug_for, plunger_for, seal_for
from gearengine.elements.housing.interior import FRONT, Interior, Turning
from gearengine.elements.housing.proportions import Proportions
from gearengine.elements.housing.walls import EndWall, opening_span
from gearengine.errors import InfeasibleError
from gearengine.findings import Limit
from gearengine.machine.prisms import Circle, Prism, are_apart

GAP = 2.0
"""Between parts that pass each other."""

LEAST_GRIP = 1.5
"""How far a fork must reach down the faces of its groove."""

MOST_CHOICES = 40
"""Places that are tried for each shifter at one height."""

HALF_SWING = math.radians(40)
"""The most by which a lever turns from its middle."""


@dataclass(frozen=True)
class Groove:
    """The groove of a `cluster` at its first stop, and the z of its chamber's faces.

    `turning` is the groove's floor. A fork may reach `yoke` from its axis.
    """

    cluster: str
    turning: Turning
    yoke: float
    chamber: tuple[float, float]

    @property
    def rod_diameter(self) -> float:
        return 12.0 if self.turning.radius < 20 else 16.0 if self.turning.radius < 45 else 20.0

    @property
    def head_length(self) -> float:
        """That of the fork's head, along its rod."""
        return 2 * self.rod_diameter

    @property
    def head_height(self) -> float:
        """From the rod's axis to the top of the fork's head."""
        return self.rod_diameter / 2 + plunger_for(self.rod_diameter).length

    @property
    def boss_length(self) -> float:
        """How far the rod's bosses stand into the chamber."""
        return min(self.rod_diameter / 2 + 1, 9.0)


@dataclass(frozen=True)
class Shifter:
    """A fork for a groove, on a rod at `x` and `y` that is put in through the `wall`.

    Its head starts at `head_start` in the first stop. Its crank points `toward` +X or -X.
    """

    groove: Groove
    x: float
    y: float
    head_start: float
    wall: EndWall
    toward: int

    @property
    def rod(self) -> float:
        """The diameter of the rod, and of the crank's spindle."""
        return self.groove.rod_diameter

    @property
    def pin(self) -> float:
        """The diameter of the crank's pin."""
        return self.rod / 2

    @property
    def plug(self) -> Plug:
        """That which closes the rod's bore."""
        return plug_for(self.rod + 4)

    @property
    def boss_radius(self) -> float:
        """Of the metal around the rod, in the fork and in the walls."""
        return 0.75 * self.rod + 1

    @property
    def spindle_boss_radius(self) -> float:
        return seal_for(self.rod).outer_diameter / 2 + 4

    @property
    def top(self) -> float:
        """The y of the top of the fork's head."""
        return self.y + self.groove.head_height

    @property
    def travel(self) -> float:
        return self.groove.turning.travel

    @property
    def crank_radius(self) -> float:
        return float(math.ceil(max(self.travel / 2 / math.sin(HALF_SWING), 3.5 * self.rod)))

    @property
    def lever_radius(self) -> float:
        return float(round(1.3 * self.crank_radius))

    @property
    def half_swing(self) -> float:
        return math.asin(self.travel / 2 / self.crank_radius)

    @property
    def pivot(self) -> tuple[float, float]:
        """The z and x of the spindle. The pin strays as far to one side of the rod as the other."""
        reach = round(self.crank_radius * (1 + math.cos(self.half_swing)) / 2)
        middle = self.head_start + (self.groove.head_length + self.travel) / 2
        return middle, self.x - self.toward * reach

    @property
    def head(self) -> list[Circle]:
        """The outline of the fork's head, as seen along the rod."""
        half = math.ceil(self.crank_radius * (1 - math.cos(self.half_swing)) / 2 + self.pin / 2 + 1)
        corners = ((self.x + way * (half - 2), self.top - 2, 2.0) for way in (-1, 1))
        return [(self.x, self.y, self.boss_radius), *corners]

    @property
    def arm(self) -> tuple[list[Circle], list[Circle]]:
        """The outlines of the yoke around the groove, and of the arm from there to the rod."""
        axis, yoke = complex(self.groove.turning.x, self.groove.turning.y), self.groove.yoke
        way, half = complex(self.x, self.y) - axis, min(self.boss_radius - 1, 0.7 * yoke)
        neck = axis + way * min(1.4 * yoke / abs(way), 0.7)
        ends = (axis.real, axis.imag, half), (self.x, self.y, half)
        return [(axis.real, axis.imag, yoke), (neck.real, neck.imag, half + 0.5)], list(ends)

    @property
    def hub(self) -> tuple[float, float]:
        """The z between which the fork's head and arm surround the rod, in the first stop."""
        groove, end = self.groove.turning, self.head_start + self.groove.head_length
        return min(self.head_start, groove.start), max(end, groove.end)

    def swing(self, radius: float, width: float) -> list[Circle]:
        """The outline, seen from above, that an arm of this radius sweeps about the spindle."""
        z, x = self.pivot
        ends = (cmath.rect(radius, n * self.half_swing / 2) for n in range(-2, 3))
        tips = ((z + end.imag, x + self.toward * end.real, width / 2 + GAP) for end in ends)
        return [(z, x, self.spindle_boss_radius), *tips]

    @cached_property
    def lever_space(self) -> Prism:
        """All that the lever passes over."""
        return Prism.around("lever", PLAN, self.swing(self.lever_radius, 22), 0, 1e4)

    @cached_property
    def spaces(self) -> list[Prism]:
        """What the head, the yoke and the arm fill as they slide; and the rod with its bosses."""
        groove, end = self.groove.turning, self.head_start + self.groove.head_length + self.travel
        plate = groove.start, groove.end + self.travel
        rod = Prism.around("rod", FRONT, [(self.x, self.y, self.rod / 2)], *self.groove.chamber)
        boss = [(self.x, self.y, self.boss_radius)]
        bosses = zip(
            self.groove.chamber, (self.groove.boss_length, -self.groove.boss_length), strict=True
        )
        return [
            Prism.around("head", FRONT, self.head, self.head_start, end),
            *(Prism.around("arm", FRONT, outline, *plate) for outline in self.arm),
            Prism.around("hub", FRONT, boss, self.hub[0], self.hub[1] + self.travel),
            rod,
            *(Prism.around("boss", FRONT, boss, face, face + length) for face, length in bosses),
        ]


def lay_out_shifters(
    interior: Interior, sizes: Proportions, walls: Mapping[int, EndWall]
) -> tuple[Shifter, ...]:
    """A shifter for each cluster, with all their heads as low as they can be.

    Raises `InfeasibleError` if a fork cannot reach its cluster.
    """
    names = dict.fromkeys(one.part for one in interior.turning if one.travel)
    grooves = [_groove(name, interior) for name in names]
    if not grooves:
        return ()
    starts = [_head_start(groove, interior, sizes, walls) for groove in grooves]
    lowest = math.ceil(max(gear.y + gear.radius for gear in interior.gears))
    for top in range(lowest + 1, lowest + 100, 6):
        choices = []
        for groove, start in zip(grooves, starts, strict=True):
            choices.append(
                list(islice(_choices(groove, top, start, interior, sizes, walls), MOST_CHOICES))
            )
            if not choices[-1]:
                break
        else:
            if found := _without_clashes([], choices):
                return tuple(found)
    raise no_room("a fork and its lever", groove.cluster)


def _groove(cluster: str, interior: Interior) -> Groove:
    """The groove lies between a gear and the collar at one end."""
    own = [one for one in interior.turning if one.part == cluster]
    starts_with_collar = not (own[0].gear or own[1].gear)
    collar, floor = (own[0], own[1]) if starts_with_collar else (own[-1], own[-2])
    others = interior.swept(floor.start - GAP, floor.end + floor.travel + GAP, floor.shaft)
    clear = min((math.hypot(x - floor.x, y - floor.y) - r for x, y, r in others), default=math.inf)
    yoke = math.floor(2 * min(collar.radius + 3, clear - GAP / 2 - 0.1)) / 2
    grip = Limit(
        "grip of a fork", cluster, min(yoke, collar.radius) - floor.radius, LEAST_GRIP, "mm"
    )
    if not grip.met:
        raise InfeasibleError.of(grip.finding, advice="more teeth on its gears leave more room")
    chamber = next(one for one in interior.chambers if floor.start < one[1])
    return Groove(cluster, floor, yoke, chamber)


def _head_start(
    groove: Groove, interior: Interior, sizes: Proportions, walls: Mapping[int, EndWall]
) -> float:
    """The z at which a fork's head starts in its first stop: over the groove, or as near as it can.

    It stays clear of the rod's bosses, and the crank above it must pass through the opening.
    """
    floor, (start, end), head = groove.turning, groove.chamber, groove.head_length
    opening = opening_span(walls, sizes, is_split=interior.is_split)
    past_crank = (head - groove.rod_diameter) / 2 - GAP - 1
    start, end = start + groove.boss_length + GAP / 2, end - groove.boss_length - GAP / 2
    first = max(start, opening[0] - past_crank)
    last = min(end, opening[1] + past_crank) - floor.travel - head
    if last < first or floor.start < start or floor.end + floor.travel > end:
        raise no_room("a fork between the walls", groove.cluster)
    return min(max(round((floor.start + floor.end - head) / 2), first), last)


def _choices(
    groove: Groove,
    top: float,
    head_start: float,
    interior: Interior,
    sizes: Proportions,
    walls: Mapping[int, EndWall],
) -> Iterator[Shifter]:
    """The shifters with their heads up to `top` that clear all shafts, the most upright first."""
    floor, y = groove.turning, top - groove.head_height
    chamber_at = {-1: interior.chambers[0], 1: interior.chambers[-1]}
    exits = [wall for side, wall in walls.items() if groove.chamber == chamber_at[side]]
    middle = sum(gear.x for gear in interior.gears) / len(interior.gears)
    for offset, wall in product(nudges(6, int((y - floor.y) / 6)), exits):
        x = round(floor.x + offset)
        inward = 1 if x > middle else -1
        if _clears_the_shafts(Shifter(groove, x, y, head_start, wall, inward), interior, sizes):
            yield from (Shifter(groove, x, y, head_start, wall, way) for way in (inward, -inward))


def _clears_the_shafts(shifter: Shifter, interior: Interior, sizes: Proportions) -> bool:
    groove, wall, plug = shifter.groove, shifter.wall, shifter.plug.boss / 2

    def clears(circles: Sequence[Circle], radius: float) -> bool:
        return all(math.hypot(x - shifter.x, y - shifter.y) >= r + radius for x, y, r in circles)

    caps = [seat.circle(sizes.cap(seat).radius) for seat in wall.seats]
    bores = [seat.circle(seat.radius) for seat in interior.seats]
    over_screws = sizes.joint_screw.head / 2 + plug + 3
    if not (
        clears(interior.swept(*groove.chamber), shifter.rod / 2 + GAP)
        and clears(caps, plug + GAP)
        and clears(bores, shifter.boss_radius + GAP)
        and all(abs(x - shifter.x) >= over_screws for x in wall.screws)
    ):
        return False
    for space in shifter.spaces:
        start, end = space.bounds[0, 2] - GAP, space.bounds[1, 2] + GAP
        own = groove.turning.shaft if space.name == "arm" else None
        for circle in interior.swept(start, end, own):
            if not are_apart(space, Prism.around("gear", FRONT, [circle], start, end), GAP / 2):
                return False
    return True


def _without_clashes(chosen: list[Shifter], choices: Sequence[list[Shifter]]) -> list[Shifter]:
    """The first of each groove's choices that leaves room for all the others; [] if none does."""
    if not choices:
        return chosen
    for shifter in choices[0]:
        rest = [[other for other in own if _are_clear(shifter, other)] for own in choices[1:]]
        if all(rest) and (found := _without_clashes([*chosen, shifter], rest)):
            return found
    return []


def _are_clear(first: Shifter, second: Shifter) -> bool:
    near = math.hypot(first.x - second.x, first.y - second.y) < first.plug.boss + second.rod
    if near and first.groove.chamber == second.groove.chamber:
        return False
    return are_apart(first.lever_space, second.lever_space, 0) and all(
        are_apart(one, other, GAP) for one, other in product(first.spaces, second.spaces)
    )
