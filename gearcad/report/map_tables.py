"""The pairs around a design that its maps show, and the tables of numbers behind the maps."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from gearcad.spec.pair import PairFile
from gearcad.spec.table import validate
from gearengine.arrays import Floats
from gearengine.design import Design
from gearengine.design.optimization import ParetoPair
from gearengine.design.reducer import ParetoUnit
from gearengine.errors import InputError
from gearengine.synthesis.pair.maps import MapPoints, PairNeighborhood
from gearengine.synthesis.pair.requirements import BACKLASH, CUTTER
from gearengine.synthesis.pair.search import rating_as_chosen

DECIMALS = 8
BLOCK = 20_000
"""Points worked out at a time, so that memory does not grow with the grid."""


def neighborhood_of(design: Design) -> PairNeighborhood:
    """The pairs with the same cutters, limits and load. Raises `InputError` for another kind."""
    if design.kind != "pair":
        raise InputError(f"maps are drawn for a [pair], but this design is a [{design.kind}]")
    if not design.modelled.has_parallel_axes:
        raise InputError("maps are drawn for parallel axes, but this pair has a shaft_angle")
    pair = design.modelled.pair(design.modelled.meshes[0])
    if pair.wheel.internal:
        raise InputError("maps are drawn for external pairs, but this one has internal = true")
    asked = validate(PairFile, design.input).request()
    if (search := design.optimization) and search.goal == "load-factor":
        rating = rating_as_chosen(asked.rating, search, float(pair.pinion.module))
        asked = replace(asked, load=design.load_cases[0].load, rating=rating)
    return PairNeighborhood(pair, asked.requirements, asked.spec.tip_shortening)


def feasible_region_table(around: PairNeighborhood, points: int) -> Iterator[dict[str, Floats]]:
    """Blocks of rows, as columns by name, of a grid of `points` by `points`."""
    first, second = (np.linspace(*ends, points) for ends in around.window)
    for pinion_shift, wheel_shift in _grid(first, second):
        grid = around.over_shifts(pinion_shift, wheel_shift)
        yield _columns(grid) | {
            re.sub(r"\W+", "_", f"{limit.subject} {limit.name} margin".replace("'", "")): column
            for limit, column in zip(grid.limits, grid.margins.T, strict=True)
            if limit.name not in (BACKLASH, CUTTER)
        }


def contact_domain_table(around: PairNeighborhood, points: int) -> Iterator[dict[str, Floats]]:
    """Blocks of rows, as columns by name, for every tooth count and ratio and `points` shifts."""
    shifts = np.linspace(*around.shift_range, points)
    for ratio in around.ratios:
        for teeth, shift in _grid(around.tooth_range, shifts):
            yield _columns(around.over_teeth(teeth, ratio, shift))


def pareto_table(pairs: Sequence[ParetoPair]) -> Iterator[dict[str, Floats]]:
    """The Pareto set as one block of columns by name."""
    columns: dict[str, Floats] = {}
    for key in asdict(pairs[0]):
        values = np.array([getattr(pair, key) for pair in pairs], dtype=float)
        if values.ndim == 1:
            columns[key] = values
        else:
            columns[f"pinion_{key}"], columns[f"wheel_{key}"] = values.T
    yield columns


def trade_off_table(units: Sequence[ParetoUnit]) -> Iterator[dict[str, Floats]]:
    """A reducer's trade-offs as one block of columns by name."""
    keys = ("pick", "ratio", "mass", "volume", "efficiency")
    columns = {key: np.array([getattr(unit, key) for unit in units], dtype=float) for key in keys}
    sides = np.array([unit.size for unit in units]).T
    columns["stages"] = np.array([len(unit.kinds) for unit in units], dtype=float)
    yield columns | dict(zip(("width", "height", "length"), sides, strict=True))


def write_table(blocks: Iterable[Mapping[str, Floats]], path: Path) -> None:
    """Write blocks of columns as CSV. A cell is empty where it has no value."""
    with path.open("w", encoding="utf-8") as stream:
        for index, block in enumerate(blocks):
            if index == 0:
                stream.write(",".join(block) + "\n")
            table = np.round(np.column_stack(list(block.values())), DECIMALS) + 0.0
            rows = np.where(np.isfinite(table), table, np.nan).tolist()
            line = ",".join(["%.10g"] * len(block)) + "\n"
            stream.write("".join(line % tuple(row) for row in rows).replace("nan", ""))


def _grid(slow: Floats, fast: Floats) -> Iterator[tuple[Floats, Floats]]:
    size = len(slow) * len(fast)
    for start in range(0, size, BLOCK):
        row, column = np.divmod(np.arange(start, min(start + BLOCK, size)), len(fast))
        yield slow[row], fast[column]


def _columns(grid: MapPoints) -> dict[str, Floats]:
    return {**grid.values, "feasible": grid.feasible.astype(float)}
