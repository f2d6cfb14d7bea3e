"""From what a gearbox must do to the best trains that can be built."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

import numpy as np

from gearengine.errors import GearError, InfeasibleError, InputError
from gearengine.findings import Finding
from gearengine.synthesis.gearbox.diagrams import Diagram
from gearengine.synthesis.gearbox.search.diagnosis import remedies
from gearengine.synthesis.gearbox.search.exact import ranked_trains
from gearengine.synthesis.gearbox.search.families import sharing_sites
from gearengine.synthesis.gearbox.search.heuristic import pattern_trains
from gearengine.synthesis.gearbox.search.leaves import centered
from gearengine.synthesis.gearbox.search.neighbors import sharings
from gearengine.synthesis.gearbox.search.problem import Clock, Found, TrainProblem
from gearengine.synthesis.gearbox.search.shortlist import SMALLEST_GAIN, Ranking
from gearengine.synthesis.gearbox.speeds import output_speeds
from gearengine.synthesis.gearbox.train import Stage, Train

Built = TypeVar("Built", covariant=True)

CUT_SHORT = "search cut short"

MOST_ALIKE = 60
"""Refusals in a row for one cause, after which a few more teeth will not mend it."""

ADVICE_TRAINS = 8
"""Of the best trains after a change of one limit, those that are tried before it is advised."""

MOST_REFUSALS = 500
"""Trains in a row that may prove unbuildable before the search gives up."""


@dataclass(frozen=True)
class SearchOptions:
    """How to search. `count` is how many of the best trains to return.

    `pattern_seed` selects the pattern search in place of the exact one.
    """

    ranking: Ranking = Ranking.TOOTH_SUM
    count: int = 1
    front: bool = False
    time_limit: float = 120.0
    pattern_seed: int | None = None


@dataclass(frozen=True)
class Choice(Generic[Built]):
    """A train, and what was built from it. A given train has no diagram."""

    train: Train
    diagram: Diagram | None
    built: Built


@dataclass(frozen=True)
class Synthesis(Generic[Built]):
    """`best` starts with the design itself. `front` runs from fewest teeth to least error."""

    problem: TrainProblem
    best: tuple[Choice[Built], ...]
    proven_optimal: bool
    front: tuple[Choice[Built], ...] = ()
    warnings: tuple[Finding, ...] = ()


def synthesize(
    problems: Iterable[TrainProblem],
    options: SearchOptions,
    build: Callable[[Train], Built],
    other_shafts: Iterable[TrainProblem] = (),
    progress: Callable[[str], None] = lambda step: None,
) -> Synthesis[Built]:
    """Solve the first of `problems` that has a train which `build` accepts.

    `build` raises `InfeasibleError` to refuse a train; the next best is then tried, so the
    result is the best that can be built. `other_shafts` are only tried as advice on failure.
    """
    clock = Clock(options.time_limit)
    tried: list[TrainProblem] = []
    refusals: list[str] = []
    for problem in problems:
        progress(f"Searching tooth counts on {len(problem.stages) + 1} shafts")
        tried.append(problem)
        trains: Iterable[Found] = (
            ranked_trains(problem, options.ranking, clock, options.count)
            if options.pattern_seed is None
            else pattern_trains(problem, options.ranking, clock, options.pattern_seed)
        )
        best = [
            choice for _, choice in islice(_built(trains, build, clock, refusals), options.count)
        ]
        if best:
            return _finish(problem, best, options, build, clock, progress)
        if clock.cut_short:
            break
    if refusals:
        raise InfeasibleError(
            f"none of the {len(refusals)} best sets of tooth counts can be built. In the best of "
            f"them, {refusals[0]}. The search stopped there; change what that limit rests on, such "
            "as the load, a fixed module or the demands in [shafts], or ask for larger gears with "
            "limits.teeth"
        )
    if clock.cut_short:
        raise InfeasibleError(
            f"the search stopped {_stop(clock)} with no design, though one may exist; allow more "
            "time, or narrow the search with gearbox.structure or limits.teeth"
        )
    if options.pattern_seed is not None:
        raise InfeasibleError(
            'the pattern search found no tooth counts within the limits; optimize.method = "exact" '
            "finds them if they exist, and otherwise names the limit in the way"
        )
    progress("Looking for the limit in the way")

    def buildable(problem: TrainProblem, clock: Clock) -> bool:
        trains = islice(ranked_trains(problem, options.ranking, clock), ADVICE_TRAINS)
        with suppress(GearError):
            return next(_built(trains, build, clock, []), None) is not None
        return False

    raise InfeasibleError(_why_not(tried, buildable, other_shafts))


def analyze(problem: TrainProblem, build: Callable[[Train], Built]) -> Synthesis[Built]:
    """Build a box whose stages are all given. Only a belt's ratio may be left to choose."""
    stages = tuple(
        Stage(rules.pairs or (), rules.module, rules.center_distance) for rules in problem.stages
    )
    train = Train(problem.motor_speed * float(np.sqrt(np.prod(problem.belt))), stages)
    if problem.belt[0] < problem.belt[1]:
        factor = train.input_speed / problem.motor_speed
        speeds = output_speeds(train, problem.targets)
        errors = np.log([speed.actual / factor / speed.target for speed in speeds if speed.target])
        belt = centered(problem.belt, errors.min(), errors.max())[0]
        train = replace(train, input_speed=problem.motor_speed * float(belt))
    trains = [
        replace(train, shared=gears)
        for site in sharing_sites(problem)
        for gears in ([()] if site is None else sharings(stages, site, problem.shared_gears))
    ]
    if not trains:
        raise InputError(
            f"gearbox.composite needs {problem.shared_gears} driven gear(s) of one stage with the "
            "teeth and module of drivers in the next, and gearbox.stages has none"
            + " among its spur stages"
            * any(rules.helix_angle for rules in problem.stages)
        )
    refusals = []
    for train in trains:
        try:
            return Synthesis(problem, (Choice(train, None, build(train)),), proven_optimal=False)
        except InfeasibleError as refusal:
            refusals.append(refusal)
    raise refusals[0]


def pareto_front(
    problem: TrainProblem, build: Callable[[Train], Built], clock: Clock
) -> Iterator[Choice[Built]]:
    """Each train that no other beats in both tooth sum and speed error, by rising tooth sum."""
    while problem.speed_error >= 0:
        trains = ranked_trains(problem, Ranking.FRONT, clock)
        point = next(_built(trains, build, clock, []), None)
        if point is None or clock.cut_short:
            return
        yield point[1]
        problem = replace(problem, speed_error=point[0].speed_error - 100 * SMALLEST_GAIN)


def _built(
    trains: Iterable[Found], build: Callable[[Train], Built], clock: Clock, refusals: list[str]
) -> Iterator[tuple[Found, Choice[Built]]]:
    """The trains that `build` accepts; one of each set of teeth, however it shares gears."""
    accepted: set[tuple[Stage, ...]] = set()
    in_a_row = alike = 0
    for found in trains:
        if found.train.stages in accepted:
            continue
        try:
            built = build(found.train)
        except InfeasibleError as refusal:
            refusals.append(str(refusal))
            in_a_row += 1
            alike = (
                alike + 1 if in_a_row > 1 and _cause(refusals[-1]) == _cause(refusals[-2]) else 1
            )
            if (
                in_a_row == MOST_REFUSALS
                or alike == MOST_ALIKE
                or clock.expired(empty_handed=not accepted)
            ):
                clock.cut_short = True
                return
        else:
            accepted.add(found.train.stages)
            in_a_row = 0
            yield found, Choice(found.train, found.diagram, built)


def _cause(refusal: str) -> str:
    """A refusal without its figures."""
    return re.sub(r"[-+.\d]+", "", refusal)


def _finish(
    problem: TrainProblem,
    best: list[Choice[Built]],
    options: SearchOptions,
    build: Callable[[Train], Built],
    clock: Clock,
    progress: Callable[[str], None],
) -> Synthesis[Built]:
    proven = not clock.cut_short and options.pattern_seed is None
    warnings = []
    if clock.cut_short:
        warnings.append(f"the search stopped {_stop(clock)}; this is the best design so far")
    front: tuple[Choice[Built], ...] = ()
    if options.front:
        progress("Tracing the Pareto front")
        front = tuple(pareto_front(problem, build, clock))
        if clock.cut_short:
            warnings.append(f"the Pareto front stops {_stop(clock)}; smaller errors may exist")
    return Synthesis(
        problem,
        tuple(best),
        proven,
        front,
        tuple(Finding(CUT_SHORT, (), text) for text in warnings),
    )


def _stop(clock: Clock) -> str:
    if clock.overdue:
        return f"at optimize.time_limit = {clock.limit:g} s"
    return "at the most candidates that one search tries"


def _why_not(
    tried: list[TrainProblem],
    buildable: Callable[[TrainProblem, Clock], bool],
    other_shafts: Iterable[TrainProblem],
) -> str:
    first, last = (len(problem.stages) + 1 for problem in (tried[0], tried[-1]))
    shafts = f"{first} shafts" if first == last else f"{first} to {last} shafts"
    opening = f"no tooth counts on {shafts} meet all limits"
    # The fewest shafts make the simplest box, and the most ask the least of each stage.
    for problem in (*tried[:2], *tried[2:][-1:]):
        if advice := remedies(problem, buildable, other_shafts):
            where = "" if first == last else f" on {len(problem.stages) + 1} shafts"
            return f"{opening}; any one of these changes gives a design{where}: {'; '.join(advice)}"
    return (
        f"{opening}, and no change of one limit was found that is enough; loosen limits.ratio, "
        "limits.teeth and limits.speed_error together"
    )
