"""The gears of a run of stages at one module, with their face widths."""

import math
from dataclasses import astuple, dataclass, fields, replace

from gearengine.errors import InfeasibleError, InputError
from gearengine.gearbox.box.duty import Duty
from gearengine.gearbox.box.planes import PairIndex, Plane, Run, gear_names
from gearengine.gearbox.box.request import BoxRequest
from gearengine.gearbox.box.shifts import Chain, ToothForm, fit_chains
from gearengine.gearbox.train import Stage, Train
from gearengine.geometry.gear import Gear
from gearengine.geometry.pair import Pair
from gearengine.limits import ROUND_OFF, Limit
from gearengine.pair.limits import PairBounds, pair_limits

NARROWEST, WIDEST = 6.0, 14.0
"""Face width in modules. Narrower gears tilt; wider ones carry their load unevenly."""

UNLOADED_WIDTH = 8.0
"""Face width in modules where no load is given."""


@dataclass(frozen=True)
class StageGears:
    """A stage's finished pairs and their gears' names, driver first. Lengths in mm.

    `strength` has, for each pair, the limits that its load sets.
    """

    module: float
    center_distance: float
    pairs: tuple[Pair, ...]
    names: tuple[tuple[str, str], ...]
    strength: tuple[tuple[Limit, ...], ...]

    def on_side(self, side: int) -> dict[str, Gear]:
        """The drivers (0) or the driven gears (1), by name."""
        return {n[side]: pair.gears[side] for n, pair in zip(self.names, self.pairs, strict=True)}


def size_run(
    train: Train, run: Run, module: float, request: BoxRequest, duty: Duty | None
) -> tuple[StageGears, ...]:
    """Raises `InfeasibleError` if no sound profile shift brings a pair to its center distance."""
    stages = [train.stages[stage] for stage in run.stages]
    fitted = fit_chains(
        tuple(_chain(train, plane, run) for plane in run.planes),
        tuple(stage.center_distance and stage.center_distance / module for stage in stages),
        ToothForm(
            request.pressure_angle, request.backlash and request.backlash / module, request.bounds
        ),
    )
    pairs: dict[PairIndex, Pair] = {}
    for plane, units in zip(run.planes, fitted, strict=True):
        for index, unit in zip(plane, units, strict=True):
            _require_closed(train, index, unit, module, request.bounds)
        trial = [_scaled(unit, module, UNLOADED_WIDTH * module) for unit in units]
        width = _face_width(plane, trial, request, duty)
        for index, unit in zip(plane, units, strict=True):
            pair, given = _scaled(unit, module, width), train.stages[index[0]].center_distance
            pairs[index] = replace(pair, center_distance=given) if given else pair
    sized = []
    for number, stage in zip(run.stages, stages, strict=True):
        indices = [(number, pair) for pair in range(len(stage.pairs))]
        sized.append(
            StageGears(
                module,
                float(pairs[number, 0].center_distance),
                tuple(pairs[index] for index in indices),
                tuple(gear_names(train, index) for index in indices),
                tuple(_strength(train, index, pairs[index], request, duty) for index in indices),
            )
        )
    return tuple(sized)


def _chain(train: Train, plane: Plane, run: Run) -> Chain:
    pairs = [train.stages[stage].pairs[pair] for stage, pair in plane]
    return Chain(plane[0][0] - run.stages.start, (pairs[0][0], *(driven for _, driven in pairs)))


def _scaled(unit: Pair, module: float, width: float) -> Pair:
    """A pair of module 1 at its real size, in plain numbers."""
    gears = []
    for gear in unit.gears:
        values = {field.name: float(getattr(gear, field.name)) for field in fields(gear)}
        values["thickness_allowance"] *= module
        gears.append(Gear(**values | {"teeth": gear.teeth, "module": module, "face_width": width}))
    return Pair(gears[0], gears[1], round(float(unit.center_distance) * module, 12))


def _given_width(request: BoxRequest, stage: int) -> float | None:
    return request.face_widths[stage] if request.face_widths else None


def _face_width(plane: Plane, pairs: list[Pair], request: BoxRequest, duty: Duty | None) -> float:
    """One width for all gears of a plane, rounded up to whole millimeters unless it is given."""
    given = {width for stage, _ in plane if (width := _given_width(request, stage))}
    if len(given) > 1:
        raise InputError(
            f"stages {plane[0][0] + 1} to {plane[-1][0] + 1} share a gear, so they need one "
            f"face_width, not {sorted(given)}"
        )
    if given:
        return float(given.pop())
    module = float(pairs[0].pinion.module)
    width = UNLOADED_WIDTH * module
    if duty:
        needed = (
            request.strength.least_width(pair, duty.pairs[stage][index])
            for (stage, index), pair in zip(plane, pairs, strict=True)
        )
        width = max(NARROWEST * module, *needed)
    return float(math.ceil(width - ROUND_OFF))


def _strength(
    train: Train, index: PairIndex, pair: Pair, request: BoxRequest, duty: Duty | None
) -> tuple[Limit, ...]:
    if duty is None:
        return ()
    stage, number = index
    subject = "/".join(gear_names(train, index))
    limits = request.strength.limits(pair, duty.pairs[stage][number], subject)
    if _given_width(request, stage) and train.stages[stage].module:
        return limits
    proportion = pair.face_width / pair.pinion.module
    return (*limits, Limit("face width", subject, proportion, WIDEST, "modules", upper=True))


def _require_closed(
    train: Train, index: PairIndex, unit: Pair, module: float, bounds: PairBounds
) -> None:
    """A shift that only serves to reach a center distance must leave sound teeth.

    Bounds that the user has tightened do not count here: they draw a warning, as on any pair.
    """
    stage = train.stages[index[0]]
    shift_sum = float(unit.pinion.shift + unit.wheel.shift)
    forced = stage.center_distance or len({sum(teeth) for teeth in stage.pairs}) > 1
    if not forced or abs(shift_sum) < ROUND_OFF:
        return
    if math.isnan(shift_sum):
        fault = "their base circles overlap"
    else:
        lenient = PairBounds(*map(min, astuple(bounds), astuple(PairBounds())))
        limits = pair_limits(unit, lenient, gear_names(train, index))
        if all(limit.met for limit in limits):
            return
        worst = min(limits, key=lambda limit: float(limit.margin))
        fault = f"the shifts must add up to {shift_sum:.3g} ({worst.describe()})"
    driver, driven = stage.pairs[index[1]]
    raise InfeasibleError(
        f"stage {index[0] + 1}: no sound profile shift brings {driver}/{driven} to a center "
        f"distance of {unit.center_distance * module:.6g} mm at module {module:g}: {fault}; "
        f"{_remedy(stage, module)}"
    )


def _remedy(stage: Stage, module: float) -> str:
    sums = sorted({sum(teeth) for teeth in stage.pairs})
    if stage.center_distance:
        return f"that distance suits a tooth sum of {2 * stage.center_distance / module:.4g}"
    return f"bring the stage's tooth sums, {sums[0]} to {sums[-1]}, closer together"
