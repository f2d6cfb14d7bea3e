"""One of two gears on crossed axes, as its shaft sees it. Lengths in mm."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearengine.design import Design
from gearengine.elements.shafts.loads import LoadPoint, ShaftLoadCase, ToothForce
from gearengine.elements.shafts.room import cylinder
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.teeth import AxialLine, ShapedTeeth
from gearengine.machine.frame import Frame
from gearengine.machine.loads import MeshForce


@dataclass(frozen=True)
class GearOnShaft:
    """The driver (0) or the driven gear (1), in the frame of its member."""

    design: Design
    side: int
    forces: Sequence[MeshForce]

    @property
    def name(self) -> str:
        return self.design.meshes[0].gears[self.side]

    @cached_property
    def teeth(self) -> Gear | ShapedTeeth:
        machine = self.design.modelled
        return machine.gears.get(self.name) or machine.shaped[self.name]

    @property
    def module(self) -> float:
        return float(self.teeth.module)

    @property
    def frame(self) -> Frame:
        return self.design.modelled.frame(self.side)

    @property
    def bore(self) -> float:
        bore = self.design.modelled.seat(self.name)[0].bore
        return bore.diameter if bore else 0.0

    @cached_property
    def span(self) -> tuple[float, float]:
        machine = self.design.modelled
        start = machine.placements_of(self.name)[0].z + machine.seat(self.name)[1]
        return start, start + machine.toothed_length(self.name)

    @property
    def outline(self) -> AxialLine:
        if isinstance(self.teeth, Gear):
            return cylinder(*self.span, float(self.teeth.tip_diameter))
        return tuple((self.span[0] + z, radius) for z, radius in self.teeth.blank.outline)

    @cached_property
    def cases(self) -> list[ShaftLoadCase]:
        """Its load in each sense of rotation."""
        cases, speed = [], abs(self.design.load_cases[0].speeds[self.side])
        for one in self.forces:
            x, y, z = self.frame.locate(Frame(one.point))
            force = np.array(one.force) @ self.frame.matrix[:3, :3] * (1 if self.side else -1)
            tooth = ToothForce(complex(*force[:2]), float(force[2]), complex(x, y))
            torque = abs((tooth.offset.conjugate() * tooth.across).imag) / 1000
            point = LoadPoint(self.name, round(z, 6), self.module)
            cases.append(ShaftLoadCase(speed, torque, self.span, ((point, tooth),)))
        return cases

    @property
    def torque(self) -> float:
        return max((case.torque for case in self.cases), default=0.0)
