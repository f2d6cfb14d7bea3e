"""The basic racks of ISO 53. Lengths in modules, angles in degrees."""

from dataclasses import dataclass


@dataclass(frozen=True)
class BasicRack:
    """A standard tooth profile. Its fields are named as those of `Gear`."""

    dedendum: float
    root_radius: float
    addendum: float = 1.0
    pressure_angle: float = 20.0


RACKS = {
    "A": BasicRack(dedendum=1.25, root_radius=0.38),
    "B": BasicRack(dedendum=1.25, root_radius=0.30),
    "C": BasicRack(dedendum=1.25, root_radius=0.25),
    "D": BasicRack(dedendum=1.40, root_radius=0.39),
}
