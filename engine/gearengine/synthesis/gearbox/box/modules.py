"""Choose each stage's module: the lightest combination that is strong enough and has room."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from gearengine.errors import InputError
from gearengine.machine.mass import pitch_cylinder_mass
from gearengine.synthesis.gearbox.box.duty import Duty
from gearengine.synthesis.gearbox.box.planes import Run, train_runs
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.room import Room, between, rims
from gearengine.synthesis.gearbox.box.stages import Option, Sizing, StageGears, run_options
from gearengine.synthesis.gearbox.helices import transverse_module
from gearengine.synthesis.gearbox.train import Train

MODULE_REACH = 1.25
"""No shift fits a module to a center distance that suits one this many times larger or smaller."""

LIKELY_REACH = 2.0
"""Times the largest module that strength needs. Larger ones are tried only for want of room."""


@dataclass(frozen=True, order=True)
class Cost:
    """Compared in this order."""

    refusals: int = 0
    broken_limits: int = 0
    mass: float = 0.0

    def __add__(self, other: "Cost") -> "Cost":
        return Cost(
            self.refusals + other.refusals,
            self.broken_limits + other.broken_limits,
            self.mass + other.mass,
        )


def loaded_stages(
    train: Train, request: BoxRequest, duty: Duty, diameters: Sequence[float]
) -> tuple[StageGears, ...]:
    """The lightest gears among those that break the fewest limits."""
    options = _options(_sizing(train, request, duty))
    likely = LIKELY_REACH * max(min(option.module for option in own) for own in options)
    cost, way = _best([[o for o in own if o.module <= likely] for own in options], diameters)
    if cost.broken_limits:
        cost, way = _best(options, diameters)
    return tuple(stage for option in way for stage in option.rated_gears)


def unloaded_stages(train: Train, request: BoxRequest) -> tuple[StageGears, ...]:
    """With no load, each module is given, or is the standard one that best suits the distance."""
    for run in train_runs(train):
        if not any(train.stages[i].module or train.stages[i].center_distance for i in run.stages):
            raise InputError(
                f"nothing sets the size of {run.name}: give gearbox.module, or a [load] from "
                "which to find it"
            )
    return tuple(stage for own in _options(_sizing(train, request, None)) for stage in own[0].gears)


def _best(
    options: Sequence[Sequence[Option]], diameters: Sequence[float]
) -> tuple[Cost, tuple[Option, ...]]:
    """A stage limits only its neighbors, so it is enough to keep the best way to each module."""
    ways: list[tuple[Cost, tuple[Option, ...]]] = [(Cost(), ())]
    for own in options:
        onward = []
        ways.sort(key=lambda way: way[0])
        for option in own:
            shaft, first = option.run.stages.start, option.gears[0]
            totals: list[tuple[Cost, tuple[Option, ...]]] = []
            for cost, way in ways:
                rooms = between(way[-1].gears[-1], first, shaft, diameters) if way else ()
                totals.append((cost + _room_cost(rooms), way))
                if totals[-1][0] == cost:
                    break
            cost, way = min(totals, key=lambda total: total[0])
            onward.append((cost + _own_cost(option, diameters), (*way, option)))
        ways = onward
    return min(ways, key=lambda way: way[0])


def _sizing(train: Train, request: BoxRequest, duty: Duty | None) -> Sizing:
    return Sizing(
        train,
        duty,
        request.strength,
        request.face_widths,
        request.pressure_angle,
        request.backlash,
        request.bounds,
        request.helix_angles or (0.0,) * len(train.stages),
        request.modules,
    )


@lru_cache(maxsize=32)
def _options(sizing: Sizing) -> tuple[list[Option], ...]:
    """Kept, since one train is built again and again with other shafts and mountings."""
    return tuple(
        run_options(sizing, run, _modules(sizing, run)) for run in train_runs(sizing.train)
    )


def _modules(sizing: Sizing, run: Run) -> Sequence[float]:
    """What a run may have; for a fixed center distance, the best suited first."""
    stages = [sizing.train.stages[stage] for stage in run.stages]
    given = sorted({float(stage.module) for stage in stages if stage.module})
    if len(given) > 1:
        raise InputError(f"{run.name} share gears, so they need one module, not {given}")
    if given:
        return given
    standard = sizing.modules
    for stage in stages:
        if stage.center_distance:
            ideal = 2 * stage.center_distance / max(map(sum, stage.pairs))
            ideal /= transverse_module(sizing.helix_angle(run))
            misfits = sorted((max(m / ideal, ideal / m), m) for m in standard)
            return [m for misfit, m in misfits if misfit <= max(MODULE_REACH, misfits[0][0])]
    return standard


def _own_cost(option: Option, diameters: Sequence[float]) -> Cost:
    run, stages = option.run, option.gears
    rooms: list[Room] = []
    for shaft, stage in zip(run.stages, stages, strict=True):
        for side in (0, 1):
            rooms += rims(stage, side, shaft + side, diameters[shaft + side])
    for shaft, (first, second) in enumerate(pairwise(stages), run.stages.start + 1):
        rooms += between(first, second, shaft, diameters)
    gears = {n: g for stage in stages for side in (0, 1) for n, g in stage.on_side(side).items()}
    return _room_cost(rooms) + Cost(0, option.faults, pitch_cylinder_mass(gears.values()))


def _room_cost(rooms: Iterable[Room]) -> Cost:
    short = [room for room in rooms if room.limit.margin < 0 and not room.limit.met]
    return Cost(sum(room.refusal is not None for room in short), len(short))
