"""Room across the shafts: rims over keyways, and gears beside shafts. Lengths in mm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from gearengine.assembly.bores import LEAST_RIM, bore_reach, make_bore
from gearengine.gearbox.box.planes import shaft_name
from gearengine.gearbox.box.shafts import DIAMETERS
from gearengine.gearbox.box.stages import StageGears
from gearengine.limits import Limit

RUNNING_GAP = 0.4
"""Modules between tips and whatever passes them. Five teeth of difference in a triple give 0.5."""

THINNEST_RIM = 0.5
"""Modules. Under less, no hub or groove fits between the keyway and the tips of a mate."""

UNLOADED_SHAFT = 8.0
"""Shaft diameter in modules where no load is given, if there is room for it."""


@dataclass(frozen=True)
class Room:
    """A limit that draws a warning, and the reason for a refusal if it is missed by far."""

    limit: Limit
    refusal: str | None


@cache
def keyway_reach(diameter: float) -> float:
    """From the axis to the corner of the keyway, in a hub on a shaft of this diameter."""
    return bore_reach(make_bore(diameter, keyway=True))


def rims(stage: StageGears, side: int, shaft: int, diameter: float) -> Iterator[Room]:
    """Under the teeth of a stage's drivers (side 0) or driven gears (1), which are on `shaft`."""
    for name, gear in stage.on_side(side).items():
        rim = float(gear.root_diameter) / 2 - keyway_reach(diameter)
        refusal = None
        if rim < THINNEST_RIM * stage.module:
            refusal = (
                f"{name} does not fit on {shaft_name(shaft)} ({diameter:g} mm): the rim between "
                f"its keyway and its roots is {rim:.3g} mm and must be at least "
                f"{THINNEST_RIM * stage.module:.3g} mm; use a larger module than {stage.module:g} "
                "or more teeth"
            )
        limit = Limit("rim over the bore", name, rim / stage.module, LEAST_RIM, "modules")
        yield Room(limit, refusal)


def passing(
    stage: StageGears, side: int, shaft: int, diameter: float, distance: float
) -> Iterator[Room]:
    """Between the gears on one side of a stage and `shaft`, the next one beyond them."""
    name, gear = max(stage.on_side(side).items(), key=lambda item: float(item[1].tip_diameter))
    gap = distance - (float(gear.tip_diameter) + diameter) / 2
    refusal = None
    if gap <= 0:
        refusal = (
            f"{name} collides with {shaft_name(shaft)} by {-gap:.4g} mm: the tips of its "
            f"{gear.teeth:g} teeth reach {gear.tip_diameter / 2:.5g} mm, and that shaft, "
            f"{diameter:g} mm thick, is {distance:.5g} mm away; use more teeth or a larger module "
            f"in stage {shaft if side else shaft + 1}"
        )
    limit = Limit(f"gap to {shaft_name(shaft)}", name, gap / stage.module, RUNNING_GAP, "modules")
    yield Room(limit, refusal)


def between(
    first: StageGears, second: StageGears, shaft: int, diameters: Sequence[float]
) -> Iterator[Room]:
    """The gears that two stages have on `shaft`, each against the other stage's far shaft."""
    yield from passing(first, 1, shaft + 1, diameters[shaft + 1], second.center_distance)
    yield from passing(second, 0, shaft - 1, diameters[shaft - 1], first.center_distance)


def around(stages: Sequence[StageGears], shaft: int, diameter: float) -> Iterator[Room]:
    """Everything that limits one shaft's diameter."""
    if shaft >= 2:
        yield from passing(stages[shaft - 2], 1, shaft, diameter, stages[shaft - 1].center_distance)
    if shaft + 1 < len(stages):
        yield from passing(stages[shaft + 1], 0, shaft, diameter, stages[shaft].center_distance)
    if shaft >= 1:
        yield from rims(stages[shaft - 1], 1, shaft, diameter)
    if shaft < len(stages):
        yield from rims(stages[shaft], 0, shaft, diameter)


def unloaded_diameters(stages: Sequence[StageGears]) -> tuple[float, ...]:
    """Shafts in proportion to the largest module on them, or the thickest that have room."""
    diameters = []
    for shaft in range(len(stages) + 1):
        module = max(stage.module for stage in stages[max(shaft - 1, 0) : shaft + 1])
        fitting = (
            size
            for size in reversed(DIAMETERS)
            if size <= UNLOADED_SHAFT * module
            and all(room.limit.met for room in around(stages, shaft, size))
        )
        diameters.append(next(fitting, DIAMETERS[0]))
    return tuple(diameters)
