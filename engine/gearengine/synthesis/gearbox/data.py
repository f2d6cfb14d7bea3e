"""The figures of a gearbox's tooth counts and speeds."""

from gearengine.design.gearbox import GearboxData, SharedGearData, StageData, TrainData
from gearengine.synthesis.gearbox.request import GearboxRequest
from gearengine.synthesis.gearbox.search.problem import TrainProblem
from gearengine.synthesis.gearbox.selection import SelectedTrain, Selection
from gearengine.synthesis.gearbox.speeds import output_speeds


def gearbox_data(asked: GearboxRequest, found: Selection) -> GearboxData:
    """The figures of the best train, with any alternatives and Pareto front that are asked for."""
    choice, problem = found.best[0], found.problem
    speeds = output_speeds(choice.train, problem.targets, choice.diagram)
    best = tuple(_train_data(asked, problem, one) for one in found.best)
    front = tuple(_train_data(asked, problem, one) for one in found.front)
    return GearboxData(
        **vars(best[0]),
        proven_optimal=found.proven_optimal,
        input_speed=problem.motor_speed,
        targets=asked.targets,
        speed_error_limit=problem.speed_error if problem.targets else None,
        speeds=speeds.wanted,
        overlapping_speeds=speeds.overlapping,
        surplus_speeds=speeds.surplus,
        alternatives=best if choice.diagram and asked.alternatives else None,
        pareto=front if choice.diagram and asked.search.front else None,
    )


def _train_data(asked: GearboxRequest, problem: TrainProblem, choice: SelectedTrain) -> TrainData:
    train, box = choice.train, choice.rated.box if choice.rated else None
    modules = box.modules if box else [stage.module for stage in train.stages]
    angles = asked.box(len(train.stages)).helix_angles
    sizes = " x ".join(str(len(stage.pairs)) for stage in train.stages)
    shared = tuple(
        SharedGearData(gear.stage + 2, train.stages[gear.stage].pairs[gear.pair][1])
        for gear in train.shared
    )
    return TrainData(
        tooth_sum=train.tooth_sum,
        speed_error=output_speeds(train, problem.targets, choice.diagram).worst_error,
        mass=box.mass if box else None,
        structure=choice.diagram.formula if choice.diagram else sizes,
        teeth=" | ".join(" ".join(f"{a}/{b}" for a, b in s.pairs) for s in train.stages),
        stages=tuple(
            StageData(stage.pairs, module, helix_angle=angle if any(angles) else None)
            for stage, module, angle in zip(train.stages, modules, angles, strict=True)
        ),
        belt=train.input_speed / problem.motor_speed if asked.has_belt else None,
        shared_gears=shared or None,
    )
