"""Undamped torsional vibration of any geared tree of inertias and springs.

Inertias are in kg·m², stiffnesses in N·m/rad, and frequencies in Hz.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearengine.arrays import Floats


class Link(NamedTuple):
    """A spring or a rigid joint between two nodes. The second turns `ratio` times as fast.

    `ratio` is 1 for a length of shaft. `stiffness` is that at the first node; None is rigid.
    """

    first: int
    second: int
    stiffness: float | None
    ratio: float = 1.0


@dataclass(frozen=True)
class Drivetrain:
    """Nodes, all joined by links with no loop. `held` nodes cannot turn."""

    inertias: Sequence[float]
    links: Sequence[Link]
    held: Sequence[int] = ()


@dataclass(frozen=True)
class EquivalentShaft:
    """A drivetrain as one shaft that turns with node 0: all is weighted by its speed squared.

    Rigidly linked nodes are one coordinate, and held ones are none. `spread` (nodes, coordinates)
    gives the nodes' angles; `twists` (springs, coordinates) gives the twist in each link that is
    not rigid, and `springs` their stiffnesses. `weights` are the nodes' squared speeds.
    """

    spread: Floats
    twists: Floats
    springs: Floats
    inertias: Floats
    weights: Floats
    free: bool

    @property
    def stiffness(self) -> Floats:
        """The stiffness matrix, (coordinates, coordinates)."""
        return (self.twists.T * self.springs) @ self.twists


@dataclass(frozen=True)
class Vibration:
    """The elastic modes, lowest first; turning as a whole, at 0 Hz, is left out.

    `shapes` (modes, nodes) has angles referred to node 0, scaled so that the largest is +1.
    """

    frequencies: Floats
    shapes: Floats
    dunkerley: float


def equivalent_shaft(train: Drivetrain) -> EquivalentShaft:
    """The drivetrain referred to the speed of node 0."""
    count = len(train.inertias)
    speeds, groups = _speeds_and_groups(train)
    weights = np.square(speeds)
    moving = sorted(set(groups) - {groups[node] for node in train.held})
    spread = np.equal.outer(groups, moving).astype(float).reshape(count, -1)
    elastic = [link for link in train.links if link.stiffness is not None]
    firsts, seconds = [link.first for link in elastic], [link.second for link in elastic]
    return EquivalentShaft(
        spread=spread,
        twists=spread[firsts] - spread[seconds],
        springs=np.array([link.stiffness for link in elastic]) * weights[firsts],
        inertias=(weights * train.inertias) @ spread,
        weights=weights,
        free=not train.held,
    )


def vibrations(trains: Sequence[Drivetrain]) -> list[Vibration]:
    """The modes of each drivetrain. All must have equal counts of nodes, links and coordinates."""
    systems = [equivalent_shaft(train) for train in trains]
    skipped = int(systems[0].free)
    stiffness = np.array([system.stiffness for system in systems])
    inertias = np.array([system.inertias for system in systems])
    scale = inertias[:, :, None] ** -0.5
    squares, vectors = np.linalg.eigh(scale * stiffness * scale.swapaxes(1, 2))
    frequencies = np.sqrt(np.abs(squares[:, skipped:])) / (2 * np.pi)
    spread = np.array([system.spread for system in systems])
    shapes = (spread @ (scale * vectors[:, :, skipped:])).swapaxes(1, 2)
    # Rounding keeps the sign of a symmetric mode from hanging on noise.
    peaks = np.abs(shapes).round(9).argmax(axis=2, keepdims=True)
    shapes = shapes / np.take_along_axis(shapes, peaks, axis=2) + 0.0
    # With one mode the bound is exact, and round-off could put it above.
    bounds = np.minimum(_dunkerley(stiffness, inertias, systems[0].free), frequencies[:, 0])
    return list(map(Vibration, frequencies, shapes, bounds.tolist()))


def first_frequencies(system: EquivalentShaft, springs: Floats, inertias: Floats) -> Floats:
    """The lowest natural frequency of many variants, each a row of `springs` and of `inertias`."""
    twists = system.twists * inertias[:, None, :] ** -0.5
    squares = np.linalg.eigvalsh(twists.swapaxes(1, 2) @ (springs[:, :, None] * twists))
    return np.asarray(np.sqrt(np.abs(squares[:, int(system.free)])) / (2 * np.pi))


def _dunkerley(stiffness: Floats, inertias: Floats, free: bool) -> Floats:
    """Dunkerley's lower bound on the first frequency, from each inertia times its flexibility.

    A free train is held at one coordinate for this, and what that adds to the sum is taken off.
    """
    rest = slice(int(free), None)
    flexibility, own = np.linalg.inv(stiffness[:, rest, rest]), inertias[:, rest]
    total = np.einsum("tii,ti->t", flexibility, own)
    if free:
        total -= np.einsum("ti,tij,tj->t", own, flexibility, own) / inertias.sum(axis=1)
    return np.asarray(total**-0.5 / (2 * np.pi))


def _speeds_and_groups(train: Drivetrain) -> tuple[list[float], list[int]]:
    """Each node's speed over that of node 0, and the node to which it is rigidly tied."""
    count = len(train.inertias)
    onward: list[list[tuple[int, float, bool]]] = [[] for _ in range(count)]
    for first, second, stiffness, ratio in train.links:
        onward[first].append((second, ratio, stiffness is None))
        onward[second].append((first, 1 / ratio, stiffness is None))
    speeds, groups, reached = [1.0] + [0.0] * (count - 1), list(range(count)), [0]
    for node in reached:
        for other, ratio, rigid in onward[node]:
            if not speeds[other]:
                speeds[other] = speeds[node] * ratio
                groups[other] = groups[node] if rigid else other
                reached.append(other)
    return speeds, groups
