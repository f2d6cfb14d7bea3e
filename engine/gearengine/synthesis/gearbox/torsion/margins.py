"""How far a box's natural frequencies are from what excites them. Margins are in percent."""

from dataclasses import dataclass

import numpy as np

from gearengine.dynamics.drivetrain import Vibration, vibrations
from gearengine.dynamics.lumping import BoundaryConditions, Lumped, lump
from gearengine.synthesis.gearbox.box.design import Box


@dataclass(frozen=True)
class SpeedTorsion:
    """One speed: its modes, and in Hz the turning of each shaft and the teeth of each mesh."""

    vibration: Vibration
    shaft_frequencies: tuple[float, ...]
    mesh_frequencies: tuple[float, ...]

    @property
    def shaft_margin(self) -> float:
        """By how much the first frequency exceeds the fastest shaft; negative if it does not."""
        return float(100 * (self.vibration.frequencies[0] / max(self.shaft_frequencies) - 1))

    @property
    def mesh_margin(self) -> float:
        """The least distance of any natural frequency from a mesh's, as a share of the latter."""
        ratios = np.divide.outer(self.vibration.frequencies, self.mesh_frequencies)
        return float(100 * np.abs(ratios - 1).min())


@dataclass(frozen=True)
class Torsion:
    """`speeds` matches the box's."""

    lumped: Lumped
    speeds: tuple[SpeedTorsion, ...]

    @property
    def shaft_margin(self) -> float:
        return min(speed.shaft_margin for speed in self.speeds)


def analyze_torsion(box: Box, boundary: BoundaryConditions) -> Torsion:
    lumped = lump(box.machine, boundary)
    speeds = []
    for speed, vibration in zip(box.speeds, vibrations(lumped.trains), strict=True):
        turning = tuple(rpm / 60 for rpm in speed.shaft_speeds)
        meshing = tuple(
            turning[stage] * float(box.stages[stage].pairs[pair].pinion.teeth)
            for stage, pair in enumerate(speed.pairs)
        )
        speeds.append(SpeedTorsion(vibration, turning, meshing))
    return Torsion(lumped, tuple(speeds))
