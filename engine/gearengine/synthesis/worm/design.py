"""A worm and its wheel on their axes, and their rating under a load."""

from dataclasses import dataclass, field, replace

from gearengine.design import Design
from gearengine.elements.body import BodySpec, body_limits, gear_part
from gearengine.elements.bores import bore_reach
from gearengine.findings import warnings_from
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.gears.worm.data import WormData, WormWheelData
from gearengine.gears.worm.mesh import WormMesh
from gearengine.gears.worm.teeth import NAMES, Worm
from gearengine.machine.frame import Frame
from gearengine.machine.loads import Load, MeshForce, load_cases
from gearengine.machine.model import RUNNING, GearMesh, Machine, Member, Placement, Position
from gearengine.rating.worm.rate import WormConditions, WormDuty, WormSizes
from gearengine.rating.worm.sheet import rate_worm_mesh
from gearengine.synthesis.worm.gears import WormSpec, make_worm_mesh
from gearengine.synthesis.worm.size import WormGoal, size_worm


@dataclass(frozen=True)
class WormRequest:
    """A worm drive as asked for. `defaulted` has the fields of `conditions` that were left out."""

    spec: WormSpec
    bodies: tuple[BodySpec, BodySpec] = (BodySpec(), BodySpec())
    bounds: PairBounds = field(default_factory=PairBounds)
    duty: WormDuty | None = None
    conditions: WormConditions = field(default_factory=WormConditions)
    defaulted: tuple[str, ...] = ()
    goal: WormGoal | None = None


def design_worm(asked: WormRequest) -> Design:
    """The design of a worm drive. Raises if its teeth cannot exist, or if a goal finds none."""
    duty, search = asked.duty, None
    first, second = (2 * bore_reach(body.bore) if body.bore else 0.0 for body in asked.bodies)
    if asked.goal and duty:
        wanted = asked.spec, asked.goal, duty, asked.conditions, asked.bounds
        mesh, search = size_worm(*wanted, bores=(first, second))
    else:
        mesh = make_worm_mesh(asked.spec, asked.bounds)
    machine, limits = worm_machine(mesh, asked.bodies), mesh.limits(asked.bounds)
    for name in NAMES:
        limits += body_limits(machine.seat(name)[0], machine.shaped[name])
    data = dict(zip(NAMES, (WormData.of(mesh.worm), WormWheelData.of(mesh.wheel)), strict=True))
    unloaded = Design(machine, load_cases(machine, [None]), data, (mesh.data,), limits)
    if duty is None:
        return replace(unloaded, warnings=warnings_from(limits))
    sizes = WormSizes.of(mesh, first)
    rating, safeties, caveats = rate_worm_mesh(sizes, duty, asked.conditions, asked.defaulted)
    return replace(
        unloaded,
        load_cases=load_cases(machine, [Load(rating.mesh["torque"], duty.speed)]),
        limits=limits + safeties,
        warnings=warnings_from(limits + safeties, caveats),
        ratings={0: rating},
        optimization=search,
    )


def mesh_forces(design: Design) -> tuple[MeshForce, ...]:
    """The force on the wheel as the worm turns counter-clockwise, and as it turns clockwise.

    There are none without a load.
    """
    if not design.ratings:
        return ()
    worm, values = design.modelled.teeth[NAMES[0]], design.ratings[0].mesh
    assert isinstance(worm, Worm)
    point, thrust = (
        (worm.reference_diameter / 2, 0.0, worm.face_width / 2),
        -worm.sense * values["F_t2"],
    )
    return tuple(
        MeshForce(point, (values["F_r"], way * values["F_t1"], way * thrust)) for way in (1, -1)
    )


def worm_machine(mesh: WormMesh, bodies: tuple[BodySpec, BodySpec]) -> Machine:
    """The worm along Z from the origin, and the wheel on +X with its axis along Y.

    The middle of a thread is in the middle of a gap.
    """
    worm, wheel, distance = mesh.worm, mesh.wheel, mesh.wheel.center_distance
    origin = (distance, -wheel.face_width / 2, worm.face_width / 2)
    return Machine(
        teeth=dict(zip(NAMES, (worm, wheel), strict=True)),
        parts=(gear_part(NAMES[0], worm, bodies[0]), gear_part(NAMES[1], wheel, bodies[1])),
        members=(Member(), Member(Frame(origin, (-1.0, 0.0, 0.0), (0.0, 1.0, 0.0)))),
        placements=tuple(Placement(name, member, 0.0) for member, name in enumerate(NAMES)),
        positions=(Position(RUNNING, (0,), (0.0, 180 / wheel.teeth)),),
        meshes=(GearMesh(NAMES, distance, 90.0),),
        output=1,
    )
