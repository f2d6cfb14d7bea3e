"""The `gearbox` section of a result."""

from typing import Any

from gearcad.kinds.box import box_entries, helix_entries
from gearcad.kinds.gearbox_problem import helix_angles
from gearcad.spec.gearbox import GearboxFile
from gearcad.spec.gearbox_speeds import Targets
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.search.neighbors import tooth_sum
from gearengine.synthesis.gearbox.speeds import Role, Speed, output_speeds, worst_error
from gearengine.synthesis.gearbox.synthesis import Choice, Synthesis

SPEED_LISTS = {
    "speeds": Role.WANTED,
    "overlapping_speeds": Role.OVERLAPPING,
    "surplus_speeds": Role.SURPLUS,
}


def gearbox_section(
    file: GearboxFile, targets: Targets, synthesis: Synthesis[Box | None]
) -> dict[str, Any]:
    choice = synthesis.best[0]
    speeds = output_speeds(choice.train, targets.speeds, choice.diagram)
    section = {
        **_design_entry(file, targets, choice),
        "proven_optimal": synthesis.proven_optimal,
        "input_speed": file.gearbox.input_speed,
        "targets": targets.kind,
        "speed_error_limit": synthesis.problem.speed_error if targets.speeds else None,
        **{
            key: [_speed_entry(speed) for speed in speeds if speed.role is role]
            for key, role in SPEED_LISTS.items()
        },
        **(box_entries(choice.built) if choice.built else {}),
    }
    searched = choice.diagram is not None
    if searched and file.optimize.alternatives:
        section["alternatives"] = [_design_entry(file, targets, c) for c in synthesis.best]
    if searched and file.optimize.pareto:
        section["pareto"] = [_design_entry(file, targets, c) for c in synthesis.front]
    return section


def _design_entry(
    file: GearboxFile, targets: Targets, choice: Choice[Box | None]
) -> dict[str, Any]:
    """What tells one design from another."""
    train, box = choice.train, choice.built
    modules = box.modules if box else [stage.module for stage in train.stages]
    helices = helix_entries(helix_angles(file, len(train.stages)))
    entry = {
        "tooth_sum": sum(map(tooth_sum, train.stages)),
        "speed_error": worst_error(output_speeds(train, targets.speeds, choice.diagram)),
        "mass": box.mass if box else None,
        "structure": choice.diagram.formula
        if choice.diagram
        else " x ".join(str(len(stage.pairs)) for stage in train.stages),
        "teeth": " | ".join(" ".join(f"{a}/{b}" for a, b in s.pairs) for s in train.stages),
        "stages": [
            {"pairs": stage.pairs, "module": module} | helix
            for stage, module, helix in zip(train.stages, modules, helices, strict=True)
        ],
    }
    if file.gearbox.belt:
        entry["belt"] = train.input_speed / file.gearbox.input_speed
    if train.shared:
        entry["shared_gears"] = [
            {"shaft": gear.stage + 2, "teeth": train.stages[gear.stage].pairs[gear.pair][1]}
            for gear in train.shared
        ]
    return entry


def _speed_entry(speed: Speed) -> dict[str, Any]:
    return {
        "target": speed.target,
        "actual": speed.actual,
        "error": speed.error,
        "pairs": speed.pairs,
    }
