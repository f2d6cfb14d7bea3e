"""Helical stages. Angles are in degrees, and are those of each stage's driver."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import Finding
from gearengine.synthesis.gearbox.train import Train

NO_SLIDING = "helical teeth would turn a cluster as it slides, and their thrust would push it along"
NO_SHARING = "the mates of a shared gear slide into mesh, which needs spur teeth"


def transverse_module(helix_angle: float) -> float:
    """In normal modules: what each tooth adds to a reference diameter."""
    return 1 / math.cos(math.radians(helix_angle))


def opposed_hands(first: float, stages: int) -> tuple[float, ...]:
    """Each driver has the hand of the driven gear on its shaft, so their thrusts oppose."""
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
    """Spare a search the helix at which even two racks have too low a contact ratio."""
    transverse = transverse_module(helix_angle)
    alpha_t = math.atan(math.tan(math.radians(pressure_angle)) * transverse)
    if (most := 4 / (math.pi * transverse * math.sin(2 * alpha_t))) < least:
        raise InfeasibleError(
            f"at a gearbox.helix_angle of {helix_angle:g} degrees, unshifted teeth have a "
            f"transverse contact ratio under {most:.3g}; lower the angle, or "
            f"limits.contact_ratio = {least:g}"
        )


def require_fixed_pairs(train: Train, angles: Sequence[float]) -> None:
    """Raise `InputError` unless every helical stage is one pair with gears of its own."""
    sharing = {shared.stage + side for shared in train.shared for side in (0, 1)}
    for index, angle in enumerate(angles):
        require_one_pair(index + 1, angle, len(train.stages[index].pairs))
        if angle and index in sharing:
            raise InputError(
                f"gearbox.helix_angle must be 0 in stage {index + 1}, not {angle:g}: {NO_SHARING}"
            )


def require_one_pair(number: int, angle: float, pairs: int) -> None:
    if angle and pairs > 1:
        raise InputError(
            f"gearbox.helix_angle must be 0 in stage {number}, not {angle:g}, since that stage "
            f"has {pairs} pairs: {NO_SLIDING}; give a list with one angle for each stage"
        )
