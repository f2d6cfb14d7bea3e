"""Masses in kg, from lengths in mm."""

import math
from collections.abc import Iterable

import numpy as np

from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Bore, Key, Keyseat, Part, Round
from gearengine.geometry.gear import Gear
from gearengine.geometry.outline import fillet_points, junction

DENSITY = 7850e-9
"""Steel, kg/mm³."""

SAMPLES = 100
"""Along a flank, a fillet, or the width of a keyseat."""


def pitch_cylinder_mass(gears: Iterable[Gear], density: float = DENSITY) -> float:
    """The gears as solid cylinders of their reference diameters."""
    return density * float(sum(math.pi / 4 * g.reference_diameter**2 * g.face_width for g in gears))


def part_mass(assembly: Assembly, part: Part | Key) -> float:
    """A part as it is modelled, with its teeth, bore, keyway and keyseats."""
    if isinstance(part, Key):
        plan = part.width * (part.length - part.width) + math.pi / 4 * part.width**2
        return DENSITY * plan * part.height
    hole = _bore_area(part.bore) if part.bore else 0.0
    volume = 0.0
    for section, start, end in assembly.spans(part):
        if isinstance(section, Round):
            volume += (math.pi / 4 * section.diameter**2 - hole) * (end - start)
            seats = (seat for seat in part.keyseats if start <= seat.start < end)
            volume -= sum(_keyseat_volume(seat, section.diameter / 2) for seat in seats)
        else:
            volume += (_gear_area(assembly.gears[section.gear]) - hole) * (end - start)
    return DENSITY * volume


def _gear_area(gear: Gear) -> float:
    """Half of r² over the angle, from the middle of a gap to the middle of a tooth."""
    meeting = junction(gear)
    fillet = fillet_points(gear, np.linspace(0.0, meeting.slope, SAMPLES))
    flank = np.asarray(gear.diameter_at(np.linspace(meeting.roll, gear.tip_roll, SAMPLES)))
    radii = np.r_[gear.root_diameter / 2, np.abs(fillet), flank / 2, gear.tip_diameter / 2]
    angles = np.r_[np.pi / gear.teeth, np.angle(fillet), gear.half_angle(flank), 0.0]
    return float(-gear.teeth * np.trapezoid(radii**2, angles))


def _bore_area(bore: Bore) -> float:
    radius = bore.diameter / 2
    area = math.pi * radius**2
    if bore.keyway:
        half = bore.keyway.width / 2
        within = half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)
        area += 2 * half * (radius + bore.keyway.depth) - within
    return area


def _keyseat_volume(seat: Keyseat, radius: float) -> float:
    across = np.linspace(-seat.width / 2, seat.width / 2, SAMPLES)
    lengths = seat.length - seat.width + 2 * np.sqrt(np.abs(seat.width**2 / 4 - across**2))
    return float(np.trapezoid(lengths * (np.sqrt(radius**2 - across**2) - seat.floor), across))
