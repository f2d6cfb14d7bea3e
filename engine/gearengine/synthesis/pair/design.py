"""A gear pair: given or found for a goal, rated, and put on shafts."""

from dataclasses import replace

from gearengine.design import Design
from gearengine.elements.body import body_limits, gear_part
from gearengine.elements.shafts.data import shaft_data
from gearengine.elements.shafts.sizing import steel_warnings
from gearengine.errors import InfeasibleError
from gearengine.findings import Finding, Limit, warnings_from
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.loads import LoadCase, load_cases
from gearengine.progress import Progress, quiet
from gearengine.rating.sheet import rate_mesh
from gearengine.synthesis.figures import inspected_gears, pair_meshes
from gearengine.synthesis.pair.assemble import pair_machine
from gearengine.synthesis.pair.goals import optimization_of, rating_as_chosen, run_goal
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.review import opening_warnings, review_pair, sliding_warnings
from gearengine.synthesis.pair.shafts import SHAFT_NAMES, PairOnShafts, pair_on_shafts
from gearengine.synthesis.pair.shift_choice import split_pair

UNLOADED = Finding(
    "no load",
    SHAFT_NAMES,
    "no load is given, so the shafts, keys and bearings are not checked for strength",
)


def design_pair(asked: PairRequest, progress: Progress = quiet) -> Design:
    """The design of a pair. Raises if its teeth cannot exist or run, or no pair meets its goal."""
    if asked.goal is None:
        return _design(split_pair(asked.spec, asked.bounds, lambda p: _limits(p, asked)), asked)
    progress(f"Searching for the goal {asked.goal.name}")
    outcome = run_goal(asked, asked.goal)
    search = optimization_of(asked.goal, outcome)
    chosen = replace(
        asked,
        load=outcome.duty.load if outcome.duty else asked.load,
        rating=rating_as_chosen(asked.rating, search, float(outcome.pair.pinion.module)),
    )
    return replace(_design(outcome.pair, chosen, outcome.warnings), optimization=search)


def _limits(pair: Pair, asked: PairRequest) -> tuple[Limit, ...]:
    limits = review_pair(pair, asked.bounds)
    for name, gear, body in zip(PAIR_NAMES, pair.gears, asked.bodies, strict=True):
        limits += body_limits(gear_part(name, gear, body), gear)
    return limits


def _design(pair: Pair, asked: PairRequest, notices: tuple[Finding, ...] = ()) -> Design:
    limits, machine = _limits(pair, asked), pair_machine(pair, asked.bodies)
    (case,), shafts, ratings = load_cases(machine, [asked.load]), None, {}
    if asked.shafts:
        shafts = _on_shafts(pair, case if asked.load else None, asked)
        judged = {(limit.name, limit.subject) for limit in shafts.limits}
        limits = (*(x for x in limits if (x.name, x.subject) not in judged), *shafts.limits)
        machine = shafts.machine
    teeth, notes = inspected_gears(machine, asked.rating)
    notes += sliding_warnings(pair) + opening_warnings(pair, always=asked.spec.backlash is not None)
    if shafts:
        notes += steel_warnings(shafts.shafts) if asked.load else [UNLOADED]
    if asked.load:
        ratings[0], safeties, caveats = rate_mesh(pair, case.meshes[0], asked.rating)
        limits, notes = limits + safeties, [*notes, *caveats]
    return Design(
        machine,
        (case,),
        teeth,
        pair_meshes(machine),
        limits,
        warnings_from(limits, (*notices, *notes)),
        ratings,
        shafts=shaft_data(machine, shafts.shafts) if shafts else (),
    )


def _on_shafts(pair: Pair, case: LoadCase | None, asked: PairRequest) -> PairOnShafts:
    """A stated pair may break the limits of its shafts; one that a goal chose may not."""
    assert asked.shafts is not None
    first, second = (body.bore.diameter if body.bore else 0.0 for body in asked.bodies)
    rules = asked.shafts.for_gears(asked.rating.conditions)
    mounted = pair_on_shafts(pair, case, rules, (first, second))
    if asked.goal and (broken := [limit for limit in mounted.limits if not limit.met]):
        larger = (
            ", or choose a larger design with optimize.pick" if asked.goal.name == "size" else ""
        )
        raise InfeasibleError(
            f'the gears that goal = "{asked.goal.name}" chose leave no room for sound shafts: '
            f"{broken[0].describe()}; ask less in [shafts], or fix a larger pair.center_distance"
            f"{larger}"
        )
    return mounted
