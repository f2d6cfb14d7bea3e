"""A laid-out box as a machine, with its shift positions."""

from collections.abc import Sequence

from gearengine.elements.shafts.assembly import with_shafts
from gearengine.elements.shafts.sizing import Shaft
from gearengine.machine.frame import Frame
from gearengine.machine.model import GearMesh, Machine, Member, Position
from gearengine.synthesis.gearbox.box.components import LayoutProblem
from gearengine.synthesis.gearbox.box.duty import PowerPath
from gearengine.synthesis.gearbox.box.hubs import Hub
from gearengine.synthesis.gearbox.box.stages import StageGears


def box_machine(
    problem: LayoutProblem, hubs: Sequence[Hub], shafts: Sequence[Shaft], paths: Sequence[PowerPath]
) -> Machine:
    """The machine, with a position for each path and its meshes listed stage by stage.

    Raises `InfeasibleError` if parts collide or cannot be put on their shafts.
    """
    stages = problem.stages
    bare = Machine(
        teeth={
            name: gear
            for stage in stages
            for names, pair in zip(stage.names, stage.pairs, strict=True)
            for name, gear in zip(names, pair.gears, strict=True)
        },
        parts=(),
        members=tuple(Member(Frame.at(axis.real, axis.imag)) for axis in problem.axes),
        placements=(),
        positions=tuple(_position(n, path, stages, hubs) for n, path in enumerate(paths, 1)),
        meshes=tuple(GearMesh(names, s.center_distance) for s in stages for names in s.names),
        output=len(stages),
    )
    return with_shafts(bare, shafts, [hub.part for hub in hubs if hub.part])


def _position(
    number: int, path: PowerPath, stages: Sequence[StageGears], hubs: Sequence[Hub]
) -> Position:
    engaged = list(enumerate(path.pairs))
    slides = {
        mount.name: next(
            (slide for index, slide in component.stops if index in engaged), component.neutral
        )
        for component, mount, _ in hubs
        if component.stops
    }
    meshes = (sum(len(s.pairs) for s in stages[:stage]) + pair for stage, pair in engaged)
    return Position(f"speed {number}", tuple(meshes), (0.0,) * (len(stages) + 1), slides)
