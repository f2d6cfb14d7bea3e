"""A gear pair."""

from collections.abc import Mapping
from typing import Any

from gearcad.kinds.pair_goals import optimization_section, run_goal
from gearcad.kinds.pair_inputs import pair_bores, pair_spec
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.pair import PairFile
from gearcad.spec.table import validate
from gearengine.assembly.bores import rim_limit
from gearengine.assembly.simple import pair_assembly
from gearengine.pair.limits import PAIR_NAMES
from gearengine.pair.review import given_pair, review_pair


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(PairFile, data)
    sections: dict[str, Any] = {}
    warnings: tuple[str, ...] = ()
    if file.optimize:
        progress(f"Searching for the goal {file.optimize.goal}")
        outcome = run_goal(file, file.optimize)
        pair, warnings = outcome.pair, outcome.warnings
        sections["optimization"] = optimization_section(file.optimize, outcome)
    else:
        pair = given_pair(pair_spec(file))
    limits = review_pair(pair, file.limits.bounds)
    bores = pair_bores(file)
    rims = (
        rim_limit(gear, bore, name)
        for gear, bore, name in zip(pair.gears, bores, PAIR_NAMES, strict=True)
        if bore
    )
    return Solution(pair_assembly(pair, bores), (*limits, *rims), warnings, sections)
