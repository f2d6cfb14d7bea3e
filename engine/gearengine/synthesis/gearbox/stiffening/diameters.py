"""The shaft diameters that would give a box its margin, predicted by scaling its lumped model."""

from collections.abc import Sequence

import numpy as np

from gearengine.arrays import Floats
from gearengine.dynamics.drivetrain import equivalent_shaft, first_frequencies
from gearengine.synthesis.gearbox.rating.torsion import Torsion

SIZES = tuple(map(float, (8, 10, 12, 15, 17, 20, 22, 25, 28, 30, 32, *range(35, 121, 5))))
"""mm: what a shaft is asked to have at least. Splines and bearings may round it up."""

MOST_COMBINATIONS = 20_000
"""The most sets of sizes that are tried against the greedy choice; with more, that one stands."""


def rigidity(diameters: Sequence[float] | Floats) -> float:
    """The shafts' polar moments added up, in mm⁴: a measure of how much stiffness they spend."""
    return float(np.pi / 32 * np.sum(np.power(diameters, 4)))


class DiameterScaling:
    """A box's lumped model at other shaft diameters.

    A shaft's stiffness and its own inertia both grow with the fourth power of its diameter.
    """

    def __init__(self, torsion: Torsion, diameters: Sequence[float], margin: float) -> None:
        self.lumped, self.diameters = torsion.lumped, np.array(diameters)
        self.needed = [(1 + margin / 100) * max(s.shaft_frequencies) for s in torsion.paths]
        self.worst_first = np.argsort([path.shaft_margin for path in torsion.paths]).tolist()
        self.systems = [equivalent_shaft(train) for train in self.lumped.trains]
        self.sizes = [[now, *(size for size in SIZES if size > now)] for now in diameters]

    def least(self, below: float = np.inf) -> tuple[float, ...] | None:
        """The diameters of least rigidity that keep the margin; None if it is not `below` this."""
        first = self._thicken_greedily(below)
        limit = below if first is None else rigidity(first)
        trials = self._combinations(limit) if np.isfinite(limit) else np.empty((0, len(self.sizes)))
        for path in self.worst_first:
            trials = trials[self._frequency_ratios(path, trials) >= 1]
        best = min(trials, key=rigidity, default=first)
        return None if best is None else tuple(best.tolist())

    def _frequency_ratios(self, path: int, trials: Floats) -> Floats:
        """For each row of diameters, one path's first frequency over what it must be."""
        lumped, system = self.lumped, self.systems[path]
        growth = (trials / self.diameters)[:, lumped.shafts] ** 4
        on_shafts = [
            link.first
            for link in lumped.trains[path].links
            if lumped.shafts[link.first] == lumped.shafts[link.second]
        ]
        springs = np.tile(system.springs, (len(trials), 1))
        springs[:, : len(on_shafts)] *= growth[:, on_shafts]
        added = ((growth - 1) * lumped.shaft_inertias[path] * system.weights) @ system.spread
        return first_frequencies(system, springs, system.inertias + added) / self.needed[path]

    def _thicken_greedily(self, below: float) -> Floats | None:
        """Thicken whichever shaft gains the most for its rigidity, until the margin holds."""
        now = self.diameters
        while rigidity(now) < below:
            trials = np.tile(now, (len(now) + 1, 1))
            for shaft, sizes in enumerate(self.sizes):
                trials[shaft + 1, shaft] = next((s for s in sizes if s > now[shaft]), now[shaft])
            ratios = np.min(
                [self._frequency_ratios(path, trials) for path in self.worst_first], axis=0
            )
            if ratios[0] >= 1:
                return now
            extra = (trials[1:] ** 4 - now**4).sum(axis=1)
            gains = (ratios[1:] - ratios[0]) / np.maximum(extra, 1.0)
            if not (gains[extra > 0] > 0).any():
                return None
            now = trials[1 + np.argmax(gains)]
        return None

    def _combinations(self, limit: float) -> Floats:
        trials = self.diameters[None]
        for shaft, sizes in enumerate(self.sizes):
            trials = np.repeat(trials, len(sizes), axis=0)
            trials[:, shaft] = np.resize(sizes, len(trials))
            trials = trials[np.pi / 32 * (trials**4).sum(axis=1) < limit]
            if len(trials) > MOST_COMBINATIONS:
                return trials[:0]
        return trials
