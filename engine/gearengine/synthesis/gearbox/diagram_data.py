"""The figures of the speed diagrams that a gearbox may follow."""

import math
from dataclasses import dataclass

import numpy as np

from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.search.families import stage_ranges
from gearengine.synthesis.gearbox.search.problem import TrainProblem


@dataclass(frozen=True)
class DiagramData:
    """A speed diagram's figures. The last three count shift positions.

    `offsets` has, by stage, the steps of the series between its lowest ratio and each other.
    `widest_range` is the largest quotient of two ratios in a stage.
    """

    number: int
    structure: str
    pairs: tuple[int, ...]
    offsets: tuple[tuple[int | float, ...], ...]
    widest_range: float
    within_ratio_limits: bool
    overlapping: int
    surplus_below: int
    surplus_above: int


def diagram_data(problem: TrainProblem) -> list[DiagramData]:
    """The figures of each diagram that a problem allows, numbered from 1."""
    return [_data(problem, n, diagram) for n, diagram in enumerate(problem.diagrams, 1)]


def _data(problem: TrainProblem, number: int, diagram: Diagram) -> DiagramData:
    ideals, fits = stage_ranges(problem, diagram)
    step = math.log(problem.targets[-1] / problem.targets[0]) / max(len(problem.targets) - 1, 1)
    offsets = [gap * np.arange(n) for n, gap in zip(diagram.sizes, diagram.gaps, strict=True)]
    rows = [ideal / step for ideal in ideals] if diagram.ranks else offsets
    return DiagramData(
        number,
        diagram.formula,
        diagram.sizes,
        tuple(tuple(row.tolist()) for row in rows),
        max(math.exp(ideal[-1]) for ideal in ideals),
        fits,
        math.prod(diagram.sizes) - diagram.span,
        diagram.below,
        diagram.span - diagram.below - len(problem.targets),
    )
