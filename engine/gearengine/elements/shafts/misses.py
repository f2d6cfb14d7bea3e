"""The limits that shafts miss widely, by which a search tells whether other gears can help."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from gearengine.findings import Limit

WIDE = 1.3
"""A limit is missed widely if its value and its bound are so many times apart."""

WIDEST = 1e6
"""A value of nothing counts as so many times below its bound."""


class Miss(NamedTuple):
    """A limit as each of several trials misses it."""

    limits: tuple[Limit, ...]

    @property
    def shaft(self) -> str:
        return self.limits[0].subjects[0]

    @property
    def is_steady(self) -> bool:
        """Whether the trials differ by at most half of what the best of them still lacks."""
        gaps = [math.log(times_apart(limit)) for limit in self.limits]
        return max(gaps) <= 1.5 * min(gaps)


def common_misses(trials: Iterable[Iterable[Limit]]) -> list[Miss]:
    """The limits that every trial misses widely. No more trials are read once there is none."""
    common: dict[object, tuple[Limit, ...]] = {}
    for number, limits in enumerate(trials):
        wide = {(x.name, x.of): x for x in limits if not x.met and times_apart(x) >= WIDE}
        if number == 0:
            common = dict.fromkeys(wide, ())
        common = {name: (*own, wide[name]) for name, own in common.items() if name in wide}
        if not common:
            break
    return [Miss(limits) for limits in common.values()]


def times_apart(limit: Limit) -> float:
    """The larger of a limit's value and its bound, over the smaller."""
    ratio = max(float(limit.value / limit.bound), 1 / WIDEST)
    return max(ratio, 1 / ratio)
