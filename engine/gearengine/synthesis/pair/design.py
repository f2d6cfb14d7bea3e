"""A gear pair: given or found for a goal, rated, and put on shafts."""

from contextlib import suppress
from dataclasses import replace

from gearengine.design import Design
from gearengine.design.optimization import ComparedPair, Optimization
from gearengine.elements.body import body_limits, gear_part, rim_end
from gearengine.elements.shafts.data import life_warnings, shaft_data, wall_data
from gearengine.elements.shafts.sizing import strength_warnings, unloaded_warning
from gearengine.errors import GearError, InfeasibleError
from gearengine.findings import Finding, Limit, warnings_from
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import load_cases
from gearengine.machine.model import Machine
from gearengine.progress import Progress, quiet, within
from gearengine.rating.conditions import FlankTilt
from gearengine.rating.contact.figures import ALIGNED
from gearengine.rating.contact.slices import ElasticPair
from gearengine.rating.flank_advice import with_flank_advice
from gearengine.rating.sheet import RatingRequest, rate_mesh
from gearengine.synthesis.contact import LOAD_SHARES, contact_cases, with_contact
from gearengine.synthesis.figures import inspected_gears, pair_meshes
from gearengine.synthesis.pair.assemble import pair_machine
from gearengine.synthesis.pair.comparison import compared_pairs, usual_torque
from gearengine.synthesis.pair.goal import Goal
from gearengine.synthesis.pair.mounting import on_shafts
from gearengine.synthesis.pair.quiet import QUIET, QuietSearch, with_relief, without_idle_relief
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.review import opening_warnings, review_pair, sliding_warnings
from gearengine.synthesis.pair.rounds import FoundPair, GoalRounds
from gearengine.synthesis.pair.search import optimization_of
from gearengine.synthesis.pair.shafts import PairOnShafts
from gearengine.synthesis.pair.shift_choice import split_pair


def design_pair(asked: PairRequest, progress: Progress = quiet) -> Design:
    """The design of a pair. Raises if its teeth cannot exist or run, or no pair meets its goal."""
    goal = asked.goal
    if goal and goal.name != QUIET:
        return _design_for_goal(asked, goal, progress)
    pair = split_pair(asked.spec, asked.bounds, lambda p: _limits(p, asked))
    if asked.shafts:
        _limits(pair, asked)  # teeth that cannot exist are told before any fault of the shafts
    shafts = on_shafts(pair, asked)
    if goal:
        return _quiet_design(pair, asked, shafts, goal, within(progress, 0.1, 0.9))
    return _design(pair, asked, shafts)


def _quiet_design(
    pair: Pair, asked: PairRequest, shafts: PairOnShafts | None, goal: Goal, progress: Progress
) -> Design:
    """The pair with the flanks that make it quietest, on the shafts that it has without them."""
    assert asked.contact
    plain = _design(pair, replace(asked, contact=None), shafts)
    (case,) = contact_cases(plain, asked.contact, {0: _flank_tilts(asked, shafts)})
    conditions = _rating_as_built(pair, asked, shafts, plain.modelled).conditions
    flanks = QuietSearch(case, goal.vary, asked.bounds, conditions, asked.load, progress=progress)
    outcome = flanks.run(goal.seed)
    if shafts:
        teeth = dict(zip(PAIR_NAMES, outcome.pair.gears, strict=True))
        shafts = replace(shafts, machine=replace(shafts.machine, teeth=teeth))
    relieved = replace(asked, rating=with_relief(asked.rating, outcome.pair))
    design = _design(outcome.pair, relieved, shafts, outcome.warnings)
    contacts = {"unmodified": case.solve(asked.contact), "modified": design.contacts[0]}
    ratio = design.meshes[0].contact_ratio
    rows = tuple(ComparedPair.of(name, ratio, one) for name, own in contacts.items() for one in own)
    search = replace(optimization_of(goal, outcome), comparison=rows)
    return replace(design, optimization=search, warnings=without_idle_relief(design.warnings))


def _design_for_goal(asked: PairRequest, goal: Goal, progress: Progress) -> Design:
    """Gears that may grow do so for a full input end and bearings side by side, if that helps."""
    rounds = GoalRounds(asked, goal, progress)
    if rounds.may_grow:
        with suppress(InfeasibleError):
            return _design_of(rounds.find(roomy=True), goal)
    return _design_of(rounds.find(roomy=False), goal)


def _design_of(found: FoundPair, goal: Goal) -> Design:
    outcome, search, chosen, shafts = found
    design = _design(outcome.pair, chosen, shafts, outcome.warnings)
    if goal.name == "contact-ratio":
        search = _beside_the_standard(search, outcome.pair, chosen, shafts)
    return replace(design, optimization=search)


def _beside_the_standard(
    search: Optimization, pair: Pair, asked: PairRequest, shafts: PairOnShafts | None
) -> Optimization:
    """The search's record, with the pair that its file gives without a goal, if that can run."""
    try:
        standard = split_pair(asked.spec, asked.bounds, lambda p: _limits(p, asked))
        _limits(standard, asked)
    except GearError:
        return search
    materials = asked.rating.conditions.materials
    full = float(asked.load.torque) if asked.load else usual_torque(pair, materials)
    torques = (asked.contact and asked.contact.torques) or [s * full for s in LOAD_SHARES]
    pairs = {
        "standard": ElasticPair(standard, materials),
        "optimized": ElasticPair(pair, materials),
    }
    flanks = _flank_tilts(asked, shafts) or ALIGNED
    return replace(search, comparison=compared_pairs(pairs, torques, flanks))


def _flank_tilts(asked: PairRequest, shafts: PairOnShafts | None) -> tuple[FlankTilt, ...]:
    if not (shafts and shafts.slopes and asked.load):
        return ()
    return shafts.slopes.flank_tilts(0, float(asked.load.torque))


def _limits(pair: Pair, asked: PairRequest) -> tuple[Limit, ...]:
    limits = review_pair(pair, asked.bounds)
    for name, gear, body in zip(PAIR_NAMES, pair.gears, asked.bodies, strict=True):
        limits += body_limits(gear_part(name, gear, body), gear)
    return limits


def _design(
    pair: Pair, asked: PairRequest, shafts: PairOnShafts | None, notices: tuple[Finding, ...] = ()
) -> Design:
    limits, machine = _limits(pair, asked), pair_machine(pair, asked.bodies)
    (case,), ratings = load_cases(machine, [asked.load]), {}
    if shafts:
        judged = {(limit.name, limit.subject) for limit in shafts.limits}
        limits = (*(x for x in limits if (x.name, x.subject) not in judged), *shafts.limits)
        machine = shafts.machine
    teeth, notes = inspected_gears(machine, asked.rating)
    notes += sliding_warnings(pair) + opening_warnings(pair, always=asked.spec.backlash is not None)
    figures = shaft_data(machine, shafts.shafts) if shafts else ()
    if shafts and asked.shafts:
        notes += strength_warnings(shafts.shafts) if asked.load else [unloaded_warning(2)]
        notes += shafts.warnings
        notes += life_warnings(figures, asked.shafts, float(asked.rating.conditions.life))
    if asked.load:
        rating = _rating_as_built(pair, asked, shafts, machine)
        rated = rate_mesh(pair, case.meshes[0], rating)
        rated = with_flank_advice(rated, pair, case.meshes[0], rating.conditions, PAIR_NAMES)
        ratings[0], safeties, caveats = rated
        limits, notes = limits + safeties, [*notes, *caveats]
    design = Design(
        machine,
        (case,),
        teeth,
        pair_meshes(machine),
        limits,
        warnings_from(limits, (*notices, *notes)),
        ratings,
        shafts=figures,
        walls=wall_data(machine, shafts.shafts, figures) if shafts else (),
    )
    tilts = {0: _flank_tilts(asked, shafts)}
    return with_contact(design, asked.contact, tilts) if asked.contact else design


def _rating_as_built(
    pair: Pair, asked: PairRequest, shafts: PairOnShafts | None, machine: Machine
) -> RatingRequest:
    """The request to rate the pair with the tilt of its shafts, and the rim of its ring."""
    tilt, flanks = shafts.tilt if shafts else None, _flank_tilts(asked, shafts)
    rating = asked.rating.stating(tilt=tilt, flank_tilts=flanks)
    if not pair.wheel.internal:
        return rating
    inner = rating.conditions.inner_diameter[0], rim_end(machine.seat(PAIR_NAMES[1])[0])
    return replace(rating, conditions=replace(rating.conditions, inner_diameter=inner))
