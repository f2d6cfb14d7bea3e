"""The assemblies of a lone gear, a pair, and a rack with or without its pinion."""

import math
from dataclasses import replace

from gearengine.elements.body import BodySpec, gear_part
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PAIR_NAMES
from gearengine.gears.cylindrical.pair import Pair
from gearengine.gears.rack import Rack, RackMesh
from gearengine.machine.model import Assembly, Axis, Mesh, Placement, Position
from gearengine.machine.parts import RackBar
from gearengine.machine.phase import in_phase

SOLID = BodySpec()
ORIGIN = Axis(0.0, 0.0)
AT_REST = Position("as built", (), (0.0,))
RUNNING = "running position"


def gear_assembly(gear: Gear, body: BodySpec = SOLID) -> Assembly:
    part = gear_part("gear", gear, body)
    return Assembly({"gear": gear}, (part,), (ORIGIN,), (Placement("gear", 0, 0.0),), (AT_REST,))


def pair_assembly(pair: Pair, bodies: tuple[BodySpec, BodySpec] = (SOLID, SOLID)) -> Assembly:
    """The pinion at the origin and the wheel on +X, their faces centered on each other."""
    distance = abs(float(pair.center_distance))
    inset = float(pair.pinion.face_width - pair.wheel.face_width) / 2
    loose = Assembly(
        gears=dict(zip(PAIR_NAMES, pair.gears, strict=True)),
        parts=tuple(map(gear_part, PAIR_NAMES, pair.gears, bodies)),
        axes=(ORIGIN, Axis(distance, 0.0)),
        placements=(Placement(PAIR_NAMES[0], 0, 0.0), Placement(PAIR_NAMES[1], 1, inset)),
        positions=(),
        meshes=(Mesh(PAIR_NAMES, distance),),
    )
    return replace(loose, positions=(in_phase(loose, Position(RUNNING, (0,), (0.0, 0.0))),))


def rack_assembly(rack: Rack) -> Assembly:
    placement = Placement("rack", 0, 0.0)
    return Assembly({}, (RackBar("rack"),), (ORIGIN,), (placement,), (AT_REST,), (), {"rack": rack})


def rack_and_pinion(mesh: RackMesh, body: BodySpec = SOLID) -> Assembly:
    """The pinion stands over the middle of the rack, with a tooth straight down in a gap."""
    rack, pinion = mesh.rack, mesh.pinion
    inset, lean = (rack.face_width - float(pinion.face_width)) / 2, math.tan(rack.beta)
    gap = round((rack.length + rack.helix_width * lean) / (2 * rack.pitch))
    lone = rack_assembly(rack)
    return replace(
        lone,
        gears={"pinion": pinion},
        parts=(*lone.parts, gear_part("pinion", pinion, body)),
        axes=(ORIGIN, Axis(gap * rack.pitch - inset * lean, mesh.center_distance)),
        placements=(*lone.placements, Placement("pinion", 1, inset)),
        positions=(Position(RUNNING, (0,), (0.0, -90.0)),),
        meshes=(Mesh(("pinion", "rack"), mesh.center_distance),),
    )
