"""The tooth proportions that a goal may vary on a pair whose teeth and module are given."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearengine.arrays import Array, Floats
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.solvers.problem import Variable
from gearengine.synthesis.pair.outcome import ON_LIMIT, Ranges, describe_bound, holding_ranges
from gearengine.synthesis.pair.requirements import Requirements, margins
from gearengine.synthesis.pair.spec import PairSpec, make_pair

PROBE = 1e-4
"""Of a variable's range: a step that shows whether a limit depends on it."""


def open_shifts(spec: PairSpec) -> tuple[int, ...]:
    """The gears whose shift can be chosen. At a center distance, one follows from the other."""
    unstated = tuple(index for index, shift in enumerate(spec.shift) if shift is None)
    return unstated if spec.center_distance is None else unstated[:-1]


@dataclass(frozen=True)
class ProfileSpace:
    """The designs to search. `vary` may hold addendum, shift, pressure_angle and helix_angle."""

    spec: PairSpec
    vary: Ranges
    requirements: Requirements

    @cached_property
    def variables(self) -> tuple[Variable, ...]:
        names = {
            "addendum": [f"{name}_addendum" for name in PAIR_NAMES],
            "shift": [f"{PAIR_NAMES[index]}_shift" for index in open_shifts(self.spec)],
            "pressure_angle": ["pressure_angle"],
            "helix_angle": ["helix_angle"],
        }
        return tuple(
            Variable(name, *self.vary[key])
            for key in names
            if key in self.vary
            for name in names[key]
        )

    def spec_at(self, points: Floats) -> PairSpec:
        """The pairs as stated for points of shape (n, variables), or for one point."""
        values: list[Array] = points.tolist() if points.ndim == 1 else list(points.T)
        chosen = {v.name: value for v, value in zip(self.variables, values, strict=True)}
        spec = self.spec
        return replace(
            spec,
            addendum=(
                chosen.get("pinion_addendum", spec.addendum[0]),
                chosen.get("wheel_addendum", spec.addendum[1]),
            ),
            shift=(
                chosen.get("pinion_shift", spec.shift[0]),
                chosen.get("wheel_shift", spec.shift[1]),
            ),
            pressure_angle=chosen.get("pressure_angle", spec.pressure_angle),
            helix_angle=chosen.get("helix_angle", spec.helix_angle),
        )

    def pair_at(self, points: Floats) -> Pair:
        """The finished pairs for the same."""
        return make_pair(self.spec_at(points))

    def in_the_way(self, point: Floats) -> tuple[str, ...]:
        """The limits and ends of ranges on which a design rests, and which a move would break."""
        steps = PROBE * np.diag([variable.high - variable.low for variable in self.variables])
        nearby = point + np.vstack([steps, -steps])
        with np.errstate(all="ignore"):
            limits = self.requirements.limits(self.pair_at(point))
            table = margins(self.requirements.limits(self.pair_at(nearby)), len(nearby))
        holding = [
            describe_bound(limit)
            for limit, breakable in zip(limits, np.any(table < 0, axis=0), strict=True)
            if breakable and np.abs(limit.margin) < ON_LIMIT
        ]
        return (*holding, *holding_ranges(self.variables, point))
