"""How far a box's natural frequencies are from what excites them. Margins are in percent."""

from dataclasses import dataclass, replace

import numpy as np

from gearengine.dynamics.drivetrain import Vibration, vibrations
from gearengine.dynamics.lumping import LumpedModel, lump
from gearengine.synthesis.gearbox.box.model import Box


@dataclass(frozen=True)
class PathTorsion:
    """The modes in one power path, and the frequencies of its shafts and meshes in Hz."""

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
    """A box's lumped model, and its vibration in each power path."""

    lumped: LumpedModel
    paths: tuple[PathTorsion, ...]

    @property
    def shaft_margin(self) -> float:
        """The least of any path."""
        return min(path.shaft_margin for path in self.paths)


def analyze_torsion(box: Box) -> Torsion:
    """The torsion of a box, with the motor's inertia referred to the input shaft."""
    boundary, speed = box.request.boundary, box.train.input_speed
    (motor, spindle), belt = boundary.inertias, speed / (box.request.motor_speed or speed)
    lumped = lump(box.machine, replace(boundary, inertias=(motor / belt**2, spindle)))
    paths = []
    for path, vibration in zip(box.paths, vibrations(lumped.trains), strict=True):
        turning = tuple(rpm / 60 for rpm in path.shaft_speeds)
        drivers = (box.train.stages[stage].pairs[pair][0] for stage, pair in enumerate(path.pairs))
        meshing = tuple(turning[stage] * teeth for stage, teeth in enumerate(drivers))
        paths.append(PathTorsion(vibration, turning, meshing))
    return Torsion(lumped, tuple(paths))
