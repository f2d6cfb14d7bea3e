"""Masses in kg, from lengths in mm."""

import math
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.outline import radius_integral
from gearengine.gears.teeth import AxialLine, Blank
from gearengine.machine import prisms
from gearengine.machine.model import Machine
from gearengine.machine.parts import Bore, Fillet, Key, Keyseat, Part, Round, Splines, Toothed
from gearengine.machine.prisms import PrismaticPart

DENSITY = 7850e-9
"""Steel, kg/mm³."""

DENSITIES = {
    "cast iron EN-GJL-250": 7200e-9,
    "aluminum EN AC-42100": 2680e-9,
    "printed PETG": 1270e-9,
    "brass": 8500e-9,
    "NBR": 1900e-9,
}
"""Of the materials of prismatic parts, other than steels. That of a seal is its solid ring's."""

SAMPLES = 100
"""Along a flank, a fillet, or the width of a keyseat."""


def pitch_cylinder_mass(gears: Iterable[Gear], density: float = DENSITY) -> float:
    """The mass of the gears as solid cylinders of their reference diameters."""
    return density * float(sum(math.pi / 4 * g.reference_diameter**2 * g.face_width for g in gears))


def machine_mass(machine: Machine) -> float:
    """The mass of all placed turned parts and keys. Bearings count as solid rings."""
    parts = (part for part in machine.parts if isinstance(part, Part | Key))
    masses = {part.name: part_mass(machine, part) for part in parts}
    return sum(masses[placement.part] for placement in machine.placements)


def part_mass(machine: Machine, part: Part | Key | PrismaticPart) -> float:
    """The mass of a part as modelled, with its teeth, splines, edges, webs and keyseats."""
    if isinstance(part, PrismaticPart):
        return DENSITIES.get(part.material, DENSITY) * prisms.volume(part.prisms)
    if isinstance(part, Key):
        plan = part.width * (part.length - part.width) + math.pi / 4 * part.width**2
        return DENSITY * plan * part.height
    hole = _bore_area(part.bore) if part.bore else 0.0
    volume = -2 * _chamfer_volume(part.bore) if part.bore else 0.0
    for section, start, end in machine.spans(part):
        volume -= hole * (end - start)
        if isinstance(section, Round):
            volume += _turned_volume(section)
            volume += sum(_fillet_volume(f, section.diameter / 2) for f in section.fillets if f)
            seats = (seat for seat in part.keyseats if start <= seat.start < end)
            volume -= sum(_keyseat_volume(seat, section.diameter / 2) for seat in seats)
        elif section.gear in machine.shaped:
            volume += _shaped_volume(machine.shaped[section.gear].blank)
        else:
            volume += _toothed_volume(section, machine.gears[section.gear])
    return DENSITY * volume


def _turned_volume(section: Round) -> float:
    radius, ribs = section.diameter / 2, section.splines
    if ribs is None:
        return math.pi * radius**2 * _shrunk_length(section.length, section.chamfers, radius)
    chamfered = sum(c * _spline_area(ribs, radius - c / 2) for c in section.chamfers)
    return _spline_area(ribs, radius) * (section.length - sum(section.chamfers)) + chamfered


def _fillet_volume(fillet: Fillet, radius: float) -> float:
    """What a fillet adds to a cylinder, less what its relief groove takes."""
    r, floor = fillet.radius, radius - fillet.relief_depth
    spandrel = 2 * floor * r**2 * (1 - math.pi / 4) + r**3 * (5 / 3 - math.pi / 2)
    corners = ((0.0, floor), *((z, radius + height) for z, height in fillet.corners[1:]))
    return math.pi * (spandrel - radius**2 * corners[-1][0]) + _revolved_volume(corners)


def _chamfer_volume(bore: Bore) -> float:
    """What the chamfer takes at one end of a bore, beside any keyway."""
    gap = 2 * math.asin(bore.keyway.width / (bore.diameter + bore.chamfer)) if bore.keyway else 0.0
    return (2 * math.pi - gap) * (bore.diameter / 2 + bore.chamfer / 3) * bore.chamfer**2 / 2


def _toothed_volume(section: Toothed, gear: Gear) -> float:
    width, radius = float(gear.face_width), float(gear.tip_diameter) / 2
    volume = radius_integral(gear, 2, SAMPLES) / 2 * _shrunk_length(width, section.chamfers, radius)
    if web := section.web:
        ring = math.pi / 4 * (web.outer_diameter**2 - web.inner_diameter**2)
        volume -= ring * (width - web.thickness)
    return volume


def _shaped_volume(blank: Blank) -> float:
    """An estimate, in which the teeth fill half the room between roots and tips."""
    return (_revolved_volume(blank.outline) + _revolved_volume(blank.core)) / 2


def _revolved_volume(line: AxialLine) -> float:
    cones = ((end - start) * (a * a + a * b + b * b) for (start, a), (end, b) in pairwise(line))
    return math.pi / 3 * sum(cones)


def _shrunk_length(length: float, chamfers: tuple[float, float], radius: float) -> float:
    """The length of a prism with the volume of one whose outline shrinks over its chamfers."""
    return length - sum(c**2 / radius - c**3 / (3 * radius**2) for c in chamfers)


def _spline_area(splines: Splines, radius: float) -> float:
    """The area of the core and of ribs that reach `radius`."""
    core, half = splines.minor_diameter / 2, splines.width / 2
    return math.pi * core**2 + splines.count * (_strip(radius, half) - _strip(core, half))


def _strip(radius: float, half: float) -> float:
    """The area of a half disk that lies within `half` of its axis of symmetry."""
    return half * math.sqrt(radius**2 - half**2) + radius**2 * math.asin(half / radius)


def _bore_area(bore: Bore) -> float:
    radius = bore.diameter / 2
    if bore.splines:
        return _spline_area(bore.splines, bore.splines.major_diameter / 2)
    area = math.pi * radius**2
    if bore.keyway:
        half = bore.keyway.width / 2
        area += 2 * half * (radius + bore.keyway.depth) - _strip(radius, half)
    return area


def _keyseat_volume(seat: Keyseat, radius: float) -> float:
    across = np.linspace(-seat.width / 2, seat.width / 2, SAMPLES)
    lengths = seat.length - seat.width + 2 * np.sqrt(np.abs(seat.width**2 / 4 - across**2))
    return float(np.trapezoid(lengths * (np.sqrt(radius**2 - across**2) - seat.floor), across))
