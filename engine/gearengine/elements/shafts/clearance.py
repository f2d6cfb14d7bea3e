"""A last look at a finished assembly: nothing on one axis may meet anything on another."""

import math
from collections.abc import Iterator

import numpy as np

from gearengine.findings import ROUND_OFF
from gearengine.machine.model import Assembly, CollisionError, Placement
from gearengine.machine.parts import Key, Part, Round


def require_clear(assembly: Assembly) -> None:
    """Parts count as the cylinders that they fill as they turn and slide; mates may meet."""
    rows = [
        (placement, gear, cylinder)
        for placement in assembly.placements
        for gear, *cylinder in _cylinders(assembly, placement)
    ]
    low, high, radius = np.array([cylinder for *_, cylinder in rows]).T
    axes = np.array([placement.axis for placement, *_ in rows])
    centers = np.array([complex(axis.x, axis.y) for axis in assembly.axes])[axes]
    depth = np.minimum(
        radius[:, None] + radius - np.abs(centers[:, None] - centers),
        np.minimum(high[:, None], high) - np.maximum(low[:, None], low),
    )
    mates = {frozenset(mesh.gears) for mesh in assembly.meshes}
    for a, b in np.argwhere((depth > ROUND_OFF) & (axes[:, None] < axes)):
        if frozenset((rows[a][1], rows[b][1])) not in mates:
            names = rows[a][0].name, rows[b][0].name
            message = f"{names[0]} collides with {names[1]} by {depth[a, b]:.3g} mm"
            raise CollisionError(message).of(assembly)


def _cylinders(
    assembly: Assembly, placement: Placement
) -> Iterator[tuple[str, float, float, float]]:
    part = assembly.part(placement.part)
    slides = [position.slides.get(placement.name, 0.0) for position in assembly.positions]
    low, high = placement.z + min(slides), placement.z + max(slides)
    if isinstance(part, Key):
        yield "", low, high + part.length, math.hypot(part.floor + part.height, part.width / 2)
    elif isinstance(part, Part):
        for section, start, end in assembly.spans(part):
            if isinstance(section, Round):
                yield "", low + start, high + end, section.diameter / 2
            else:
                tip = float(assembly.gears[section.gear].tip_diameter)
                yield section.gear, low + start, high + end, tip / 2
