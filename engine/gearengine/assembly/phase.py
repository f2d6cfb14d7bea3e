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
        first_start, second_start = (assembly.seat(name)[1] for name in names)
        for second in assembly.carriers(names[1]):
            a = assembly.pose(assembly.carriers(names[0])[0].name, position)
            b = assembly.pose(second.name, position)
            # Where the teeth meet, as seen from the driven gear's axis and from the driver's.
            from_driven = math.degrees(math.atan2(a.y - b.y, a.x - b.x))
            from_driver = from_driven if driven.internal else from_driven + 180
            # Compare both sections at the height where the driven gear starts.
            tooth = a.angle + math.degrees(driver.turn_at(b.z + second_start - a.z - first_start))
            angle = from_driven + (180 - driver.teeth * (tooth - from_driver)) / driven.teeth
            angles = list(position.angles)
            angles[second.axis] = float(angle % (360 / abs(driven.teeth)))
            position = replace(position, angles=tuple(angles))
    return position
