"""A train's tooth counts in, a buildable box out."""

from collections.abc import Iterator
from dataclasses import dataclass

from gearengine.design.shafts import AssemblyStep
from gearengine.elements.shafts.choice import Shaft, steel_warnings
from gearengine.elements.shafts.clearance import require_clear
from gearengine.elements.shafts.order import assembly_order
from gearengine.errors import InputError
from gearengine.findings import Finding, Limit
from gearengine.gears.cylindrical.limits import PairBounds
from gearengine.machine.mass import machine_mass, pitch_cylinder_mass
from gearengine.machine.model import Machine
from gearengine.synthesis.gearbox.box.arrangement import cross_section, radii
from gearengine.synthesis.gearbox.box.assemble import assemble
from gearengine.synthesis.gearbox.box.duty import Duty, Speed, rated_duty, train_speeds
from gearengine.synthesis.gearbox.box.fitting import Fit, fit_box
from gearengine.synthesis.gearbox.box.layout import Layout
from gearengine.synthesis.gearbox.box.planes import require_valid
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.stages import StageGears
from gearengine.synthesis.gearbox.helices import added_thrusts, require_fixed_pairs
from gearengine.synthesis.gearbox.train import Train
from gearengine.synthesis.pair.review import review_pair

__all__ = ["Box", "BoxRequest", "design_box"]

UNLOADED = Finding(
    "no load", (), "no load is given, so the gears, shafts and keys are not checked for strength"
)


@dataclass(frozen=True)
class Box:
    """A finished box. Lengths in mm, masses in kg.

    `speeds` matches the assembly's positions. `mass` is that of all parts, and `gear_mass` that
    of the gears as pitch cylinders. `limits` lists every limit, met or not; `warnings` does not
    repeat the broken ones. `duty` is None where no load was given. `orders` says how each shaft
    is put together; `directions` (degrees) and `cross_section` describe the arrangement.
    """

    machine: Machine
    stages: tuple[StageGears, ...]
    shafts: tuple[Shaft, ...]
    orders: tuple[tuple[AssemblyStep, ...], ...]
    directions: tuple[float, ...]
    cross_section: tuple[float, float]
    layout: Layout
    speeds: tuple[Speed, ...]
    duty: Duty | None
    mass: float
    gear_mass: float
    limits: tuple[Limit, ...]
    warnings: tuple[Finding, ...]

    @property
    def shaft_diameters(self) -> tuple[float, ...]:
        """Under the hubs: the seats' diameter, or the splines' major one."""
        return tuple(shaft.size.stock.diameter for shaft in self.shafts)

    @property
    def modules(self) -> tuple[float, ...]:
        return tuple(stage.module for stage in self.stages)

    @property
    def center_distances(self) -> tuple[float, ...]:
        return tuple(stage.center_distance for stage in self.stages)


def design_box(train: Train, request: BoxRequest) -> Box:
    """Size, lay out and assemble a train.

    Raises `InputError` if nothing sets its size or its teeth cannot exist, and `InfeasibleError`
    if parts collide or a pair cannot reach its center distance.
    """
    require_valid(train)
    for key, values in (
        ("face_width", request.face_widths),
        ("helix_angle", request.helix_angles),
        ("arrangement", request.arrangement),
    ):
        if isinstance(values, tuple) and len(values) != len(train.stages):
            raise InputError(
                f"{key} has {len(values)} values; give one for each of the {len(train.stages)} "
                "stages"
            )
    helices = request.helix_angles or ()
    require_fixed_pairs(train, helices)
    duty = request.duty
    if duty is None and request.power is not None:
        duty = rated_duty(train, request.power)
    fit, speeds = fit_box(train, request, duty), train_speeds(train)
    # A shared gear is in two pairs, but its limits are listed once.
    limits = tuple(dict.fromkeys(_limits(fit, request.bounds)))
    machine, frame = assemble(fit, speeds), fit.frame
    require_clear(machine)
    sizes = [shaft.size for shaft in fit.shafts]
    return Box(
        machine=machine,
        stages=frame.stages,
        shafts=fit.shafts,
        orders=tuple(assembly_order(machine, shaft.plan.name) for shaft in fit.shafts),
        directions=fit.directions,
        cross_section=cross_section(frame.axes, radii(frame.stages, sizes)),
        layout=fit.layout,
        speeds=speeds,
        duty=duty,
        mass=machine_mass(machine),
        gear_mass=pitch_cylinder_mass(machine.gears.values()),
        limits=limits,
        warnings=(*(steel_warnings(fit.shafts) if duty else (UNLOADED,)), *added_thrusts(helices)),
    )


def _limits(fit: Fit, bounds: PairBounds) -> Iterator[Limit]:
    for stage in fit.frame.stages:
        for pair, names, strength in zip(stage.pairs, stage.names, stage.strength, strict=True):
            yield from (*review_pair(pair, bounds, names), *strength)
    yield from (room.limit for room in fit.rooms)
    yield from (limit for shaft in fit.shafts for limit in shaft.limits)
