"""How fast each placement moves in a position."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from gearengine.machine.model import Assembly, Position


@dataclass(frozen=True)
class Motion:
    """What one turn of the input does to a placement.

    `spin` is in counter-clockwise turns as seen from the housing, `orbit` in turns of its axis
    about the origin, and `travel` in mm along X.
    """

    spin: float = 0.0
    orbit: float = 0.0
    travel: float = 0.0


def motions_in(
    result: Mapping[str, Any], assembly: Assembly, position: Position
) -> dict[str, Motion]:
    """By placement."""
    if planetary := result.get("planetary"):
        return _planetary(planetary["speeds"], assembly)
    return _on_fixed_axes(assembly, position)


def _on_fixed_axes(assembly: Assembly, position: Position) -> dict[str, Motion]:
    """From the tooth counts of the engaged meshes, which are in the order of the power's flow."""
    meshes = [assembly.meshes[index].gears for index in position.engaged]
    spins = {assembly.carriers(meshes[0][0])[0].axis if meshes else 0: 1.0}
    travel = 0.0
    for driver, driven in meshes:
        gear, spin = assembly.gears[driver], spins[assembly.carriers(driver)[0].axis]
        if driven in assembly.racks:
            travel = spin * math.pi * float(gear.reference_diameter)
        else:
            ratio = float(gear.teeth / assembly.gears[driven].teeth)
            spins[assembly.carriers(driven)[0].axis] = -spin * ratio
    return {
        p.name: Motion(travel=travel) if p.part in assembly.racks else Motion(spins[p.axis])
        for p in assembly.placements
    }


def _planetary(speeds: Mapping[str, float], assembly: Assembly) -> dict[str, Motion]:
    """`speeds` is by part. What it does not name, such as a pin, is fixed to the carrier."""
    fastest = max(map(abs, speeds.values()))
    carrier = speeds["carrier"] / fastest
    return {
        p.name: Motion(speeds[p.part] / fastest if p.part in speeds else carrier, carrier)
        for p in assembly.placements
    }
