"""The limits on a train's tooth counts."""

import math
from itertools import pairwise

from gearengine.findings import Limit
from gearengine.synthesis.gearbox.search.neighbors import room_between
from gearengine.synthesis.gearbox.search.problem import TrainProblem
from gearengine.synthesis.gearbox.train import Train


def train_limits(problem: TrainProblem, train: Train, error: float | None) -> list[Limit]:
    """Every limit of the search on a train with this speed error. Given stages may break them."""
    limits = []
    if error is not None:
        limits.append(Limit("speed error", "gearbox", error, problem.speed_error, "%", upper=True))
    for number, (rules, stage) in enumerate(zip(problem.stages, train.stages, strict=True), 1):
        subject = f"stage {number}"
        teeth = [count for pair in stage.pairs for count in pair]
        ratios = [driver / driven for driver, driven in stage.pairs]
        limits += [
            Limit("smallest tooth count", subject, min(teeth), rules.teeth[0]),
            Limit("largest tooth count", subject, max(teeth), rules.teeth[1], upper=True),
            Limit("lowest ratio", subject, min(ratios), rules.ratio[0]),
            Limit("highest ratio", subject, max(ratios), rules.ratio[1], upper=True),
        ]
        if len(stage.pairs) == 3:
            _, second, largest = sorted(driver for driver, _ in stage.pairs)
            least = rules.cluster_difference
            limits.append(Limit("cluster tooth difference", subject, largest - second, least))
    for index, (before, after) in enumerate(pairwise(train.stages)):
        driven, driver = max(z for _, z in before.pairs), max(z for z, _ in after.pairs)
        sums = before.tooth_sum, after.tooth_sum
        room = float(room_between(problem.stages[index : index + 2], sums, driven, driver))
        if problem.shaft_room is not None and room < math.inf:
            name = "room for the neighboring shafts"
            limits.append(Limit(name, f"shaft {index + 2}", room, problem.shaft_room, "modules"))
    return limits
