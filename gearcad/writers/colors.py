"""The color of each part, the same in every file."""

from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Key, Part

Color = tuple[float, float, float]

GEARS: tuple[Color, ...] = ((0.33, 0.52, 0.72), (0.42, 0.66, 0.58))
"""Fixed gears alternate from shaft to shaft, so that mates differ."""

BY_ROLE: dict[str, Color] = {
    "cluster": (0.88, 0.62, 0.25),
    "shaft": (0.70, 0.72, 0.75),
    "key": (0.75, 0.30, 0.27),
}


def part_color(assembly: Assembly, part: Part | Key) -> Color:
    """sRGB, each from 0 to 1."""
    return BY_ROLE.get(part.role) or GEARS[assembly.placement(part.name).axis % len(GEARS)]
