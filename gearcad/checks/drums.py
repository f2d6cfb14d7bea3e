"""The cylinders that parts sweep as they turn, and the gaps between them."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from gearcad.checks.body import Body
from gearcad.checks.record import Point
from gearengine.arrays import Floats
from gearengine.assembly.model import Assembly, Position
from gearengine.assembly.parts import Part, Toothed


@dataclass(frozen=True)
class Drums:
    """One entry in each array for each length of a placed part between two flat faces.

    `owner` is the placement's name; `gear` is the name of the gear there, or empty. `bore` is the
    radius up to which the part is hollow.
    """

    owner: Any
    gear: Any
    axis: Any
    center: Any
    low: Floats
    high: Floats
    radius: Floats
    bore: Floats

    def at(self, position: Position) -> "Drums":
        slides = np.array([position.slides.get(name, 0.0) for name in self.owner])
        return replace(self, low=self.low + slides, high=self.high + slides)

    def sliding(self, name: str, travel: float) -> "Drums":
        """With one part's drums drawn out over all the way that it travels."""
        moves = self.owner == name
        low, high = self.low + moves * min(travel, 0), self.high + moves * max(travel, 0)
        return replace(self, low=low, high=high)

    def gaps(self) -> Floats:
        """Distance between each two drums, negative if they overlap; shape (n, n)."""
        radial = np.abs(self.center[:, None] - self.center) - (self.radius[:, None] + self.radius)
        axial = np.maximum(self.low[:, None] - self.high, self.low - self.high[:, None])
        apart = np.hypot(np.maximum(radial, 0), np.maximum(axial, 0))
        return np.where(apart > 0, apart, np.maximum(radial, axial))

    def meant_to_meet(self, meshes: Iterable[tuple[str, str]]) -> Any:
        """Which two drums are the gears of one of these meshes; shape (n, n)."""
        mates = np.zeros((len(self.gear),) * 2, bool)
        for first, second in meshes:
            mates |= np.outer(self.gear == first, self.gear == second)
        return mates | mates.T

    def between(self, first: int, second: int) -> Point:
        """The middle of the gap, or of the overlap, between two drums."""
        span = self.center[second] - self.center[first]
        reach = (self.radius[first] + abs(span) - self.radius[second]) / 2
        if span:
            xy = self.center[first] + span / abs(span) * reach
        else:
            xy = self.center[first] + min(self.radius[first], self.radius[second])
        z = max(self.low[first], self.low[second]) + min(self.high[first], self.high[second])
        return float(xy.real), float(xy.imag), float(z / 2)


def measure_drums(assembly: Assembly, bodies: Mapping[str, Body]) -> Drums:
    """`bodies` holds the mesh of each part to be included, by the part's name."""
    own = {name: _part_drums(assembly, name, body) for name, body in bodies.items()}
    rows = [
        (
            placement.name,
            gear,
            placement.axis,
            complex(axis.x, axis.y),
            placement.z + low,
            placement.z + high,
            radius,
            bore,
        )
        for placement in assembly.placements
        for axis in [assembly.axes[placement.axis]]
        for gear, low, high, radius, bore in own.get(placement.part, ())
    ]
    return Drums(*map(np.array, zip(*rows, strict=True)))


def _part_drums(
    assembly: Assembly, name: str, body: Body
) -> list[tuple[str, float, float, float, float]]:
    low, high, radius = body.extents
    part = assembly.part(name)
    spans = assembly.spans(part) if isinstance(part, Part) else ()
    gears = [(s.gear, start, end) for s, start, end in spans if isinstance(s, Toothed)]
    drums = []
    for bottom, top in pairwise(sorted({low.min(), *body.levels(), high.max()})):
        middle = (bottom + top) / 2
        gear = next((gear for gear, start, end in gears if start < middle < end), "")
        reach = radius[(low < top) & (high > bottom)].max(initial=0.0)
        holes = body.section(middle).holes if part.role == "cluster" else ()
        bore = min((np.abs(hole).max() for hole in holes), default=0.0)
        drums.append((gear, float(bottom), float(top), float(reach), float(bore)))
    return drums
