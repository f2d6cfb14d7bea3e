"""Where the rims of a finished box's gears end, which sizing cannot know beforehand."""

from gearengine.arrays import Two
from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.model import Machine
from gearengine.machine.parts import Toothed
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.planes import PairIndex

SOLID_RIM = 1.25
"""Tooth depths. ISO 6336-3 rates a rim of more than 1.2 like a solid gear."""


def hollow(machine: Machine, gear: str) -> float:
    """The diameter, mm, of the web's recess or the bore under a gear; 0 if it is cut on a shaft."""
    part = machine.seat(gear)[0]
    for section in part.sections:
        if isinstance(section, Toothed) and section.gear == gear and section.web:
            return section.web.outer_diameter
    if part.bore is None:
        return 0.0
    return part.bore.splines.major_diameter if part.bore.splines else part.bore.diameter


def thin_rims(box: Box) -> dict[PairIndex, Two]:
    """The hollows of the pairs in which one weakens the roots; 0 stands for one that does not."""
    found: dict[PairIndex, Two] = {}
    for number, stage in enumerate(box.stages):
        for index, (pair, names) in enumerate(zip(stage.pairs, stage.names, strict=True)):
            first, second = (
                _weakening(gear, hollow(box.machine, name))
                for gear, name in zip(pair.gears, names, strict=True)
            )
            if first or second:
                found[number, index] = first, second
    return found


def _weakening(gear: Gear, diameter: float) -> float:
    depth = gear.tip_diameter - gear.root_diameter
    return diameter if gear.root_diameter - diameter < SOLID_RIM * depth else 0.0
