"""A gearbox: tooth counts found or given, then sized and laid out."""

import math
from collections.abc import Mapping
from typing import Any

from gearcad.kinds.box import mesh_details, require_a_triple, shaft_section
from gearcad.kinds.gearbox_builder import Builder, HopelessError
from gearcad.kinds.gearbox_problem import is_given, other_shafts, problems
from gearcad.kinds.gearbox_result import gearbox_section
from gearcad.kinds.gearbox_service import with_service
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.gearbox import GearboxFile
from gearcad.spec.gearbox_speeds import Targets
from gearcad.spec.load import AGREEMENT
from gearcad.spec.table import validate
from gearengine.errors import InfeasibleError, InputError
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.limits import train_limits
from gearengine.synthesis.gearbox.search.problem import Clock
from gearengine.synthesis.gearbox.search.shortlist import Ranking
from gearengine.synthesis.gearbox.speeds import output_speeds
from gearengine.synthesis.gearbox.synthesis import Synthesis, Wishes, analyze, synthesize

RANKINGS = {
    "tooth-sum": Ranking.TOOTH_SUM,
    "speed-error": Ranking.SPEED_ERROR,
    "mass": Ranking.TOOTH_SUM,
}
"""The search for the least mass starts from the fewest teeth."""

NOTABLE_ERROR = 5
"""Percent."""


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(GearboxFile, data)
    targets = file.gearbox.targets()
    first = next(problems(file, targets))
    _require_consistency(file, has_targets=bool(targets.speeds))
    build = Builder(file, progress)
    if file.limits.buildable:
        build.service.model_for(len(first.stages))  # refuses a reliability that is out of reach
    synthesis = analyze(first, build) if is_given(file) else _search(build, targets)
    choice = synthesis.best[0]
    box, speeds = choice.built, output_speeds(choice.train, targets.speeds, choice.diagram)
    require_a_triple(box, compact_triples=file.gearbox.compact_triples)
    section = gearbox_section(file, targets, synthesis)
    solution = Solution(
        assembly=box.assembly if box else None,
        limits=(
            *train_limits(synthesis.problem, choice.train, speeds),
            *(box.limits if box else ()),
        ),
        warnings=(
            *synthesis.warnings,
            *(box.warnings if box else ()),
            *_idle_keys(file),
            *_wide_error(file, section),
        ),
        sections={"gearbox": section, **shaft_section(box)},
        mesh_details=mesh_details(box) if box else {},
    )
    return with_service(solution, build, choice.train)


def _wide_error(file: GearboxFile, section: Mapping[str, Any]) -> list[str]:
    """With large steps between the speeds, the default limit is wider than many expect."""
    error = section.get("speed_error") or 0.0
    if error <= NOTABLE_ERROR or file.limits.given("speed_error") or is_given(file):
        return []
    return [f"a speed is {error:.3g} % off its target; set limits.speed_error to come closer"]


def _search(build: Builder, targets: Targets) -> Synthesis[Box | None]:
    file, progress = build.file, build.progress
    clock, posed = Clock(file.optimize.time_limit), problems(file, targets)
    try:
        synthesis = synthesize(posed, _wishes(file), build, other_shafts(file, targets), progress)
    except HopelessError as error:
        raise InfeasibleError(str(error)) from None
    return build.lightened(synthesis, clock) if file.optimize.goal == "mass" else synthesis


def _wishes(file: GearboxFile) -> Wishes:
    table = file.optimize
    return Wishes(
        ranking=RANKINGS[table.goal],
        count=1 if table.goal == "mass" else table.alternatives or 1,
        front=table.pareto,
        time_limit=table.time_limit,
        pattern_seed=table.seed if table.method == "pattern" else None,
    )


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
        file.load or table.given(table.size_key) or table.given("center_distance")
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
        tables = ("load", "rating", "strength", "reliability", "torsion", "shafts")
        idle = [f"[{name}]" for name in tables if file.given(name)]
        for name, table, keys in (
            ("gearbox", file.gearbox, ("face_width", "pressure_angle", "backlash")),
            ("gearbox", file.gearbox, ("arrangement", "compact_triples")),
            ("limits", file.limits, ("shaft_room", "tip_thickness", "clearance", "contact_ratio")),
        ):
            idle += [f"{name}.{key}" for key in keys if table.given(key)]
        notices.append(("limits.buildable = false gives tooth counts only", idle))
    return [f"{reason}; not used: {', '.join(idle)}" for reason, idle in notices if idle]
