"""A gearbox: tooth counts found or given, then sized and laid out."""

import math
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from gearcad.kinds.box import mesh_details
from gearcad.kinds.gearbox_problem import fixed, is_given, other_shafts, per_stage, problems
from gearcad.kinds.gearbox_result import gearbox_section
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.gearbox import GearboxFile
from gearcad.spec.load import AGREEMENT
from gearcad.spec.table import validate
from gearengine.errors import InfeasibleError, InputError
from gearengine.gearbox.box.design import Box, BoxRequest, design_box
from gearengine.gearbox.limits import train_limits
from gearengine.gearbox.search.shortlist import Ranking
from gearengine.gearbox.speeds import output_speeds
from gearengine.gearbox.synthesis import Wishes, analyze, synthesize
from gearengine.gearbox.train import Train
from gearengine.limits import Limit

RANKINGS = {"tooth-sum": Ranking.TOOTH_SUM, "speed-error": Ranking.SPEED_ERROR}


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(GearboxFile, data)
    targets = file.gearbox.targets()
    posed = problems(file, targets)
    _require_consistency(file, has_targets=bool(targets.speeds))
    build = partial(_build, file)
    if is_given(file):
        synthesis = analyze(next(posed), build)
    else:
        synthesis = synthesize(posed, _wishes(file), build, other_shafts(file, targets), progress)
    choice = synthesis.best[0]
    box, speeds = choice.built, output_speeds(choice.train, targets.speeds, choice.diagram)
    return Solution(
        assembly=box.assembly if box else None,
        limits=(
            *train_limits(synthesis.problem, choice.train, speeds),
            *(box.limits if box else ()),
        ),
        warnings=(*synthesis.warnings, *(box.warnings if box else ()), *_idle_keys(file)),
        sections={"gearbox": gearbox_section(file, targets, synthesis)},
        mesh_details=mesh_details(box) if box else {},
    )


def _wishes(file: GearboxFile) -> Wishes:
    table = file.optimize
    return Wishes(
        ranking=RANKINGS[table.goal],
        count=table.alternatives or 1,
        front=table.pareto,
        time_limit=table.time_limit,
        pattern_seed=table.seed if table.method == "pattern" else None,
    )


def _build(file: GearboxFile, train: Train) -> Box | None:
    """The box for a train. One that the search proposes must also meet all of the box's limits."""
    if not file.limits.buildable:
        return None
    table = file.gearbox
    request = BoxRequest(
        power=file.load.power_at(table.input_speed) if file.load else None,
        face_widths=per_stage([fixed(width) for width in table.face_width], len(train.stages)),
        pressure_angle=table.pressure_angle,
        backlash=table.backlash,
        bounds=file.limits.bounds,
    )
    box = design_box(train, request)
    for limit in box.limits:
        if not limit.met and not _concerns_given_stage(file, limit):
            raise InfeasibleError(limit.describe())
    return box


def _concerns_given_stage(file: GearboxFile, limit: Limit) -> bool:
    stages = file.gearbox.stages
    named = re.match(r"stage-(\d+)", limit.subject)
    return is_given(file) or bool(stages and named and stages[int(named[1]) - 1])


def _require_consistency(file: GearboxFile, *, has_targets: bool) -> None:
    table = file.gearbox
    speed = file.load.speed if file.load else None
    if speed and not math.isclose(speed, table.input_speed, rel_tol=AGREEMENT):
        raise InputError(
            f"load.speed = {speed:g} contradicts gearbox.input_speed = {table.input_speed:g}; "
            "the load is stated at that speed, so leave load.speed out"
        )
    if not has_targets and (file.limits.given("speed_error") or len(set(table.belt or ())) > 1):
        key = (
            "limits.speed_error" if file.limits.given("speed_error") else "a range in gearbox.belt"
        )
        raise InputError(f"{key} has no effect without targets; give gearbox.speeds")
    if file.limits.buildable and not (
        file.load or table.given("module") or table.given("center_distance")
    ):
        raise InputError(
            "nothing sets the size of the gears: give gearbox.module, or a [load] from which to "
            "find it, or set limits.buildable = false for tooth counts only"
        )


def _idle_keys(file: GearboxFile) -> list[str]:
    """Two switches turn whole groups of keys off; those may stay in the file, but get a notice."""
    notices = []
    if is_given(file):
        idle = ["[optimize]"] * file.given("optimize")
        idle += ["limits.shaft_room"] * file.limits.given("shaft_room")
        notices.append(("every stage is given, so nothing is searched", idle))
    if not file.limits.buildable:
        idle = ["[load]"] * file.given("load")
        for name, table, keys in (
            ("gearbox", file.gearbox, ("face_width", "pressure_angle", "backlash")),
            ("limits", file.limits, ("shaft_room", "tip_thickness", "clearance", "contact_ratio")),
        ):
            idle += [f"{name}.{key}" for key in keys if table.given(key)]
        notices.append(("limits.buildable = false gives tooth counts only", idle))
    return [f"{reason}; not used: {', '.join(idle)}" for reason, idle in notices if idle]
