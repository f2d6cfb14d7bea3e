"""Refuse a machine with parallel shafts if anything on one of them meets anything on another."""

import math
from collections.abc import Iterator

import numpy as np

from gearengine.findings import ROUND_OFF, Finding
from gearengine.machine.model import CollisionError, Machine, Placement
from gearengine.machine.parts import Key, Part, Round


def require_clear(machine: Machine) -> None:
    """Raise `CollisionError` if parts of two shafts meet, other than gears that mesh.

    Each part counts as the cylinders that it fills as it turns and slides.
    """
    rows = [
        (placement, gear, cylinder)
        for placement in machine.placements
        for gear, *cylinder in _cylinders(machine, placement)
    ]
    low, high, radius = np.array([cylinder for *_, cylinder in rows]).T
    axes = np.array([placement.member for placement, *_ in rows])
    centers = np.array([complex(*member.frame.origin[:2]) for member in machine.members])[axes]
    depth = np.minimum(
        radius[:, None] + radius - np.abs(centers[:, None] - centers),
        np.minimum(high[:, None], high) - np.maximum(low[:, None], low),
    )
    mates = {frozenset(mesh.gears) for mesh in machine.meshes}
    for a, b in np.argwhere((depth > ROUND_OFF) & (axes[:, None] < axes)):
        if frozenset((rows[a][1], rows[b][1])) not in mates:
            names = rows[a][0].name, rows[b][0].name
            message = f"{names[0]} collides with {names[1]} by {depth[a, b]:.3g} mm"
            raise CollisionError.of(Finding(CollisionError.code, names, message)).within(machine)


def _cylinders(machine: Machine, placement: Placement) -> Iterator[tuple[str, float, float, float]]:
    part = machine.part(placement.part)
    slides = [position.slides.get(placement.name, 0.0) for position in machine.positions]
    low, high = placement.z + min(slides), placement.z + max(slides)
    if isinstance(part, Key):
        yield "", low, high + part.length, math.hypot(part.floor + part.height, part.width / 2)
    elif isinstance(part, Part):
        for section, start, end in machine.spans(part):
            if isinstance(section, Round):
                yield "", low + start, high + end, section.diameter / 2
            else:
                tip = float(machine.gears[section.gear].tip_diameter)
                yield section.gear, low + start, high + end, tip / 2
