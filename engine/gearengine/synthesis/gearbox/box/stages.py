"""The gears of a run of stages at each module, with their face widths."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, pair_limits
from gearengine.gears.cylindrical.pair import Pair
from gearengine.synthesis.gearbox.box.batches import modes_of_each
from gearengine.synthesis.gearbox.box.duty import Duty
from gearengine.synthesis.gearbox.box.planes import PairIndex, Plane, Run, gear_names
from gearengine.synthesis.gearbox.box.shifts import Chain, ToothForm, fit_chains
from gearengine.synthesis.gearbox.box.strength import StrengthModel
from gearengine.synthesis.gearbox.box.widths import Face, Width, least_widths, oversize
from gearengine.synthesis.gearbox.helices import transverse_module
from gearengine.synthesis.gearbox.train import Stage, Train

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


@dataclass(frozen=True)
class Sizing:
    """All that the gears' sizes depend on. Lengths in mm; each tuple has one entry a stage."""

    train: Train
    duty: Duty | None
    model: StrengthModel
    face_widths: tuple[float | None, ...] | None
    pressure_angle: float
    backlash: float | None
    bounds: PairBounds
    helix_angles: tuple[float, ...]
    modules: tuple[float, ...]

    def helix_angle(self, run: Run) -> float:
        """Its driver's. A helical run is one stage of one pair."""
        return self.helix_angles[run.stages.start]


@dataclass(frozen=True, eq=False)
class Option:
    """A run at one module, with a face and a width for each of its planes."""

    sizing: Sizing
    run: Run
    faces: tuple[Face, ...]
    widths: tuple[Width, ...]

    @property
    def module(self) -> float:
        return self.faces[0].module

    @cached_property
    def faults(self) -> int:
        """One for each plane that is out of proportion, and two for each that is too weak."""
        return sum(
            2 if width.usage > 1 else not width.sound or _too_wide(self.sizing, plane, face, width)
            for plane, face, width in zip(self.run.planes, self.faces, self.widths, strict=True)
        )

    @cached_property
    def gears(self) -> tuple[StageGears, ...]:
        """The run's stages, as yet without their `strength`."""
        train = self.sizing.train
        pairs: dict[PairIndex, Pair] = {}
        for plane, face, width in zip(self.run.planes, self.faces, self.widths, strict=True):
            for index, unit in zip(plane, face.units, strict=True):
                pair = _scaled(unit, self.module, width.width)
                given = train.stages[index[0]].center_distance
                pairs[index] = replace(pair, center_distance=given) if given else pair
        stages = []
        for number in self.run.stages:
            indices = [(number, pair) for pair in range(len(train.stages[number].pairs))]
            stages.append(
                StageGears(
                    self.module,
                    float(pairs[number, 0].center_distance),
                    tuple(pairs[index] for index in indices),
                    tuple(gear_names(train, index) for index in indices),
                    ((),) * len(indices),
                )
            )
        return tuple(stages)

    @cached_property
    def rated_gears(self) -> tuple[StageGears, ...]:
        return tuple(
            replace(stage, strength=_strength(self.sizing, number, stage))
            for number, stage in zip(self.run.stages, self.gears, strict=True)
        )


def run_options(sizing: Sizing, run: Run, modules: Sequence[float]) -> list[Option]:
    """The run at each module that can serve; those too weak are left out if any is not.

    Raises `InfeasibleError` if no sound profile shift brings a pair to its center distance.
    """
    fitted, errors = [], []
    for module in modules:
        try:
            fitted.append(_faces(sizing, run, module))
        except InfeasibleError as error:
            errors.append(error)
    if not fitted:
        raise errors[0]
    faces = [face for own in fitted for face in own]
    widths = iter(least_widths(sizing.model, faces) if sizing.duty else map(_unloaded, faces))
    options = [Option(sizing, run, own, tuple(next(widths) for _ in own)) for own in fitted]
    if strong := [option for option in options if all(width.sound for width in option.widths)]:
        return strong
    last = min(options, key=lambda option: max(width.usage for width in option.widths))
    wider = (oversize(sizing.model, *both) for both in zip(last.faces, last.widths, strict=True))
    return [replace(last, widths=tuple(wider))]


def _faces(sizing: Sizing, run: Run, module: float) -> tuple[Face, ...]:
    train, duty = sizing.train, sizing.duty
    stages = [train.stages[stage] for stage in run.stages]
    fitted = fit_chains(
        tuple(_chain(train, plane, run) for plane in run.planes),
        tuple(stage.center_distance and stage.center_distance / module for stage in stages),
        ToothForm(
            sizing.pressure_angle,
            sizing.backlash and sizing.backlash / module,
            sizing.bounds,
            sizing.helix_angle(run),
        ),
    )
    faces = []
    for plane, units in zip(run.planes, fitted, strict=True):
        for index, unit in zip(plane, units, strict=True):
            _require_closed(train, index, unit, module, sizing.bounds)
        cases = tuple(duty.cases[stage][pair] if duty else () for stage, pair in plane)
        faces.append(Face(units, cases, module, _given_width(sizing, plane)))
    return tuple(faces)


def _unloaded(face: Face) -> Width:
    return Width(face.given or float(math.ceil(UNLOADED_WIDTH * face.module - ROUND_OFF)), 0, True)


def _chain(train: Train, plane: Plane, run: Run) -> Chain:
    pairs = [train.stages[stage].pairs[pair] for stage, pair in plane]
    return Chain(plane[0][0] - run.stages.start, (pairs[0][0], *(driven for _, driven in pairs)))


def _scaled(unit: Pair, module: float, width: float) -> Pair:
    """A pair of module 1 at its real size, in plain numbers."""
    gears = []
    for gear in unit.gears:
        values: dict[str, Any] = {
            f.name: np.asarray(getattr(gear, f.name)).item() for f in fields(gear)
        }
        values["thickness_allowance"] *= module
        values |= {"module": module, "face_width": width}
        gears.append(Gear(**values))
    return Pair(gears[0], gears[1], round(float(unit.center_distance) * module, 12))


def _given_width(sizing: Sizing, plane: Plane) -> float | None:
    widths = sizing.face_widths
    given = {float(width) for stage, _ in plane if widths and (width := widths[stage])}
    if len(given) > 1:
        raise InputError(
            f"stages {plane[0][0] + 1} to {plane[-1][0] + 1} share a gear, so they need one "
            f"face_width, not {sorted(given)}"
        )
    return given.pop() if given else None


def _is_stated(sizing: Sizing, stage: int) -> bool:
    """Where the user gives both width and module, their proportion is not judged."""
    widths = sizing.face_widths
    return bool(widths and widths[stage] and sizing.train.stages[stage].module)


def _too_wide(sizing: Sizing, plane: Plane, face: Face, width: Width) -> bool:
    wide = width.width > sizing.model.proportions[1] * face.module + ROUND_OFF
    return wide and not _is_stated(sizing, plane[0][0])


def _strength(sizing: Sizing, number: int, stage: StageGears) -> tuple[tuple[Limit, ...], ...]:
    """Each pair's limits, every one at the load that comes nearest to it."""
    if sizing.duty is None:
        return stage.strength
    model, cases = sizing.model, sizing.duty.cases[number]
    pairs = [pair for pair, loads in zip(stage.pairs, cases, strict=True) for _ in loads]
    rated = iter(modes_of_each(model, pairs, [load for loads in cases for load in loads]))
    limits = []
    for pair, names, loads in zip(stage.pairs, stage.names, cases, strict=True):
        by_mode = zip(*[next(rated) for _ in loads], strict=True)
        own = model.limits([max(modes, key=lambda m: float(m.usage)) for modes in by_mode], names)
        if not _is_stated(sizing, number):
            proportion, most = pair.face_width / stage.module, model.proportions[1]
            own += (Limit("face width", names, proportion, most, "modules", upper=True),)
        limits.append(own)
    return tuple(limits)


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
        f"{_remedy(stage, module * transverse_module(float(unit.pinion.helix_angle)))}"
    )


def _remedy(stage: Stage, transverse: float) -> str:
    sums = sorted({sum(teeth) for teeth in stage.pairs})
    if stage.center_distance:
        return f"that distance suits a tooth sum of {2 * stage.center_distance / transverse:.4g}"
    return f"bring the stage's tooth sums, {sums[0]} to {sums[-1]}, closer together"
