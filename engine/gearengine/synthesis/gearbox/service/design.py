"""A train and its service in, a box that meets it out."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

from gearengine.arrays import Two
from gearengine.dynamics.lumping import BoundaryConditions
from gearengine.errors import InfeasibleError
from gearengine.findings import Limit
from gearengine.synthesis.gearbox.box.design import Box, BoxRequest, design_box
from gearengine.synthesis.gearbox.box.duty import Duty, rated_duty
from gearengine.synthesis.gearbox.box.groups import train_groups
from gearengine.synthesis.gearbox.box.planes import PairIndex
from gearengine.synthesis.gearbox.box.strength import IsoModel, StrengthModel
from gearengine.synthesis.gearbox.service.endurance import (
    most_power_factor,
    reliabilities,
    require_reachable,
)
from gearengine.synthesis.gearbox.service.rims import thin_rims
from gearengine.synthesis.gearbox.torsion.diameters import rigidity
from gearengine.synthesis.gearbox.torsion.margins import Torsion, analyze_torsion
from gearengine.synthesis.gearbox.torsion.stiffening import Mountings, Stiffening, Trial
from gearengine.synthesis.gearbox.train import Train

TORSIONAL_MARGIN = "torsional margin"
RIM_ROUNDS = 4


@dataclass(frozen=True)
class Service:
    """`power` (kW) holds from the output's `base_speed` (rpm) up; None is no load.

    `margin` is in percent; None only analyzes torsion. The motor's inertia in `surroundings` is
    at `motor_speed`, where a belt makes that differ from a train's input speed.
    """

    power: float | None = None
    base_speed: float = 0.0
    strength: StrengthModel = field(default_factory=IsoModel)
    boundary: BoundaryConditions = field(default_factory=BoundaryConditions)
    margin: float | None = None
    motor_speed: float | None = None

    def model_for(self, meshes: int) -> StrengthModel:
        """Raises `InfeasibleError` if so many meshes cannot reach the reliability."""
        if self.strength.target is None:
            return self.strength
        target = replace(self.strength.target, meshes=meshes)
        require_reachable(self.strength, target)
        return replace(self.strength, target=target)

    def boundary_for(self, train: Train) -> BoundaryConditions:
        motor, spindle = self.boundary.inertias
        belt = train.input_speed / (self.motor_speed or train.input_speed)
        return replace(self.boundary, inertias=(motor / belt**2, spindle))


@dataclass(frozen=True)
class RatedGearbox:
    """`limits` has the box's, and those of its service. `reliabilities` has one for each speed.

    `mountings_tried` counts those that were built in search of the torsional margin, and
    `builds` all boxes that it took.
    """

    train: Train
    request: BoxRequest
    service: Service
    model: StrengthModel
    box: Box
    torsion: Torsion
    reliabilities: tuple[float, ...]
    limits: tuple[Limit, ...]
    mountings_tried: int
    builds: int

    @property
    def most_power(self) -> float:
        """kW that the gears carry, with the same base speed."""
        unit = rated_duty(self.train, 1.0, self.service.base_speed, thin_rims(self.box))
        return most_power_factor(self.box, unit, self.model)


def size_for_duty(
    train: Train, request: BoxRequest, service: Service, heaviest: float | None = None
) -> RatedGearbox:
    """Size a box, and stiffen it if it misses the torsional margin and can be made to keep it.

    Given `heaviest`, in kg, it is much faster: only the request's mounting, or the layout's own,
    is stiffened, and only while it stays lighter than that.
    """
    model, boundary = service.model_for(len(train.stages)), service.boundary_for(train)
    build = partial(_build, train, replace(request, strength=model), service)
    own: Mountings = request.mountings or (None,) * len(train_groups(train))
    box = build(own, None)
    trial, tried, builds = Trial(own, box, analyze_torsion(box, boundary)), 0, 1
    if service.margin is not None and trial.torsion.shaft_margin < service.margin:
        search = Stiffening(build, trial, boundary, service.margin)
        if heaviest is None:
            trial = min(search.finalists(train), key=_stiffness_then_mass, default=trial)
        else:
            trial = search.thickened(trial, heaviest) or trial
        tried, builds = search.tried, 1 + search.builds
    box, limits, reached = trial.box, list(trial.box.limits), []
    if model.target and box.duty:
        reached = reliabilities(box, box.duty, model, model.target.scatter)
        weakest = f"speed {reached.index(min(reached)) + 1}"
        limits.append(Limit("reliability", weakest, min(reached), model.target.reliability))
    if service.margin is not None:
        margins = [speed.shaft_margin for speed in trial.torsion.speeds]
        nearest = f"speed {margins.index(min(margins)) + 1}"
        limits.append(Limit(TORSIONAL_MARGIN, nearest, min(margins), service.margin, "%"))
    return RatedGearbox(
        train,
        request,
        service,
        model,
        box,
        trial.torsion,
        tuple(reached),
        tuple(limits),
        tried,
        builds,
    )


def resized_for(rated: RatedGearbox, request: BoxRequest, power: float) -> RatedGearbox | None:
    """The same teeth sized for another power; None if that breaks a limit that holds now."""
    try:
        other = size_for_duty(rated.train, request, replace(rated.service, power=power), math.inf)
    except InfeasibleError:
        return None
    excused = {(limit.name, limit.subject) for limit in rated.limits if not limit.met}
    sound = all(limit.met or (limit.name, limit.subject) in excused for limit in other.limits)
    return other if sound and other.most_power >= power * (1 - 1e-5) else None


def _stiffness_then_mass(trial: Trial) -> tuple[float, float]:
    return rigidity(trial.box.shaft_diameters), trial.box.mass


def _build(
    train: Train,
    request: BoxRequest,
    service: Service,
    mountings: Mountings,
    diameters: tuple[float, ...] | None,
) -> Box:
    """Gears are sized as solid, and again if the box leaves some of them a thin rim."""
    request = replace(request, mountings=mountings, least_diameters=diameters)
    hollows: dict[PairIndex, Two] = {}
    for _ in range(RIM_ROUNDS):
        duty: Duty | None = None
        if service.power is not None:
            duty = rated_duty(train, service.power, service.base_speed, hollows)
        box = design_box(train, replace(request, duty=duty))
        if duty is None or not isinstance(request.strength, IsoModel):
            break
        known = hollows.copy()
        for index, (first, second) in thin_rims(box).items():
            before = known.get(index, (0.0, 0.0))
            hollows[index] = max(first, before[0]), max(second, before[1])
        if hollows == known:
            break
    return box
