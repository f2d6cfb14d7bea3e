"""Notice a file whose numbers are inches or meters, though it states no unit."""

from gearcad.measure.reading import UNITS
from gearcad.measure.standards import PRESSURE_ANGLES, readings, usual_size
from gearcad.measure.survey import Survey
from gearcad.spec.gear import MM_PER_INCH
from gearengine.errors import InputError

SMALLEST_USUAL_MODULE = 0.15
"""mm. Below it, a file without a unit is more likely in inches or meters."""

LARGEST_IN_INCHES = 0.45
"""The base module, read as mm, of the coarsest gear that is suspected of being in inches."""


def require_millimeters(survey: Survey) -> list[str]:
    """Raises `InputError` if the size makes more sense in another unit; warns if it might."""
    if survey.base_module > LARGEST_IN_INCHES:
        return []
    best = readings(survey, None, None)[0]
    module = best.module
    pitch = 1 / module  # if the numbers are inches
    whole_pitch = abs(pitch - round(pitch)) < 2e-3 * pitch
    inches = (
        f"diametral pitch {round(pitch)}"
        if whole_pitch
        else f"module {module * MM_PER_INCH:.4g} mm"
    )
    usual_in_inches = usual_size(survey, MM_PER_INCH)
    inches, suspect = usual_in_inches or inches, bool(usual_in_inches or whole_pitch)
    usual_in_mm = best.standard and best.pressure_angle in PRESSURE_ANGLES
    if module >= SMALLEST_USUAL_MODULE and (usual_in_mm or not suspect):
        return [f"if the file is in inches, this is {inches}: add --units in"] if suspect else []

    in_meters = module * UNITS["m"]
    round_in_meters = abs(4 * in_meters - round(4 * in_meters)) < 2e-3 * in_meters
    meters = f"meters (module {in_meters:.4g} mm): add --units m"
    if module < 0.006 or (module < 0.03 and round_in_meters and not whole_pitch):
        guess = meters
    else:
        guess = f"inches ({inches}): add --units in"
        guess += f"; or in {meters}" if module < 0.03 and round_in_meters else ""
    raise InputError(
        f"read in mm, this gear is {2 * survey.tip_radius:.4g} mm across, with module "
        f"{module:.3g}. The file looks to be in {guess}. If it is in mm, add --units mm"
    )
