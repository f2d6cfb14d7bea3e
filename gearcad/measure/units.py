"""Notice a file whose numbers are inches, centimeters or meters, though it states no unit."""

from gearcad.measure.files import UNITS
from gearengine.errors import InputError
from gearengine.identification.interpretation import interpret
from gearengine.identification.shape import ToothShape
from gearengine.identification.standards import SIZES, size_name

SMALLEST_USUAL_MODULE = 0.15
"""mm. Below it, a file without a unit is more likely in another."""

SMALLEST_COMMON_MODULE = 0.3
"""mm. Below it, such a file always draws a warning."""

LARGEST_SUSPECT = 0.45
"""Base diameter over teeth, read as mm, up to which a gear is suspected of another unit."""

LARGEST_GUESS = 30
"""mm. A unit that gives a larger module is not suggested."""

RARE = 0.001
"""A size with a smaller share is too rare to speak for a unit."""

UNIT_NAMES = {"in": "inches", "m": "meters", "cm": "centimeters"}


def unit_warnings(shape: ToothShape) -> list[str]:
    """Warnings if another unit would fit too. Raises `InputError` if one fits better than mm."""
    if 2 * shape.base_radius / shape.count > LARGEST_SUSPECT:
        return []
    module, usual_in_mm, _ = _size_in(shape, 1.0)
    sizes = {unit: _size_in(shape, UNITS[unit]) for unit in UNIT_NAMES}
    possible = [unit for unit in sizes if 0.2 < sizes[unit][0] < LARGEST_GUESS] or ["m"]
    likely = [unit for unit in possible if sizes[unit][1]]
    guesses = "; or in ".join(
        f"{UNIT_NAMES[unit]} ({sizes[unit][2]}): add --units {unit}" for unit in likely or possible
    )
    if module >= SMALLEST_USUAL_MODULE and (usual_in_mm or "in" not in likely):
        plain_mm = usual_in_mm and module >= SMALLEST_COMMON_MODULE and "in" not in likely
        return [] if plain_mm else [f"the file states no unit, and may be in {guesses}"]
    raise InputError(
        f"read in mm, this gear is {2 * shape.tip_radius:.4g} mm across, with module "
        f"{module:.3g}. The file looks to be in {guesses}. If it is in mm, add --units mm"
    )


def _size_in(shape: ToothShape, unit: float) -> tuple[float, bool, str]:
    """For a unit of so many mm: the module, whether it is a usual size, and the size's name."""
    system = interpret([shape.scaled(unit)])[0].system
    usual = system.size is not None and SIZES[system.size] > RARE
    return system.module, usual, size_name(system.size, system.module, transverse=False)
