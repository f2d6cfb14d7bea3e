"""A bevel or a worm stage, and any cylindrical ones after it, as a rated machine on shafts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from gearengine.design import Design
from gearengine.elements.shafts.assembly import with_shafts
from gearengine.elements.shafts.crossed import MountedGears, bearing_choices, mount_crossed
from gearengine.elements.shafts.crossed_gear import GearOnShaft
from gearengine.elements.shafts.crossed_shaft import CrossedShaft
from gearengine.elements.shafts.data import life_warnings
from gearengine.elements.shafts.ends import thin_input_warnings
from gearengine.elements.shafts.rules import BearingChoice
from gearengine.elements.shafts.sizing import (
    FREE_ROUNDS,
    Shaft,
    size_shaft,
    smallest_size,
    strength_warnings,
)
from gearengine.errors import InfeasibleError
from gearengine.findings import count_broken, warnings_from
from gearengine.gears.cylindrical.data import mesh_data
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.frame import Frame, Vector
from gearengine.machine.loads import Load, MeshForce, load_cases
from gearengine.machine.model import RUNNING, Machine, Member, Position
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.figures import inspected_gears
from gearengine.synthesis.reducer.angle_feed import AngleFeed
from gearengine.synthesis.reducer.angle_mesh import AngleMesh, angle_mesh
from gearengine.synthesis.reducer.candidate import StageGears, Unit
from gearengine.synthesis.reducer.overhung import overhung_load
from gearengine.synthesis.reducer.request import ReducerRequest
from gearengine.synthesis.reducer.train import (
    flank_tilts,
    rate_stage,
    review_stages,
    train_overhung_load,
    with_modified_flanks,
)
from gearengine.synthesis.reducer.train_shafts import TrainOnShafts, mount_train
from gearengine.synthesis.reducer.train_stages import StageTrain


def design_angle_train(stages: Sequence[StageGears], asked: ReducerRequest) -> Unit:
    """The stages on shafts, as `design_train` gives them, if the first is a bevel or a worm stage.

    Stages after a worm carry the torque that its losses leave. Raises `InfeasibleError` if parts
    collide.
    """
    first, pairs = stages[0], tuple(stage for stage in stages if isinstance(stage, Pair))
    assert not isinstance(first, Pair)
    mesh, train = angle_mesh(first, asked), None
    if pairs:
        mesh = _turned_to_the_wheel(mesh)
        mounted, train = _mounted_with(mesh, pairs, asked)
        bare = _with_stages(mesh.bare, mounted.machine, train.train, asked)
    else:
        mounted, bare = mount_crossed(mesh.bare, mesh.rules, mesh.forces, in_bosses=True), mesh.bare
    design = mounted.design(bare)
    lives = life_warnings(design.shafts, mesh.rules, float(asked.rating.conditions.life))
    unrated = replace(design, warnings=(*design.warnings, *lives))
    return _rated(mesh, mounted.shafts[-1], train, unrated, asked.rating)


def _rated(
    mesh: AngleMesh,
    output: Shaft,
    train: TrainOnShafts | None,
    unrated: Design,
    asked: RatingRequest,
) -> Unit:
    again = partial(_rated, mesh, output, train, unrated)
    if train is None:
        overhung = partial(overhung_load, output, mesh.rules, lambda _: ())
        return Unit(mesh.rated(unrated, asked), overhung, rated_as=again)
    rated = [rate_stage(train, stage, asked) for stage in range(len(train.train.pairs))]
    limits = tuple(limit for one in rated for limit in one.limits)
    design = replace(
        unrated,
        limits=unrated.limits + limits,
        warnings=warnings_from(limits, (*unrated.warnings, *(c for r in rated for c in r.caveats))),
        ratings={number: one.rating for number, one in enumerate(rated, 1)},
    )
    overhung = partial(train_overhung_load, train, asked)
    tilts = {stage + 1: flank_tilts(train, stage) for stage in range(len(rated))}
    return Unit(mesh.rated(design, asked), overhung, tilts, again)


def _turned_to_the_wheel(mesh: AngleMesh) -> AngleMesh:
    """The same stage with its wheel on Z, and a bevel pinion toward -X or a worm toward -Y."""
    machine = mesh.bare.modelled
    angle = -90.0 if machine.meshes[0].center_distance else 180.0
    move = Frame.at(angle=angle) @ machine.frame(1).inverse
    (position,), spin = machine.positions, replace(move, origin=(0.0, 0.0, 0.0))
    machine = replace(
        machine,
        members=(Member((move @ machine.frame(0)).rounded()), Member()),
        positions=(replace(position, angles=(0.0, (position.angles[1] + angle) % 360)),),
    )

    def moved(by: Frame, vector: Vector) -> Vector:
        return (by @ Frame(vector)).rounded().origin

    forces = tuple(MeshForce(moved(move, f.point), moved(spin, f.force)) for f in mesh.forces)
    return replace(mesh, bare=replace(mesh.bare, machine=machine), forces=forces)


def _mounted_with(
    mesh: AngleMesh, pairs: tuple[Pair, ...], asked: ReducerRequest
) -> tuple[MountedGears, TrainOnShafts]:
    """All stages on the first of the `bearing_choices` that breaks the fewest limits."""
    found, refusals = [], list[InfeasibleError]()
    for bearings in bearing_choices(mesh.bare.modelled, mesh.rules.bearings):
        try:
            found.append(_mounted_on(bearings, mesh, pairs, asked))
        except InfeasibleError as refusal:
            refusals.append(refusal)
            continue
        if not count_broken(found[-1][0].limits):
            break
    if not found:
        raise refusals[-1]
    return min(found, key=lambda both: count_broken(both[0].limits))


def _mounted_on(
    bearings: BearingChoice, mesh: AngleMesh, pairs: tuple[Pair, ...], asked: ReducerRequest
) -> tuple[MountedGears, TrainOnShafts]:
    """The input is sized first, since no other shaft loads it, and the others make room for it."""
    bare, rules = mesh.bare.modelled, replace(mesh.rules, bearings=bearings)
    rules = replace(rules, loads=tuple(load for load in rules.loads if load.at == "input"))
    least_end = rules.least_input_end(float(asked.load.power), float(asked.load.speed))
    driving, driven = (GearOnShaft(mesh.bare, side, mesh.forces) for side in (0, 1))
    overhung = () if bare.meshes[0].center_distance else (0,)
    wheel = CrossedShaft(driven, driving, rules, overhung)
    if not overhung:  # a worm goes in from one end, so no bearing of it can be held both ways
        rules = replace(rules, bearings=bearing_choices(bare, mesh.rules.bearings)[0])
    driver = CrossedShaft(driving, driven, rules, overhung, least_end, in_bosses=True)
    train = StageTrain(pairs, Load(driven.torque, driven.cases[0].speed))
    shaft = _input_shaft(driver, wheel)
    if broken := next((limit for limit in shaft.limits if not limit.met), None):
        raise InfeasibleError.of(broken.finding)  # no later shaft could mend it
    feed = AngleFeed(driver, wheel, shaft)
    of_train = replace(asked.shafts.for_gears(asked.rating.conditions), bearings=bearings)
    mounted = mount_train(replace(train, feed=feed).with_opposed_hands(), of_train)
    limits = feed.checked(mounted.shafts[0], float(pairs[0].pinion.tip_diameter))
    mounted = with_modified_flanks(mounted, asked.rating)
    shafts, hubs = (shaft, *mounted.shafts), (driver.mount(shaft.size.seat)[1], *mounted.hubs)
    machine = with_shafts(_joined(bare, mounted.train), shafts, [hub for hub in hubs if hub])
    thin = thin_input_warnings(shaft.plan.name, shaft.size.bearing.bore, least_end)
    warnings = *strength_warnings([shaft]), *thin, *mounted.warnings
    return MountedGears(machine, shafts, (*limits, *mounted.limits), warnings), mounted


def _input_shaft(driver: CrossedShaft, wheel: CrossedShaft) -> Shaft:
    """It is planned and sized in turn. A worm's far bearing stands within the housing."""
    others = [wheel.gear.outline, wheel.bare_outline(wheel.seats[0])]
    size = smallest = smallest_size(driver.seats[0], driver.rules.bearings)
    for number in count():
        plan, least = driver.plan(size, others), smallest if number < FREE_ROUNDS else size
        plan = plan if plan.overhung else replace(plan, walls=("lower", "middle"))
        shaft = size_shaft(plan, least, driver.seats, driver.rules, driver.fits)
        if shaft.size == size:
            break
        size = shaft.size
    return shaft


def _joined(first: Machine, train: StageTrain) -> Machine:
    """The bare gears of all stages. The train's first member is that of the first stage's wheel."""
    rest = train.bare_machine()
    meshes = first.meshes + rest.meshes
    angles = first.positions[0].angles + rest.positions[0].angles[1:]
    return Machine(
        teeth={**first.teeth, **rest.teeth},
        parts=first.parts + rest.parts,
        members=(first.members[0], *rest.members),
        placements=(*first.placements, *(replace(p, member=p.member + 1) for p in rest.placements)),
        positions=(Position(RUNNING, tuple(range(len(meshes))), angles),),
        meshes=meshes,
        output=len(meshes),
    )


def _with_stages(
    first: Design, machine: Machine, train: StageTrain, asked: ReducerRequest
) -> Design:
    """The first stage's design, with the figures and the limits of the train's teeth."""
    limits, notes = review_stages(train, asked.bounds)
    inspections = {
        name: asked.rating.inspection(side)
        for mesh in machine.meshes[1:]
        for side, name in enumerate(mesh.gears)
    }
    teeth, inspected = inspected_gears(machine, inspections)
    meshes = (mesh_data(mesh.gears, machine.pair(mesh)) for mesh in machine.meshes[1:])
    return Design(
        machine,
        load_cases(machine, [asked.load]),
        {**first.teeth, **teeth},
        (*first.meshes, *meshes),
        (*first.limits, *limits),
        warnings_from(limits, (*first.warnings, *notes, *inspected)),
    )
