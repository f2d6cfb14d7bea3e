"""Size a box for a train. Its gears are rated as solid at first, then with their real rims."""

from gearengine.arrays import Two
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.model import Machine
from gearengine.machine.parts import Toothed
from gearengine.synthesis.gearbox.box.duty import train_duty
from gearengine.synthesis.gearbox.box.iteration import SizingIteration
from gearengine.synthesis.gearbox.box.model import Box
from gearengine.synthesis.gearbox.box.planes import PairIndex
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.strength import IsoModel
from gearengine.synthesis.gearbox.train import Train

SOLID_RIM = 1.25
"""Tooth depths. ISO 6336-3 rates a rim of more than 1.2 like a solid gear."""

RIM_ROUNDS = 4


def size_box(train: Train, request: BoxRequest) -> Box:
    """The train sized, laid out and assembled, with any limits that cannot be met left broken.

    Raises `InputError` if nothing sets its size or its teeth cannot exist, and `InfeasibleError`
    if parts collide or a pair cannot reach its center distance.
    """
    if request.power is None:
        return SizingIteration(train, request, None).box()
    inner_diameters: dict[PairIndex, Two] = {}
    for _ in range(RIM_ROUNDS):
        duty = train_duty(train, request.power, request.base_speed, inner_diameters)
        box, known = SizingIteration(train, request, duty).box(), inner_diameters.copy()
        for index, (first, second) in thin_rims(box).items():
            before = known.get(index, (0.0, 0.0))
            inner_diameters[index] = max(first, before[0]), max(second, before[1])
        if inner_diameters == known or not isinstance(request.strength, IsoModel):
            break
    return box


def inner_diameter(machine: Machine, gear: str) -> float:
    """The diameter of the web's recess or the bore under a gear, mm; 0 if it is cut on a shaft."""
    part = machine.seat(gear)[0]
    for section in part.sections:
        if isinstance(section, Toothed) and section.gear == gear and section.web:
            return section.web.outer_diameter
    if part.bore is None:
        return 0.0
    return part.bore.splines.major_diameter if part.bore.splines else part.bore.diameter


def thin_rims(box: Box) -> dict[PairIndex, Two]:
    """The inner diameters of each pair in which a rim weakens the roots; 0 for a full rim."""
    found: dict[PairIndex, Two] = {}
    for number, stage in enumerate(box.stages):
        for index, (pair, names) in enumerate(zip(stage.pairs, stage.names, strict=True)):
            first, second = (
                _weakening(gear, inner_diameter(box.machine, name))
                for gear, name in zip(pair.gears, names, strict=True)
            )
            if first or second:
                found[number, index] = first, second
    return found


def _weakening(gear: Gear, diameter: float) -> float:
    depth = gear.tip_diameter - gear.root_diameter
    return diameter if gear.root_diameter - diameter < SOLID_RIM * depth else 0.0
