"""Turn the shafts so that engaged teeth interleave."""

import math
from dataclasses import replace

from gearengine.assembly.model import Assembly, Position


def in_phase(assembly: Assembly, position: Position) -> Position:
    """The position with each driven axis turned so that a gap faces the driving tooth.

    The engaged meshes are taken in their order, which must be that of the flow of power. Each
    tooth ends up centered in its gap, with half the backlash on either side.
    """
    for index in position.engaged:
        names = assembly.meshes[index].gears
        driver, driven = (assembly.gears[name] for name in names)
        (first, first_start), (second, second_start) = (assembly.seat(name) for name in names)
        a, b = assembly.pose(first.name, position), assembly.pose(second.name, position)
        toward = math.degrees(math.atan2(b.y - a.y, b.x - a.x))
        # Compare both sections at the height where the driven gear starts.
        rise = b.z + second_start - a.z - first_start
        tooth = a.angle + math.degrees(driver.twist * rise / driver.face_width)
        angle = toward + 180 + (180 - driver.teeth * (tooth - toward)) / driven.teeth
        angles = list(position.angles)
        angles[assembly.placement(second.name).axis] = float(angle % (360 / driven.teeth))
        position = replace(position, angles=tuple(angles))
    return position
