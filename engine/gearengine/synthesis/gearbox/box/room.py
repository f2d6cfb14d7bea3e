"""Room across the shafts: rims over bores, and gears and bearings beside shafts. Lengths in mm."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from gearengine.elements.bores import LEAST_RIM
from gearengine.elements.shafts.plan import Size
from gearengine.elements.shafts.seating import RUNNING_GAP, THINNEST_RIM, seating
from gearengine.findings import ROUND_OFF, Limit
from gearengine.synthesis.gearbox.box.planes import shaft_name
from gearengine.synthesis.gearbox.box.stages import StageGears


@dataclass(frozen=True)
class Room:
    """A limit that draws a warning, and the reason for a refusal if it is missed by far.

    The limit would be met if the module of `stage` were `growth` times as large.
    """

    limit: Limit
    refusal: str | None
    stage: int | None = None
    growth: float = 1.0

    @property
    def short(self) -> bool:
        return bool(self.limit.margin < -ROUND_OFF)


def rims(stage: StageGears, side: int, shaft: int, diameter: float) -> Iterator[Room]:
    """The least that a stage's drivers (side 0) or driven gears (1) need over a shaft of any kind.

    Both gears of a lone pair may be cut on their shafts; where a stage shifts, only its smallest.
    """
    fewest = min(gear.teeth for pair in stage.pairs for gear in pair.gears)
    for name, gear in stage.on_side(side).items():
        rim = (float(gear.root_diameter) - diameter) / (2 * stage.module)
        bound = THINNEST_RIM if len(stage.pairs) == 1 or gear.teeth == fewest else LEAST_RIM
        refusal = f"{name} does not fit on {shaft_name(shaft)}" if rim < RUNNING_GAP else None
        yield Room(Limit("rim over the bore", name, rim, bound, "modules"), refusal)


def passing(
    stage: StageGears, side: int, shaft: int, diameter: float, distance: float
) -> Iterator[Room]:
    """Between the gears on one side of a stage and `shaft`, the next one beyond them."""
    name, gear = max(stage.on_side(side).items(), key=lambda item: float(item[1].tip_diameter))
    gap = distance - (float(gear.tip_diameter) + diameter) / 2
    spanning, refusal = shaft - side, None
    if gap <= 0:
        refusal = (
            f"{name} collides with {shaft_name(shaft)} by {-gap:.4g} mm: the tips of its "
            f"{gear.teeth:g} teeth reach {gear.tip_diameter / 2:.5g} mm, and that shaft, "
            f"{diameter:g} mm thick, is {distance:.5g} mm away; use more teeth or a larger module "
            f"in stage {spanning + 1}"
        )
    limit = Limit(f"gap to {shaft_name(shaft)}", name, gap / stage.module, RUNNING_GAP, "modules")
    yield Room(limit, refusal, spanning, 1 + (RUNNING_GAP * stage.module - gap) / distance)


def between(
    first: StageGears, second: StageGears, shaft: int, diameters: Sequence[float]
) -> Iterator[Room]:
    """The gears that two stages have on `shaft`, each against the other stage's far shaft."""
    yield from passing(first, 1, shaft + 1, diameters[shaft + 1], second.center_distance)
    yield from passing(second, 0, shaft - 1, diameters[shaft - 1], first.center_distance)


def all_rooms(
    stages: Sequence[StageGears],
    sizes: Sequence[Size],
    sliding: Collection[str],
    cut: Collection[str],
) -> Iterator[Room]:
    """Between neighboring shafts, given the names of the gears that slide or are cut on them."""
    diameters = [size.stock.diameter for size in sizes]
    for number, stage in enumerate(stages):
        if number:
            yield from between(stages[number - 1], stage, number, diameters)
        for side in (0, 1):
            shaft, other = number + side, number + 1 - side
            for name, gear in stage.on_side(side).items():
                limit, refusal = seating(
                    name,
                    gear,
                    shaft_name(shaft),
                    sizes[shaft].stock,
                    "cut" if name in cut else "sliding" if name in sliding else "fixed",
                )
                root = float(gear.root_diameter) / (2 * stage.module)
                spare = max(root - min(float(limit.bound), LEAST_RIM), ROUND_OFF)
                yield Room(limit, refusal, number, (root - float(limit.value)) / spare)
            yield bearing_room(sizes, shaft, other, stage.center_distance, number)


def bearing_room(
    sizes: Sequence[Size], shaft: int, other: int, distance: float, stage: int | None
) -> Room:
    """Between the housing of a shaft's largest bearing and the circlips of another shaft."""
    bearing = sizes[shaft].widest
    gap = distance - (bearing.housing + sizes[other].stock.dressed) / 2
    refusal = None
    if gap < -ROUND_OFF:
        remedy = (
            "change gearbox.arrangement"
            if stage is None
            else f"use more teeth or a larger module in stage {stage + 1}"
        )
        refusal = (
            f"{bearing.part.name} of {shaft_name(shaft)}, with {bearing.wall:g} mm of housing "
            f"around it, collides with {shaft_name(other)} by {-gap:.3g} mm; {remedy}"
        )
    limit = Limit(
        f"gap to {shaft_name(other)}", shaft_name(shaft), gap, 0.0, "mm", at=bearing.part.name
    )
    return Room(limit, refusal, stage, 1 - gap / distance)


def side_by_side(first: Size, second: Size) -> float:
    """The distance at which two shafts' end bearings share one wall of the housing."""
    a, b = first.bearing, second.bearing
    return (a.outer_diameter + b.outer_diameter) / 2 + max(a.wall, b.wall)
