"""The modifications of a pair's flanks that the goal `quiet` may choose, and their ranges.

Both gears get the same tip relief where they bear. The pinion alone is crowned and corrected.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from gearengine.arrays import Floats
from gearengine.gears.cylindrical.outline import junction
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.contact.path import bearing_ends, path_ends
from gearengine.solvers.problem import Variable
from gearengine.synthesis.pair.flank_trials import FlankTrials
from gearengine.synthesis.pair.goal import Ranges

OPEN = (-math.inf, math.inf)
QUIET_RANGES: Ranges = dict.fromkeys(
    ("tip_relief", "tip_relief_length", "crowning", "helix_correction"), OPEN
)
"""An `OPEN` range follows from the load and the accuracy class."""

OF_BOTH = ("tip_relief", "tip_relief_length")
DECIMALS = {"tip_relief_length": 3}
"""Of a mm, as drawings show them. The amounts have four."""

SCAN: dict[str, Sequence[float]] = {
    "tip_relief": (0.45, 0.7),
    "tip_relief_length": [step / 39 for step in range(40)],
    "crowning": (0.95,),
    "helix_correction": (0.5,),
}
"""Shares of each range that are tried first. Good lengths lie in narrow valleys, easily missed."""

MOST_CROWNING = 1.1
"""Of the crowning that frees the edges. More only raises the pressure at mid-face."""

LEAST_CORRECTION = 0.001
"""mm. A smaller gap across the face is left to the crowning."""


@dataclass(frozen=True)
class FlankSpace:
    """The flanks of a mesh with the modifications that `vary` names. The others stay."""

    trials: FlankTrials
    vary: Ranges

    @property
    def pair(self) -> Pair:
        return self.trials.case.elastic.pair

    @property
    def starts(self) -> Floats:
        """The points to try first; shape (points, variables)."""
        axes = ([v.low + s * (v.high - v.low) for s in SCAN[v.name]] for v in self.variables)
        return np.array(list(product(*axes)))

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        pair, (tilt, slope) = self.pair, self.trials.deviations
        width, path = float(pair.pinion.helix_width) / 1000, float(pair.path_of_contact)
        tilts = (flank.at(self.trials.torques) for flank in self.trials.case.flanks)
        gaps = [0.0, *(width * np.hstack(list(tilts))).tolist()]
        across = tilt * width + max(map(abs, gaps))
        flank = min(
            float(gear.tip_roll) - junction(gear).roll - idle
            for gear, idle in zip(pair.gears, self._idle_tips, strict=True)
        )
        is_corrected = max(map(abs, gaps)) >= LEAST_CORRECTION and not pair.pinion.herringbone
        usual = {
            "tip_relief": (0.0, 2.5 * self.trials.approach + 1.5 * slope * path + across / 2),
            "tip_relief_length": (0.01 * path, min(0.7 * path, 0.9 * flank)),
            "crowning": (0.0, MOST_CROWNING * self._crowning_for(across / width)),
            "helix_correction": (-max(gaps), -min(gaps)) if is_corrected else (0.0, 0.0),
        }
        if "tip_relief" not in self.vary and not any(gear.tip_relief for gear in pair.gears):
            usual["tip_relief_length"] = (0.0, 0.0)
        ranges = {
            name: [round(end, DECIMALS.get(name, 4)) + 0.0 for end in usual[name]]
            if ends == OPEN
            else ends
            for name, ends in self.vary.items()
        }
        return tuple(Variable(name, *ends) for name, ends in ranges.items() if any(ends))

    def _crowning_for(self, tilt: float) -> float:
        """The pinion's crowning, in mm, at which a tilt in mrad loads no end more than the middle.

        It is a parabola over the pinion's own face, which may reach beyond the one that bears.
        """
        starts, ends = self.trials.case.elastic.helices[:, 0].T
        own_half, half = (ends[0] - starts[0]) / 2, (ends.min() - starts.max()) / 2
        off_center = abs(starts[0] + own_half - starts.max() - half)
        return float(tilt / 1000 * own_half**2 / max(half - 2 * off_center, half / 4))

    def chosen(self, points: Floats) -> dict[str, Any]:
        """Each variable's values, as they would be drawn, from the last axis of the points."""
        return {
            v.name: points[..., n].round(DECIMALS.get(v.name, 4)) + 0.0
            for n, v in enumerate(self.variables)
        }

    @cached_property
    def _idle_tips(self) -> tuple[float, float]:
        """The roll length below each gear's tip that faces an undercut, and so bears nothing.

        It is left out of account if the file bounds the relief, whose figures must then hold.
        """
        if any(self.vary.get(name) != OPEN for name in OF_BOTH):
            return 0.0, 0.0
        (start, end), (first, last) = path_ends(self.pair), bearing_ends(self.pair)
        return round(end - last, 3), round(first - start, 3)

    def modified(self, chosen: dict[str, Any]) -> Pair:
        """The pair with the `chosen` values."""
        of_both = {name: values for name, values in chosen.items() if name in OF_BOTH}
        first, second = (_continued(of_both, idle) for idle in self._idle_tips)
        pinion = replace(self.pair.pinion, **(chosen | first))
        return replace(self.pair, pinion=pinion, wheel=replace(self.pair.wheel, **second))


def _continued(relief: dict[str, Any], further: float) -> dict[str, Any]:
    """A tip relief that goes on at its slope for a further roll length."""
    if not further:
        return relief
    amount, length = (relief[name] for name in OF_BOTH)
    longer = np.round(length + further, 3)
    return {"tip_relief": np.round(amount * longer / length, 4), "tip_relief_length": longer}
