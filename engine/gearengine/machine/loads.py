"""Speeds and torques in a machine, from one linear solve. No power is lost.

Each engaged mesh ties the speeds of the members together (Willis's equation). The tooth loads are
the forces of those ties; meshes that work side by side, as planets do, share the load equally.
The solve is in fractions, so a ratio of tooth counts is exact.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from gearengine.arrays import Array
from gearengine.machine.frame import Vector
from gearengine.machine.model import Joint, Machine


@dataclass(frozen=True)
class Load:
    """The torque and speed of a driving gear or of the input, in N·m and rpm."""

    torque: Array
    speed: Array

    @classmethod
    def of_power(cls, power: float, speed: float) -> "Load":
        """The load of so many kW."""
        return cls(30_000 * power / (np.pi * speed), speed)

    @property
    def power(self) -> Array:
        """The power in kW."""
        return self.torque * self.speed * np.pi / 30_000


TURNING_FREELY = Load(0.0, 1.0)
"""The input of a machine for which no load is given."""


@dataclass(frozen=True)
class LoadCase:
    """One shift position under one load at the input.

    `speeds` has each member's in its joint: rpm on its parent, or mm/min if it slides. `spins` has
    its rpm about its own axis as the housing sees it. `meshes` has the load on the driver of each
    engaged mesh, by index, with the speed at which its teeth pass their mates.
    """

    load: Load
    speeds: tuple[float, ...]
    spins: tuple[float, ...]
    meshes: Mapping[int, Load]
    output_torque: float


@dataclass(frozen=True)
class MeshForce:
    """The `force` in N on the driven gear of a mesh, at a `point`; both in the housing's frame."""

    point: Vector
    force: Vector


Tie = Sequence[Fraction | int]
"""A factor for each member. Times the members' speeds, they add up to 0."""


def load_cases(machine: Machine, loads: Sequence[Load | None]) -> tuple[LoadCase, ...]:
    """The case of each shift position, given the load at the input in each."""
    return tuple(
        _load_case(machine, position.engaged, load or TURNING_FREELY)
        for position, load in zip(machine.positions, loads, strict=True)
    )


def speed_ratios(ties: Sequence[Tie], count: int, driver: int) -> list[Fraction]:
    """The speed of each of `count` members over the driver's; 0 for one that nothing drives."""
    pulls = [-sum(tie[member] * tie[driver] for tie in ties) for member in range(count)]
    ratios = _solve(ties, pulls, driver)
    ratios[driver] = Fraction(1)
    return ratios


def _load_case(machine: Machine, engaged: Sequence[int], load: Load) -> LoadCase:
    members = range(len(machine.members))
    torque, speed = Fraction(float(load.torque)), Fraction(float(load.speed))
    ties, drivers = [], {}
    for index in engaged:
        names = machine.meshes[index].gears
        rates = [Fraction(machine.teeth[name].tooth_rate) for name in names]
        for first in machine.placements_of(names[0]):
            for second in machine.placements_of(names[1]):
                turns, mate = _relative_motions(machine, first.member, second.member)
                ties.append([rates[0] * a + rates[1] * b for a, b in zip(turns, mate, strict=True)])
                drivers[index] = rates[0], turns, ties[-1]
    speeds = [speed * ratio for ratio in speed_ratios(ties, len(members), machine.input)]
    # The least tooth loads that balance every member but the output are these, times their ties.
    balance = _solve(ties, [torque * (m == machine.input) for m in members], machine.output)
    output = speeds[machine.output]
    return LoadCase(
        load,
        tuple(map(float, speeds)),
        tuple(_dot(_spin(machine, member, member), speeds) for member in members),
        {
            index: Load(abs(_dot([rate * f for f in tie], balance)), abs(_dot(turns, speeds)))
            for index, (rate, turns, tie) in drivers.items()
        },
        float(abs(torque * speed / output)) if output else 0.0,
    )


def _relative_motions(machine: Machine, *mates: int) -> list[list[Fraction]]:
    """Factors for each mate's speed, as seen from the member that holds both their axes."""
    parents = [machine.members[mate].parent for mate in mates]
    carrier = next((parent for parent in parents if parent is not None), None)
    motions = []
    for mate in mates:
        if machine.members[mate].joint is Joint.SLIDING:
            motions.append([Fraction(member == mate) for member in range(len(machine.members))])
        else:
            own, shared = _spin(machine, mate, mate), _spin(machine, carrier, mate)
            motions.append([a - b for a, b in zip(own, shared, strict=True)])
    return motions


def _spin(machine: Machine, member: int | None, about: int) -> list[Fraction]:
    """Factors for a member's spin about the axis of another, as the housing sees it."""
    factors, axis = [Fraction(0)] * len(machine.members), machine.frame(about).z_axis
    while member is not None:
        if machine.members[member].joint is Joint.TURNING:
            factors[member] = Fraction(round(np.dot(machine.frame(member).z_axis, axis), 12))
        member = machine.members[member].parent
    return factors


def _dot(factors: Tie, values: Sequence[Fraction]) -> float:
    return float(sum(f * value for f, value in zip(factors, values, strict=True) if f))


def _solve(ties: Sequence[Tie], sources: Tie, held: int) -> list[Fraction]:
    """The x that solves TᵀT x = sources, where T has the ties as rows; 0 for the member `held`."""
    free = [m for m in range(len(sources)) if m != held and any(tie[m] for tie in ties)]
    rows = [
        [*(sum(tie[m] * tie[n] for tie in ties if tie[m]) for n in free), sources[m]] for m in free
    ]
    for column, pivot in enumerate(rows):
        for row in rows:
            if row is not pivot and row[column]:
                share = Fraction(row[column], pivot[column])
                row[:] = [own - share * p if p else own for own, p in zip(row, pivot, strict=True)]
    solved = {m: Fraction(rows[n][-1], rows[n][n]) for n, m in enumerate(free)}
    return [solved.get(member, Fraction(0)) for member in range(len(sources))]
