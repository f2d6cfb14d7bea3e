"""The speed diagrams of a gearbox's design file, as plain data."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from gearcad.kinds.gearbox_problem import problems
from gearcad.spec.gearbox import GearboxFile
from gearcad.spec.table import validate
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.search.families import stage_ranges
from gearengine.synthesis.gearbox.search.problem import TrainProblem


def diagram_entries(data: Mapping[str, Any], stages: int | None = None) -> list[dict[str, Any]]:
    """All diagrams that the file allows. Where it leaves the shafts open, `stages` decides.

    Without either, the diagrams are those on the fewest shafts.
    """
    file = validate(GearboxFile, data)
    posed = problems(file, file.gearbox.targets())
    problem = next(problem for problem in posed if stages in (None, len(problem.stages)))
    return [_entry(problem, n, diagram) for n, diagram in enumerate(problem.diagrams, 1)]


def _entry(problem: TrainProblem, number: int, diagram: Diagram) -> dict[str, Any]:
    ideals, fits = stage_ranges(problem, diagram)
    step = math.log(problem.targets[-1] / problem.targets[0]) / max(len(problem.targets) - 1, 1)
    offsets = [gap * np.arange(n) for n, gap in zip(diagram.sizes, diagram.gaps, strict=True)]
    return {
        "number": number,
        "structure": diagram.formula,
        "pairs": list(diagram.sizes),
        "offsets": [
            row.tolist() for row in ([i / step for i in ideals] if diagram.ranks else offsets)
        ],
        "widest_range": max(math.exp(ideal[-1]) for ideal in ideals),
        "within_ratio_limits": fits,
        "overlapping": math.prod(diagram.sizes) - diagram.span,
        "surplus_below": diagram.below,
        "surplus_above": diagram.span - diagram.below - len(problem.targets),
    }
