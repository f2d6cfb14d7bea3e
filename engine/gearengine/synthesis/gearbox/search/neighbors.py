"""The rules between neighboring stages: room for the shafts, and shared gears."""

from itertools import combinations, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearengine.synthesis.gearbox.search.problem import TIP_ALLOWANCE, StageRules
from gearengine.synthesis.gearbox.train import SharedGear, Stage


def room_between(
    rules: tuple[StageRules, StageRules], sums: tuple[Any, Any], driven: Any, driver: Any
) -> Any:
    """The thickest shaft, in modules, that the gears on the shaft between two stages clear.

    `driven` is the first stage's largest driven gear, which reaches toward the shaft after the
    second stage; `driver`, the second stage's largest, reaches back. Unless both modules are
    fixed they count as equal. Two given stages are left to the layout to judge.
    """
    first, second = rules
    if first.pairs is not None and second.pairs is not None:
        return np.full(np.shape(driven), np.inf)
    scale = first.module / second.module if first.module and second.module else 1.0
    before, after = first.transverse_module, second.transverse_module
    return np.minimum(
        after * sums[1] - scale * (before * driven + TIP_ALLOWANCE),
        before * sums[0] - (after * driver + TIP_ALLOWANCE) / scale,
    )


def rooms(rules: tuple[StageRules, ...], stages: tuple[Stage, ...]) -> list[float]:
    """`room_between` at every inner shaft of a train."""
    return [
        float(
            room_between(
                both,
                (tooth_sum(first), tooth_sum(second)),
                max(driven for _, driven in first.pairs),
                max(driver for driver, _ in second.pairs),
            )
        )
        for both, (first, second) in zip(pairwise(rules), pairwise(stages), strict=True)
    ]


def tooth_sum(stage: Stage) -> int:
    """The teeth of one pair; of the largest, where profile shift makes up a difference."""
    return max(map(sum, stage.pairs))


def common_gears(driven: NDArray[Any], drivers: NDArray[Any]) -> NDArray[Any]:
    """Per row, how many of one stage's driven gears are also drivers of the next stage."""
    return np.asarray((driven[:, :, None] == drivers[:, None, :]).any(axis=2).sum(axis=1))


def sharings(stages: tuple[Stage, ...], site: int, count: int) -> list[tuple[SharedGear, ...]]:
    """Every choice of `count` gears that the stage `site` can share with the next."""
    matches = [
        SharedGear(site, pair, next_pair)
        for pair, (_, driven) in enumerate(stages[site].pairs)
        for next_pair, (driver, _) in enumerate(stages[site + 1].pairs)
        if driven == driver
    ]
    return [
        choice
        for choice in combinations(matches, count)
        if len({gear.pair for gear in choice}) == len({gear.next_pair for gear in choice}) == count
    ]
