"""From a fitted box to parts, placements and shift positions."""

from collections.abc import Sequence
from dataclasses import replace

from gearengine.elements.shafts.mounting import mount_all
from gearengine.machine.frame import Frame
from gearengine.machine.model import GearMesh, Machine, Member, Position
from gearengine.machine.phase import in_phase
from gearengine.synthesis.gearbox.box.bodies import Body, BoxSkeleton
from gearengine.synthesis.gearbox.box.duty import Speed
from gearengine.synthesis.gearbox.box.fitting import Fit


def assemble(fit: Fit, speeds: Sequence[Speed]) -> Machine:
    """The lowest end of any shaft is at z = 0. Meshes are listed stage by stage."""
    frame, bodies = fit.frame, {hub.mount.name: hub.body for hub in fit.hubs}
    parts, placements = mount_all(fit.shafts, [hub.part for hub in fit.hubs if hub.part])
    loose = Machine(
        teeth={
            name: gear
            for stage in frame.stages
            for names, pair in zip(stage.names, stage.pairs, strict=True)
            for name, gear in zip(names, pair.gears, strict=True)
        },
        parts=parts,
        members=tuple(Member(Frame.at(axis.real, axis.imag)) for axis in frame.axes),
        output=len(frame.axes) - 1,
        placements=placements,
        positions=(),
        meshes=tuple(
            GearMesh(names, stage.center_distance)
            for stage in frame.stages
            for names in stage.names
        ),
    )
    positions = (
        in_phase(loose, _position(f"speed {number}", speed, frame, bodies))
        for number, speed in enumerate(speeds, 1)
    )
    return replace(loose, positions=tuple(positions))


def _position(name: str, speed: Speed, frame: BoxSkeleton, bodies: dict[str, Body]) -> Position:
    engaged = list(enumerate(speed.pairs))
    slides = {
        part: next((slide for index, slide in body.stops if index in engaged), body.neutral)
        for part, body in bodies.items()
        if body.stops
    }
    meshes = (sum(len(s.pairs) for s in frame.stages[:stage]) + pair for stage, pair in engaged)
    return Position(name, tuple(meshes), (0.0,) * len(frame.axes), slides)
