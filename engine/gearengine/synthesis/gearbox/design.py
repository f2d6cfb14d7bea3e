"""A gearbox: tooth counts found or given, then sized, laid out and rated."""

from dataclasses import replace

from gearengine.design import Design
from gearengine.design.gearbox import GearboxData
from gearengine.elements.shafts.data import shaft_data
from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import Finding, Limit, warnings_from
from gearengine.machine.loads import Load, load_cases
from gearengine.progress import Progress, quiet
from gearengine.synthesis.figures import inspected_gears, pair_meshes
from gearengine.synthesis.gearbox.box_data import built_data, reliability_warnings
from gearengine.synthesis.gearbox.builder import BoxBuilder, TorsionalMarginError
from gearengine.synthesis.gearbox.data import gearbox_data
from gearengine.synthesis.gearbox.lightest.search import lightest
from gearengine.synthesis.gearbox.limits import train_limits
from gearengine.synthesis.gearbox.request import GearboxRequest
from gearengine.synthesis.gearbox.search.problem import Clock, TrainProblem
from gearengine.synthesis.gearbox.service.design import RatedGearbox
from gearengine.synthesis.gearbox.service.rating import mesh_strengths, rate_meshes
from gearengine.synthesis.gearbox.service.resonance import resonances
from gearengine.synthesis.gearbox.speeds import output_speeds
from gearengine.synthesis.gearbox.synthesis import CUT_SHORT, Choice, Synthesis, analyze, synthesize

NOTABLE_ERROR = 5
"""Percent. With large steps between the speeds, the default limit is wider than many expect."""


def design_gearbox(asked: GearboxRequest, progress: Progress = quiet) -> Design:
    """The design of a gearbox. Raises `InfeasibleError` if no tooth counts meet the limits."""
    first = asked.problem(asked.stage_counts[0])
    found = _choose_teeth(asked, first, progress)
    choice, data, notices = found.best[0], gearbox_data(asked, found), [*asked.notices]
    speeds = output_speeds(choice.train, first.targets, choice.diagram)
    limits = train_limits(found.problem, choice.train, speeds)
    if choice.diagram and not asked.states_speed_error and (data.speed_error or 0) > NOTABLE_ERROR:
        error = f"{data.speed_error:.3g} %"
        text = f"a speed is {error} off its target; set limits.speed_error to come closer"
        notices.append(Finding("wide speed error", (), text))
    if choice.built is None:
        warnings = warnings_from(limits, (*found.warnings, *notices))
        return Design(None, limits=tuple(limits), warnings=warnings, gearbox=data)
    notices[:0] = (*found.warnings, *choice.built.box.warnings)
    return _built_design(asked, choice.built, data, limits, notices, progress)


def _choose_teeth(
    asked: GearboxRequest, first: TrainProblem, progress: Progress
) -> Synthesis[RatedGearbox | None]:
    given = tuple(rules.pairs is not None for rules in first.stages)
    builder = BoxBuilder(asked.box, asked.service, given) if asked.box else None
    if builder:
        asked.service.model_for(len(first.stages))  # refuses a reliability that is out of reach
    build = builder or (lambda train: None)
    if all(given):
        return analyze(first, build)
    clock, posed = Clock(asked.search.time_limit), map(asked.problem, asked.stage_counts)
    try:
        found: Synthesis[RatedGearbox | None] = synthesize(
            posed, asked.search, build, map(asked.problem, asked.other_counts), progress
        )
    except TorsionalMarginError as error:
        raise InfeasibleError.of(error.finding) from None
    start = found.best[0]
    if not (asked.lightest and builder and start.built):
        return found
    progress("Searching for the lightest box")
    reference = Choice(start.train, start.diagram, start.built)
    best = lightest(found.problem, reference, builder.sound_box, clock, asked.alternatives or 1)
    text = (
        f"the search for the lightest box stopped at optimize.time_limit = {clock.limit:g} s; "
        "this is the best design so far"
    )
    warnings = (Finding(CUT_SHORT, (), text),) if clock.cut_short else found.warnings
    return replace(found, best=tuple(best), proven_optimal=False, warnings=warnings)


def _built_design(
    asked: GearboxRequest,
    rated: RatedGearbox,
    data: GearboxData,
    limits: list[Limit],
    notices: list[Finding],
    progress: Progress,
) -> Design:
    box, machine, speed = rated.box, rated.box.machine, rated.train.input_speed
    if rated.request.compact_triples and all(len(stage.pairs) != 3 for stage in box.stages):
        raise InputError(
            "gearbox.compact_triples has no effect, since no stage has three pairs; remove it"
        )
    powers = box.duty.powers if box.duty else [0.0] * len(machine.positions)
    cases = load_cases(machine, [Load.of_power(power, speed) for power in powers])
    teeth, notes = inspected_gears(machine, asked.rating)
    ratings, caveats = rate_meshes(rated, cases, asked.rating)
    built = built_data(asked, rated, data, cases, progress)
    all_limits = tuple(dict.fromkeys((*limits, *rated.limits)))
    warnings = (*notices, *notes, *caveats, *resonances(rated), *reliability_warnings(built))
    return Design(
        machine,
        cases,
        teeth,
        pair_meshes(machine),
        all_limits,
        warnings_from(all_limits, warnings),
        ratings,
        mesh_strengths(box),
        shaft_data(machine, box.shafts, box.orders),
        built,
    )
