"""One gear."""

from gearengine.design import Design
from gearengine.elements.body import BodySpec, body_limits, gear_part
from gearengine.findings import Finding, warnings_from
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, gear_limits
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.machine.loads import load_cases
from gearengine.machine.model import lone_part
from gearengine.rating.inspection import InspectionRequest
from gearengine.synthesis.figures import inspected_gears

NAME = "gear"


def design_gear(
    gear: Gear,
    body: BodySpec,
    bounds: PairBounds,
    inspection: InspectionRequest,
    notices: tuple[Finding, ...] = (),
) -> Design:
    """The design of a lone gear. Raises `InputError` if its teeth or its body cannot exist."""
    require_sound(gear, NAME)
    part = gear_part(NAME, gear, body)
    machine = lone_part(part, {NAME: gear})
    limits = (*gear_limits(gear, NAME, bounds), *body_limits(part, gear))
    teeth, notes = inspected_gears(machine, {NAME: inspection})
    warnings = warnings_from(limits, (*notes, *notices))
    return Design(machine, load_cases(machine, [None]), teeth, limits=limits, warnings=warnings)
