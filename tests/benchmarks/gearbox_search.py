"""Time the exact tooth search against its goals, OR-Tools CP-SAT and the thesis's pattern search.

    pip install -e ".[benchmarks]"
    python tests/benchmarks/gearbox_search.py [SECONDS]

Times are CPU seconds in this process. CP-SAT gets one worker and SECONDS (default 60) a problem.
"""

import itertools
import math
import resource
import sys
import time

from ortools.sat.python import cp_model

from gearengine.synthesis.gearbox.diagrams import speed_diagrams
from gearengine.synthesis.gearbox.search.exact import best_trains
from gearengine.synthesis.gearbox.search.pattern_search import pattern_trains
from gearengine.synthesis.gearbox.search.problem import SHAFT_ROOM, Clock, StageRules, TrainProblem
from gearengine.synthesis.gearbox.search.shortlist import Ranking
from gearengine.synthesis.gearbox.series import geometric_speeds

SCALE = 10**7
"""CP-SAT takes whole numbers, so logarithms are counted in ten-millionths."""

THESIS = (18, 150, 1.14, (0.3, 2.0), None)
CASES = [
    # speeds, lowest, step, ratios, shaft room; shafts, error, cluster rule, goal in seconds
    *(
        (*THESIS, shafts, error, difference, 2)
        for shafts, error in ((5, 3.0467), (4, 3.0467), (4, 1.4), (4, 1.0))
        for difference in (0, 4)
    ),
    (24, 100, 1.12, (0.25, 2.0), SHAFT_ROOM, 5, 1.2, 4, 10),
    (36, 40, 1.12, (0.25, 2.0), SHAFT_ROOM, 6, 1.2, 4, 60),
]


def pose(count, lowest, step, ratio, room, shafts, error, difference):
    stages = (StageRules(ratio=ratio, cluster_difference=difference),) * (shafts - 1)
    diagrams = tuple(speed_diagrams(count, [None] * len(stages)))
    targets = geometric_speeds(lowest, step, count)
    return TrainProblem(1400, targets, error, stages, diagrams, shaft_room=room)


def exact(case):
    return best_trains(pose(*case), Ranking.TOOTH_SUM, 1, Clock())[0].train.tooth_sum


def pattern(case, seconds):
    trains = pattern_trains(pose(*case), Ranking.TOOTH_SUM, Clock(seconds), seed=1)
    return trains[0].train.tooth_sum if trains else None


def cp_sat(case, seconds):
    """The least tooth sum, and whether it is proven.

    One model per diagram, each bounded by the best so far. With no shaft room the order of the
    stages makes no difference, and only one order is solved.
    """
    problem, step = pose(*case), case[2]
    widest = math.log(problem.stages[0].ratio[1] / problem.stages[0].ratio[0])
    widest += 2 * math.atanh(problem.speed_error / 100)
    layouts = [tuple(zip(d.sizes, d.gaps, strict=True)) for d in problem.diagrams]
    if problem.shaft_room is None:
        layouts = list(dict.fromkeys(tuple(sorted(layout)) for layout in layouts))
    best, deadline = None, time.process_time() + seconds
    for layout in layouts:
        if any((size - 1) * gap * math.log(step) > widest for size, gap in layout):
            continue
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        status = cp_model.UNKNOWN
        while status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            if time.process_time() >= deadline:
                return best, False
            solver.parameters.max_time_in_seconds = 2 * (deadline - time.process_time())
            status = solver.solve(cp_model_of(problem, layout, step, best))
            if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
                best = round(solver.objective_value)
    return best, True


def cp_model_of(problem, layout, step, to_beat):
    """The same reduction as the exact search uses: each stage adds an interval of log error."""
    model, rules = cp_model.CpModel(), problem.stages[0]
    fewest, most = rules.teeth
    logs = [round(SCALE * math.log(max(teeth, 1))) for teeth in range(most + 1)]

    def gear():
        teeth, log = model.new_int_var(fewest, most, ""), model.new_int_var(0, logs[-1], "")
        model.add_element(teeth, logs, log)
        return teeth, log

    sums, lows, highs, largest = [], [], [], []
    for size, gap in layout:
        total = model.new_int_var(2 * fewest, 2 * most, "")
        low, high = (model.new_int_var(-10 * SCALE, 10 * SCALE, "") for _ in range(2))
        pairs = [(gear(), gear()) for _ in range(size)]
        for index, ((driver, driver_log), (driven, driven_log)) in enumerate(pairs):
            model.add(driver + driven == total)
            model.add(100 * driver >= round(100 * rules.ratio[0]) * driven)
            model.add(100 * driver <= round(100 * rules.ratio[1]) * driven)
            stray = driver_log - driven_log - round(SCALE * index * gap * math.log(step))
            model.add(low <= stray)
            model.add(stray <= high)
        drivers = [driver for (driver, _), _ in pairs]
        for smaller, larger in itertools.pairwise(drivers):
            model.add(larger > smaller)
        if size == 3:
            model.add(drivers[2] - drivers[1] >= rules.cluster_difference)
        sums.append(total)
        lows.append(low)
        highs.append(high)
        largest.append((drivers[-1], pairs[0][1][0]))
    lowest, error = problem.targets[0] / problem.motor_speed, problem.speed_error / 100
    model.add(sum(lows) >= round(SCALE * math.log(lowest * (1 - error))))
    model.add(sum(highs) <= round(SCALE * math.log(lowest * (1 + error))))
    for site in range(len(layout) - 1) if problem.shaft_room else ():
        model.add(sums[site + 1] >= largest[site][1] + 2 + int(problem.shaft_room))
        model.add(sums[site] >= largest[site + 1][0] + 2 + int(problem.shaft_room))
    if to_beat:
        model.add(sum(sums) < to_beat)
    model.minimize(sum(sums))
    return model


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def main(seconds):
    exacts = [timed(exact, case[:-1]) for case in CASES]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak /= 2**20 if sys.platform == "darwin" else 2**10
    print(f"Peak memory after all exact searches: {peak:.0f} MB (goal: under 1000)")
    print("speeds shafts  error rule | teeth  time  goal | CP-SAT   time ratio (goal 10) | pattern")
    for (*case, goal), (teeth, spent) in zip(CASES, exacts, strict=True):
        (rival, proven), rival_spent = timed(cp_sat, case, seconds)
        baseline, baseline_spent = timed(pattern, case, seconds)
        print(
            f"{case[0]:6} {case[5]:6} {case[6]:6} {case[7]:4} | {teeth:5} {spent:5.2f} {goal:5} | "
            f"{rival!s:>6} {rival_spent:6.1f} {rival_spent / spent:5.0f} "
            f"{'proven' if proven else 'unproven':9} | {baseline} in {baseline_spent:.1f} s",
            flush=True,
        )


if __name__ == "__main__":
    main(float(sys.argv[1]) if len(sys.argv) > 1 else 60.0)
