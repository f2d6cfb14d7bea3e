"""A pair as a machine."""

from dataclasses import replace

from gearengine.elements.body import BodySpec, gear_part
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.machine.frame import Frame
from gearengine.machine.model import RUNNING, GearMesh, Machine, Member, Placement, Position
from gearengine.machine.phase import in_phase

SOLID = BodySpec()


def pair_machine(pair: Pair, bodies: tuple[BodySpec, BodySpec] = (SOLID, SOLID)) -> Machine:
    """The pinion at the origin and the wheel on +X, their faces centered on each other."""
    distance = abs(float(pair.center_distance))
    inset = float(pair.pinion.face_width - pair.wheel.face_width) / 2
    loose = Machine(
        teeth=dict(zip(PAIR_NAMES, pair.gears, strict=True)),
        parts=tuple(map(gear_part, PAIR_NAMES, pair.gears, bodies)),
        members=(Member(), Member(Frame.at(distance))),
        placements=(Placement(PAIR_NAMES[0], 0, 0.0), Placement(PAIR_NAMES[1], 1, inset)),
        positions=(),
        meshes=(GearMesh(PAIR_NAMES, distance),),
        output=1,
    )
    return replace(loose, positions=(in_phase(loose, Position(RUNNING, (0,), (0.0, 0.0))),))
