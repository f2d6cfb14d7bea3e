"""Helical stages. Angles are in degrees, and are those of each stage's driver."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gearengine.errors import InfeasibleError
from gearengine.findings import Finding


def transverse_module(helix_angle: float) -> float:
    """The transverse module over the normal one."""
    return 1 / math.cos(math.radians(helix_angle))


def opposed_hands(first: float, stages: int) -> tuple[float, ...]:
    """Each stage's helix angle, in alternating hands so that the thrusts on a shaft oppose."""
    return tuple(first * (-1) ** stage + 0.0 for stage in range(stages))


def added_thrusts(angles: Sequence[float]) -> Iterator[Finding]:
    """A warning for each shaft whose two gears push the same way."""
    for number, (first, second) in enumerate(pairwise(angles), 2):
        if first * second > 0:
            text = (
                f"the thrusts of stages {number - 1} and {number} add up on shaft-{number}; "
                "opposite signs in gearbox.helix_angle would make them oppose each other"
            )
            yield Finding("added thrusts", (f"shaft-{number}",), text)


def require_contact_ratio(helix_angle: float, pressure_angle: float, least: float) -> None:
    """Raise `InfeasibleError` if no unshifted teeth of this helix reach a contact ratio."""
    transverse = transverse_module(helix_angle)
    alpha_t = math.atan(math.tan(math.radians(pressure_angle)) * transverse)
    if (most := 4 / (math.pi * transverse * math.sin(2 * alpha_t))) < least:
        raise InfeasibleError(
            f"at a gearbox.helix_angle of {helix_angle:g} degrees, unshifted teeth have a "
            f"transverse contact ratio under {most:.3g}; lower the angle, or "
            f"limits.contact_ratio = {least:g}"
        )
