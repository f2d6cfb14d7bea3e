"""A gear pair."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearcad.kinds.pair_goals import optimization_section, rating_as_chosen, run_goal
from gearcad.kinds.pair_inputs import pair_bores, pair_spec
from gearcad.kinds.rating import inspect_pair, rate_mesh
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.pair import PairFile
from gearcad.spec.rating import PairRatingTable
from gearcad.spec.table import validate
from gearengine.assembly.body import BodySpec
from gearengine.assembly.bores import rim_limit
from gearengine.assembly.simple import pair_assembly
from gearengine.geometry.pair import Pair
from gearengine.pair.limits import PAIR_NAMES
from gearengine.pair.review import given_pair, review_pair
from gearengine.rating.conditions import Load


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(PairFile, data)
    load = file.load.load if file.load and file.load.stated else None
    if load is None and file.goal != "load-factor":
        file.rating.refuse_without_load()
    if file.optimize is None:
        return _describe(given_pair(pair_spec(file)), file, load, file.rating)
    progress(f"Searching for the goal {file.goal}")
    outcome = run_goal(file, file.optimize)
    load = outcome.duty.load if outcome.duty else load
    section = optimization_section(file.optimize, outcome)
    rating = rating_as_chosen(file.rating, section, float(outcome.pair.pinion.module))
    solution = _describe(outcome.pair, file, load, rating)
    return replace(
        solution,
        warnings=(*outcome.warnings, *solution.warnings),
        sections={"optimization": section},
    )


def _describe(pair: Pair, file: PairFile, load: Load | None, rating: PairRatingTable) -> Solution:
    limits = review_pair(pair, file.limits.bounds)
    bores = pair_bores(file)
    rims = (
        rim_limit(gear, bore, name)
        for gear, bore, name in zip(pair.gears, bores, PAIR_NAMES, strict=True)
        if bore
    )
    limits = (*limits, *rims)
    details, warnings = inspect_pair(pair, rating)
    solution = Solution(
        pair_assembly(pair, (BodySpec(bores[0]), BodySpec(bores[1]))),
        limits,
        warnings,
        gear_details=details,
    )
    if load is None:
        return solution
    rated = rate_mesh(pair, load, rating, file.pair.bore)
    return replace(
        solution,
        limits=(*limits, *rated.limits),
        warnings=(*warnings, *rated.warnings),
        mesh_details={0: {"rating": rated.entry}},
    )
