"""Choose each stage's module: the lightest combination that is strong enough and has room."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from gearengine.errors import InfeasibleError, InputError
from gearengine.gearbox.box.duty import Duty
from gearengine.gearbox.box.mass import pitch_cylinder_mass
from gearengine.gearbox.box.planes import Run, train_runs
from gearengine.gearbox.box.request import BoxRequest
from gearengine.gearbox.box.room import Room, between, rims
from gearengine.gearbox.box.stages import StageGears, size_run
from gearengine.gearbox.train import Train
from gearengine.geometry.modules import standard_modules

MODULE_REACH = 1.25
"""No shift fits a module to a center distance that suits one this many times larger or smaller."""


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
    """The lightest gears among those that break the fewest limits.

    A stage limits only its neighbors, so it is enough to keep the best way to each module.
    """
    ways: list[tuple[Cost, tuple[StageGears, ...]]] = [(Cost(), ())]
    for run in train_runs(train):
        shaft, onward = run.stages.start, []
        for option in _options(train, run, request, duty):
            totals = [
                cost + _room_cost(between(way[-1], option[0], shaft, diameters) if way else ())
                for cost, way in ways
            ]
            best = totals.index(min(totals))
            cost = totals[best] + _own_cost(option, run, diameters)
            onward.append((cost, ways[best][1] + option))
        ways = onward
    return min(ways, key=lambda way: way[0])[1]


def unloaded_stages(train: Train, request: BoxRequest) -> tuple[StageGears, ...]:
    """With no load, each module is given, or is the standard one that best suits the distance."""
    runs = train_runs(train)
    for run in runs:
        if not any(train.stages[i].module or train.stages[i].center_distance for i in run.stages):
            raise InputError(
                f"nothing sets the size of {run.name}: give gearbox.module, or a [load] from "
                "which to find it"
            )
    return tuple(stage for run in runs for stage in _options(train, run, request, None)[0])


def _options(
    train: Train, run: Run, request: BoxRequest, duty: Duty | None
) -> list[tuple[StageGears, ...]]:
    options, errors = [], []
    for module in _modules(train, run):
        try:
            options.append(size_run(train, run, module, request, duty))
        except InfeasibleError as error:
            errors.append(error)
    if not options:
        raise errors[0]
    return options


def _modules(train: Train, run: Run) -> Sequence[float]:
    """What a run may have; for a fixed center distance, the best suited first."""
    stages = [train.stages[stage] for stage in run.stages]
    given = sorted({float(stage.module) for stage in stages if stage.module})
    if len(given) > 1:
        raise InputError(f"{run.name} share gears, so they need one module, not {given}")
    if given:
        return given
    standard = standard_modules(second_choice=True)
    for stage in stages:
        if stage.center_distance:
            ideal = 2 * stage.center_distance / max(map(sum, stage.pairs))
            misfits = sorted((max(m / ideal, ideal / m), m) for m in standard)
            return [m for misfit, m in misfits if misfit <= max(MODULE_REACH, misfits[0][0])]
    return standard


def _own_cost(option: tuple[StageGears, ...], run: Run, diameters: Sequence[float]) -> Cost:
    rooms: list[Room] = []
    for shaft, stage in zip(run.stages, option, strict=True):
        for side in (0, 1):
            rooms += rims(stage, side, shaft + side, diameters[shaft + side])
    for shaft, (first, second) in enumerate(pairwise(option), run.stages.start + 1):
        rooms += between(first, second, shaft, diameters)
    weak = sum(not limit.met for stage in option for own in stage.strength for limit in own)
    gears = {n: g for stage in option for side in (0, 1) for n, g in stage.on_side(side).items()}
    return _room_cost(rooms) + Cost(0, weak, pitch_cylinder_mass(gears.values()))


def _room_cost(rooms: Iterable[Room]) -> Cost:
    short = [room for room in rooms if room.limit.margin < 0 and not room.limit.met]
    return Cost(sum(room.refusal is not None for room in short), len(short))
