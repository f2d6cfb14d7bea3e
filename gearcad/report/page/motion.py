"""How fast each placement moves in a position, from the tooth counts of the engaged meshes."""

import math
from dataclasses import dataclass

from gearengine.assembly.model import Assembly, Position


@dataclass(frozen=True)
class Motion:
    """For one turn of the input: counter-clockwise turns about the placement's own axis, as seen
    from the ground; turns of that axis about the origin; and mm along X."""

    spin: float = 0.0
    orbit: float = 0.0
    travel: float = 0.0


def motions_in(assembly: Assembly, position: Position) -> dict[str, Motion]:
    """By placement, with all axes fixed. The first engaged mesh's driver is the input."""
    meshes = [assembly.meshes[index].gears for index in position.engaged]
    spins = {assembly.carriers(meshes[0][0])[0].axis if meshes else 0: 1.0}
    travels = {}
    for driver, driven in meshes:
        gear = assembly.gears[driver]
        spin = spins[assembly.carriers(driver)[0].axis]
        for placement in assembly.carriers(driven):
            if driven in assembly.racks:
                travels[placement.name] = spin * math.pi * float(gear.reference_diameter)
            else:
                spins[placement.axis] = float(-spin * gear.teeth / assembly.gears[driven].teeth)
    return {
        p.name: Motion(travel=travels.get(p.name, 0.0))
        if p.part in assembly.racks
        else Motion(spins.get(p.axis, 0.0))
        for p in assembly.placements
    }
