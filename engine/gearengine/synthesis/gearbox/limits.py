"""The limits on a train's tooth counts, as data."""

from collections.abc import Sequence

from gearengine.findings import Limit
from gearengine.synthesis.gearbox.search.neighbors import rooms
from gearengine.synthesis.gearbox.search.problem import TrainProblem
from gearengine.synthesis.gearbox.speeds import Speed, worst_error
from gearengine.synthesis.gearbox.train import Train


def train_limits(problem: TrainProblem, train: Train, speeds: Sequence[Speed]) -> list[Limit]:
    """Every limit of the search, met or not: given stages may break them."""
    limits = []
    if (error := worst_error(speeds)) is not None:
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
            limits.append(
                Limit(
                    "cluster tooth difference", subject, largest - second, rules.cluster_difference
                )
            )
    if problem.shaft_room is not None:
        limits += [
            Limit(
                "room for the neighboring shafts",
                f"shaft {number}",
                room,
                problem.shaft_room,
                "modules",
            )
            for number, room in enumerate(rooms(problem.stages, train.stages), 2)
            if room < float("inf")
        ]
    return limits
