"""A gear pair."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearcad.kinds.pair_goals import optimization_section, rating_as_chosen, run_goal
from gearcad.kinds.pair_inputs import pair_bodies, pair_spec, rating_as_built
from gearcad.kinds.rating import inspect_pair, rate_mesh
from gearcad.kinds.shafts import on_shafts
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.pair import PairFile
from gearcad.spec.rating import PairRatingTable
from gearcad.spec.table import validate
from gearengine.elements.body import body_limits, gear_part
from gearengine.findings import Limit
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.conditions import Load
from gearengine.synthesis.pair.assemble import pair_assembly
from gearengine.synthesis.pair.review import opening_warnings, review_pair, sliding_warnings
from gearengine.synthesis.pair.shift_choice import split_pair


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(PairFile, data)
    load = file.load.load if file.load and file.load.stated else None
    if load is None and file.goal != "load-factor":
        file.rating.refuse_without_load()
    if file.optimize is None:
        pair = split_pair(pair_spec(file), file.limits.bounds, lambda pair: _limits(pair, file))
        return _describe(pair, file, load, rating_as_built(file))
    progress(f"Searching for the goal {file.goal}")
    outcome = run_goal(file, file.optimize)
    load = outcome.duty.load if outcome.duty else load
    section = optimization_section(file.optimize, outcome)
    rating = rating_as_chosen(rating_as_built(file), section, float(outcome.pair.pinion.module))
    solution = _describe(outcome.pair, file, load, rating)
    return replace(
        solution,
        warnings=(*outcome.warnings, *solution.warnings),
        sections={**solution.sections, "optimization": section},
    )


def _limits(pair: Pair, file: PairFile) -> tuple[Limit, ...]:
    limits = review_pair(pair, file.limits.bounds)
    for name, gear, body in zip(PAIR_NAMES, pair.gears, pair_bodies(file), strict=True):
        limits += body_limits(gear_part(name, gear, body), gear)
    return limits


def _describe(pair: Pair, file: PairFile, load: Load | None, rating: PairRatingTable) -> Solution:
    limits, assembly = _limits(pair, file), pair_assembly(pair, pair_bodies(file))
    details, warnings = inspect_pair(pair, rating)
    warnings += sliding_warnings(pair) + opening_warnings(pair, always=file.pair.given("backlash"))
    solution = Solution(assembly, limits, warnings, gear_details=details)
    solution = on_shafts(solution, pair, load, file, rating)
    if load is None:
        return solution
    rated = rate_mesh(pair, load, rating, file.pair.bore)
    return replace(
        solution,
        limits=(*solution.limits, *rated.limits),
        warnings=(*solution.warnings, *rated.warnings),
        mesh_details={0: {"rating": rated.entry}},
    )
