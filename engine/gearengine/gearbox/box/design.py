"""A train's tooth counts in, a buildable box out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from gearengine.assembly.model import Assembly, Axis
from gearengine.errors import InfeasibleError, InputError
from gearengine.gearbox.box.assemble import assemble
from gearengine.gearbox.box.bodies import Frame
from gearengine.gearbox.box.duty import Duty, Speed, constant_power, train_speeds
from gearengine.gearbox.box.groups import mountings, train_groups
from gearengine.gearbox.box.layout import Layout, lay_out
from gearengine.gearbox.box.mass import part_mass, pitch_cylinder_mass
from gearengine.gearbox.box.modules import loaded_stages, unloaded_stages
from gearengine.gearbox.box.planes import require_valid, train_planes
from gearengine.gearbox.box.request import BoxRequest
from gearengine.gearbox.box.room import around, unloaded_diameters
from gearengine.gearbox.box.shafts import key_length, shaft_diameters
from gearengine.gearbox.box.stages import StageGears
from gearengine.gearbox.train import Train
from gearengine.limits import Limit
from gearengine.pair.limits import PairBounds
from gearengine.pair.review import review_pair

__all__ = ["Box", "BoxRequest", "design_box"]

UNLOADED = "no load is given, so the gears, shafts and keys are not checked for strength"


@dataclass(frozen=True)
class Box:
    """A finished box. Lengths in mm, masses in kg.

    `speeds` matches the assembly's positions. `mass` is that of all parts, and `gear_mass` that
    of the gears as pitch cylinders. `limits` lists every limit, met or not; `warnings` does not
    repeat the broken ones. `duty` is None where no load was given.
    """

    assembly: Assembly
    stages: tuple[StageGears, ...]
    shaft_diameters: tuple[float, ...]
    layout: Layout
    speeds: tuple[Speed, ...]
    duty: Duty | None
    mass: float
    gear_mass: float
    limits: tuple[Limit, ...]
    warnings: tuple[str, ...]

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
    if request.face_widths is not None and len(request.face_widths) != len(train.stages):
        raise InputError(
            f"face_width has {len(request.face_widths)} values; give one, or one for each of the "
            f"{len(train.stages)} stages"
        )
    groups = train_groups(train)
    duty = request.duty
    if duty is None and request.power is not None:
        duty = constant_power(train, request.power)
    least = request.least_diameters or (0.0,) * (len(train.stages) + 1)
    if duty is None:
        stages = unloaded_stages(train, request)
        diameters = tuple(map(max, unloaded_diameters(stages), least))
    else:
        diameters = tuple(map(max, shaft_diameters(duty.shaft_torques), least))
        stages = loaded_stages(train, request, duty, diameters)
    limits = _review(stages, diameters, request.bounds)
    frame = _frame(train, stages, diameters, duty)
    chosen = request.mountings or (None,) * len(groups)
    options = [[one] if one else list(mountings(g)) for g, one in zip(groups, chosen, strict=True)]
    layout = lay_out(frame, options)
    speeds = train_speeds(train)
    assembly = assemble(frame, layout, speeds)
    return Box(
        assembly=assembly,
        stages=stages,
        shaft_diameters=diameters,
        layout=layout,
        speeds=speeds,
        duty=duty,
        mass=sum(part_mass(assembly, part) for part in assembly.parts),
        gear_mass=pitch_cylinder_mass(assembly.gears.values()),
        limits=limits,
        warnings=() if duty else (UNLOADED,),
    )


def _review(
    stages: Sequence[StageGears], diameters: Sequence[float], bounds: PairBounds
) -> tuple[Limit, ...]:
    """Every limit once, though a shared gear is in two pairs. Refuses what cannot be built."""
    limits: list[Limit] = []
    for stage in stages:
        for pair, names, strength in zip(stage.pairs, stage.names, stage.strength, strict=True):
            limits += [*review_pair(pair, bounds, names), *strength]
    rooms = [room for shaft, size in enumerate(diameters) for room in around(stages, shaft, size)]
    worst = min((room for room in rooms if room.refusal), key=lambda r: r.limit.value, default=None)
    if worst:
        raise InfeasibleError(worst.refusal)
    return tuple(dict.fromkeys([*limits, *(room.limit for room in rooms)]))


def _frame(
    train: Train, stages: tuple[StageGears, ...], diameters: tuple[float, ...], duty: Duty | None
) -> Frame:
    """The shafts in one plane, along +X."""
    along = accumulate((stage.center_distance for stage in stages), initial=0.0)
    torques = duty.shaft_torques if duty else (0.0,) * len(diameters)
    return Frame(
        stages=stages,
        axes=tuple(Axis(x, 0.0) for x in along),
        diameters=diameters,
        hub_lengths=tuple(map(key_length, diameters, torques)),
        planes={index: n for n, plane in enumerate(train_planes(train)) for index in plane},
    )
