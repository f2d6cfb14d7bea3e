"""How far the shafts of a mesh slope against each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats
from gearengine.elements.shafts.loads import SENSES, line_of_action
from gearengine.elements.shafts.sizing import Shaft
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import FlankTilt, Tilt

ECONOMIC_SLOPE = 0.2
"""mrad, the usual bound under uncrowned teeth. Down to it, stiffer shafts save on the gears."""

TILT_ALLOWANCE = 1.1
"""Gears are sized for so many times the tilt of the round before, as wider ones lengthen shafts."""

STIFFER = 1.15
"""A shaft that tilts its gears too much is tried so many times as thick, with 0.57 of the slope."""

STIFFENINGS = 5
"""How often that is tried. By then the shaft is twice as thick."""


class MeshSlopes(NamedTuple):
    """The slopes in a mesh's plane of action, in mrad, positive if they open the gap toward +Z.

    `by_teeth` and `steady` have a row for each of the driver's `senses`, and `by_teeth` a column
    for each speed of the shafts. `free` comes from end loads that may act either way. `of_each` has
    a row for the driver's shaft and one for the driven gear's, with its own slope at each speed.
    """

    senses: tuple[int, ...]
    by_teeth: Floats
    steady: Floats
    free: float
    of_each: Floats

    def tilt(self, speed: int) -> Tilt:
        """The tilt at one speed, by its index."""
        by_teeth, steady = np.abs(self.by_teeth[:, speed]).max(), np.abs(self.steady).max()
        return Tilt(float(by_teeth), float(steady + self.free))

    def flank_tilts(self, speed: int, torque: float) -> tuple[FlankTilt, ...]:
        """Each tilt that a flank may have at one speed, at which the driver has this torque."""
        return tuple(
            FlankTilt(sense, float(by_teeth / torque), float(steady + free))
            for sense, by_teeth, steady in zip(
                self.senses, self.by_teeth[:, speed], self.steady, strict=True
            )
            for free in sorted({-self.free, self.free})
        )

    def softer(self, speeds: Sequence[bool]) -> int:
        """0 if the driver's shaft slopes the more at the speeds that are marked, or else 1."""
        return int(self.of_each[:, list(speeds)].max(axis=1).argmax())


def with_allowance(tilt: Tilt) -> Tilt:
    """The tilt to size gears for, if this one was found."""
    return Tilt(TILT_ALLOWANCE * tilt.by_teeth, TILT_ALLOWANCE * tilt.steady)


def mesh_slopes(
    pair: Pair, gears: Sequence[str], shafts: Sequence[Shaft], toward: complex, turning: int = 1
) -> MeshSlopes:
    """The slopes under the driver and the driven gear, by name, on their two loaded shafts.

    `toward` points from the driver's axis to the other, and `turning` is -1 if the driver turns
    against the input. Only the slope along the line of action opens a gap between the flanks.
    """
    lines = np.conj([[line_of_action(pair, turning * sense, toward)] for sense in SENSES])
    by_teeth, steady, free = [], [], []
    for gear, shaft in zip(gears, shafts, strict=True):
        assert shaft.rating
        motion = shaft.rating.response.gears
        point = motion.gears.index(gear)
        by_teeth.append((lines * motion.by_teeth[:, point].reshape(len(SENSES), -1)).real)
        steady.append((lines * motion.steady[point]).real)
        free.append(motion.free[point])
    return MeshSlopes(
        tuple(turning * sense for sense in SENSES),
        by_teeth[1] - by_teeth[0],
        (steady[1] - steady[0]).ravel(),
        float(sum(free)),
        (np.abs(by_teeth) + np.abs(steady)).max(axis=1) + np.array(free)[:, None],
    )
