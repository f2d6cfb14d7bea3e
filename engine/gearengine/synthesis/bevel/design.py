"""The design of a pair of bevel gears, as stated or sized for a load."""

from dataclasses import dataclass, field
from functools import partial

from gearengine.design import Design
from gearengine.elements.body import LEAST_WALL, BodySpec, body_limits
from gearengine.elements.bores import LEAST_RIM, bore_reach
from gearengine.findings import Caveat, Limit, warnings_from
from gearengine.gears.bevel.data import BevelData, bevel_mesh_data
from gearengine.gears.bevel.limits import STRAIGHT_BOUNDS, bevel_limits
from gearengine.gears.bevel.pair import BevelPair, BevelSpec, make_bevel_pair
from gearengine.gears.bevel.soundness import require_cones, require_sound_pair
from gearengine.gears.cylindrical.limits import PAIR_NAMES, PairBounds
from gearengine.machine.loads import Load, load_cases
from gearengine.rating.bevel.method import rate_bevel
from gearengine.rating.bevel.sheet import BevelRatingRequest, rate_bevel_mesh
from gearengine.rating.rate import safety_limits
from gearengine.synthesis.bevel.bodies import backing_limit, bevel_machine, with_back
from gearengine.synthesis.bevel.size import BevelGoal, size_bevel


@dataclass(frozen=True)
class BevelRequest:
    """A pair with its bodies, bounds and load. A `goal` needs the load, and fills in the `spec`."""

    spec: BevelSpec
    bodies: tuple[BodySpec, BodySpec] = (BodySpec(), BodySpec())
    mounting_distances: tuple[float | None, float | None] = (None, None)
    bounds: PairBounds = STRAIGHT_BOUNDS
    load: Load | None = None
    rating: BevelRatingRequest = field(default_factory=BevelRatingRequest)
    goal: BevelGoal | None = None


def design_bevel(asked: BevelRequest) -> Design:
    """The design of the pair. Raises if its teeth cannot exist, or if the goal finds none."""
    spec, search = asked.spec, None
    if asked.goal:
        spec, search = size_bevel(spec, asked.goal, partial(sizing_limits, asked))
    require_cones(spec)
    pair = make_bevel_pair(spec)
    require_sound_pair(pair)
    pair = BevelPair(
        *map(with_back, pair.gears, PAIR_NAMES, asked.bodies, asked.mounting_distances)
    )
    machine, teeth = bevel_machine(pair, asked.bodies), {}
    limits = bevel_limits(pair, asked.bounds)
    classes = asked.rating.conditions.tolerance_class
    for name, gear, body, grade in zip(PAIR_NAMES, pair.gears, asked.bodies, classes, strict=True):
        teeth[name] = BevelData.of(name, gear, spec.system, grade, body.hub_length)
        limits += (*body_limits(machine.seat(name)[0], gear), backing_limit(gear, name))
    ratings = {}
    caveats: tuple[Caveat, ...] = ()
    if asked.load:
        ratings[0], safeties, caveats = rate_bevel_mesh(pair, asked.load, asked.rating)
        limits += safeties
    cases, meshes = load_cases(machine, [asked.load]), (bevel_mesh_data(pair, PAIR_NAMES),)
    warnings = warnings_from(limits, caveats)
    return Design(machine, cases, teeth, meshes, limits, warnings, ratings, optimization=search)


def sizing_limits(asked: BevelRequest, pair: BevelPair) -> list[Limit]:
    """What a candidate must meet: its geometric limits, its safeties, and room for its bodies."""
    assert asked.load is not None
    conditions = asked.rating.conditions
    rating = rate_bevel(pair, asked.load, conditions, asked.rating.mounting)
    limits = [*bevel_limits(pair, asked.bounds), *safety_limits(rating, conditions)]
    for name, gear, body in zip(PAIR_NAMES, pair.gears, asked.bodies, strict=True):
        if body.bore:
            rim = (gear.root_at(gear.inner_cone_distance)[1] - bore_reach(body.bore)) / gear.module
            limits.append(Limit("rim over the bore", name, rim, LEAST_RIM, "modules"))
        if body.hub_diameter:
            room = gear.root_diameter - 4 * LEAST_WALL * gear.module
            limits.append(Limit("hub diameter", name, body.hub_diameter, room, "mm", upper=True))
    return limits
