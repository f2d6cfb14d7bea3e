"""Tooth forces, and the loads that they put on a shaft. Forces in N, torques in N·m."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearengine.elements.shafts.beam import Floats, Vectors
from gearengine.gears.cylindrical.pair import Pair

SENSES = (1, -1)
"""The input turns counter-clockwise, then clockwise."""


class ToothForce(NamedTuple):
    """On one gear: `across` the shaft as x + iy, and `thrust` along +Z at `offset` mm from it."""

    across: complex
    thrust: float
    offset: complex

    def times(self, factor: float) -> "ToothForce":
        return ToothForce(factor * self.across, factor * self.thrust, self.offset)


class Station(NamedTuple):
    """The middle of a gear in mesh, and its module."""

    gear: str
    z: float
    module: float


class ShaftLoad(NamedTuple):
    """One speed in one sense of rotation. `twisted` spans the hubs that pass the torque on."""

    speed: float
    torque: float
    twisted: tuple[float, float]
    forces: tuple[tuple[Station, ToothForce], ...]


@dataclass(frozen=True)
class Loads:
    """A shaft's load cases as arrays. `forces`, `couples` and `engaged` are (cases, stations).

    `thrusts` are what the locating bearing takes. Where two gears push against each other, the
    shaft and what holds them take more: `inner_thrusts`.
    """

    stations: tuple[Station, ...]
    forces: Vectors
    couples: Vectors
    engaged: Floats
    thrusts: Floats
    inner_thrusts: Floats
    speeds: Floats
    torques: Floats
    twisted: Floats


def tooth_forces(
    pair: Pair, torque: float, sense: int, toward: complex
) -> tuple[ToothForce, ToothForce]:
    """On the driver, which has `torque` and turns counter-clockwise if `sense` is 1, and its mate.

    `toward` is the unit vector from the driver's axis to the mate's. Friction is left out.
    """
    first, second = (float(diameter) / 2 for diameter in pair.working_diameters)
    across = 1000 * torque / first * toward * complex(math.tan(pair.alpha_wt), sense)
    lead = 0.0 if pair.pinion.herringbone else math.tan(pair.pinion.beta)
    thrust = sense * 2000 * torque / float(pair.pinion.reference_diameter) * lead
    return (
        ToothForce(-across, thrust, first * toward),
        ToothForce(across, -thrust, -second * toward),
    )


def gather(cases: Sequence[ShaftLoad]) -> Loads:
    """`cases` lists every speed in the first of `SENSES`, and then in the second."""
    stations = tuple(dict.fromkeys(station for case in cases for station, _ in case.forces))
    shape = (len(cases), len(stations))
    forces, couples, engaged = np.zeros(shape, complex), np.zeros(shape, complex), np.zeros(shape)
    for row, case in enumerate(cases):
        for station, force in case.forces:
            at = row, stations.index(station)
            forces[at] += force.across
            couples[at] += force.thrust * force.offset
            engaged[at] = 1.0
    thrusts = [[force.thrust for _, force in case.forces] for case in cases]
    return Loads(
        stations,
        forces,
        couples,
        engaged,
        thrusts=np.array([abs(sum(own)) for own in thrusts]),
        inner_thrusts=np.array([max(map(abs, (sum(own), *own))) for own in thrusts]),
        speeds=np.array([case.speed for case in cases]),
        torques=np.array([case.torque for case in cases]),
        twisted=np.array([case.twisted for case in cases]),
    )
