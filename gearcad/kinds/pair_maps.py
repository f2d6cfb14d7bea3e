"""From the result of a pair to its maps, and to the tables of numbers behind them."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from gearcad.kinds.pair_goals import rating_as_chosen
from gearcad.kinds.pair_inputs import pair_requirements
from gearcad.spec.pair import OpenLoadTable, PairFile
from gearcad.spec.table import validate
from gearcad.storage.result import Result
from gearcad.storage.stored import assembly_of
from gearengine.arrays import Floats
from gearengine.errors import InputError
from gearengine.synthesis.pair.maps import Surroundings, Survey
from gearengine.synthesis.pair.requirements import BACKLASH, CUTTER

BLOCK = 20_000
"""Points worked out at a time, so that memory does not grow with the grid."""


def surroundings_of(result: Result) -> Surroundings:
    """For a result fresh from `solve`, or from a saved `design.json`."""
    if result["kind"] != "pair":
        raise InputError(f"maps are drawn for a [pair], but this design is a [{result['kind']}]")
    file = validate(PairFile, result.get("input", {}))
    if file.pair.has_ring:
        raise InputError("maps are drawn for external pairs, but this one has internal = true")
    assembly = assembly_of(result)
    pair = assembly.pair(assembly.meshes[0])
    if file.goal == "load-factor":
        rated = result["meshes"][0]["rating"]
        chosen = {
            "load": OpenLoadTable(torque=rated["torque"], speed=rated["speed"]),
            "rating": rating_as_chosen(
                file.rating, result["optimization"], float(pair.pinion.module)
            ),
        }
        file = file.model_copy(update=chosen)
    return Surroundings(pair, pair_requirements(file), file.pair.tip_shortening)


def feasible_region_table(around: Surroundings, points: int) -> Iterator[dict[str, Floats]]:
    """Blocks of rows, as columns by name, of a grid of `points` by `points`."""
    first, second = (np.linspace(*ends, points) for ends in around.window)
    for pinion_shift, wheel_shift in _grid(first, second):
        survey = around.over_shifts(pinion_shift, wheel_shift)
        yield _columns(survey) | {
            re.sub(r"\W+", "_", f"{limit.subject} {limit.name} margin".replace("'", "")): column
            for limit, column in zip(survey.limits, survey.margins.T, strict=True)
            if limit.name not in (BACKLASH, CUTTER)
        }


def contact_domain_table(around: Surroundings, points: int) -> Iterator[dict[str, Floats]]:
    """The same for every tooth count and ratio, with `points` shifts."""
    shifts = np.linspace(*around.shift_range, points)
    for ratio in around.ratios:
        for teeth, shift in _grid(around.tooth_range, shifts):
            yield _columns(around.over_teeth(teeth, ratio, shift))


def pareto_table(optimization: Mapping[str, Any]) -> Iterator[dict[str, Floats]]:
    columns: dict[str, Floats] = {}
    for key in optimization["pareto"][0]:
        values = np.array([row[key] for row in optimization["pareto"]], dtype=float)
        if values.ndim == 1:
            columns[key] = values
        else:
            columns[f"pinion_{key}"], columns[f"wheel_{key}"] = values.T
    yield columns


def _grid(slow: Floats, fast: Floats) -> Iterator[tuple[Floats, Floats]]:
    size = len(slow) * len(fast)
    for start in range(0, size, BLOCK):
        row, column = np.divmod(np.arange(start, min(start + BLOCK, size)), len(fast))
        yield slow[row], fast[column]


def _columns(survey: Survey) -> dict[str, Floats]:
    return {**survey.values, "feasible": survey.feasible.astype(float)}
