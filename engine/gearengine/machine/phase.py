"""Turn the shafts so that engaged teeth interleave."""

import math
from dataclasses import replace

from gearengine.gears.cylindrical.gear import Gear
from gearengine.machine.model import Assembly, Position


def driven_angle(driver: Gear, tooth: float, driven: Gear, toward: float) -> float:
    """Where a tooth of the driven gear must be if the driver has one at `tooth`; in degrees.

    `toward` is the direction from the driver's axis to the driven gear's.
    """
    # Where the teeth meet, as seen from each axis.
    from_driver = toward + 180 * driven.internal
    from_driven = toward + 180 * (not driver.internal)
    angle = from_driven + (180 - driver.teeth * (tooth - from_driver)) / driven.teeth
    return float(angle % (360 / abs(int(driven.teeth))))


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
            # Compare both sections at the height where the driven gear starts.
            tooth = a.angle + math.degrees(driver.turn_at(b.z + second_start - a.z - first_start))
            toward = math.degrees(math.atan2(b.y - a.y, b.x - a.x))
            angles = list(position.angles)
            angles[second.axis] = driven_angle(driver, tooth, driven, toward)
            position = replace(position, angles=tuple(angles))
    return position
