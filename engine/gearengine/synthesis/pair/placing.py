"""Set two gears that were designed apart into mesh."""

import cmath
import math

from gearengine.errors import InputError
from gearengine.findings import Finding, warnings_from
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, gear_limits
from gearengine.gears.cylindrical.pair import Pair, center_distance_for
from gearengine.machine.frame import Frame
from gearengine.machine.phase import driven_angle
from gearengine.synthesis.pair.review import review_pair, sliding_warnings


def place_mate(
    fixed: Gear, at: Frame, mate: Gear, direction: float, distance: float | None
) -> tuple[Frame, list[Finding]]:
    """Where the mate goes, in a direction in degrees, and what is amiss in the mesh.

    Raises if the two cannot run together.
    """
    pinion, wheel = (mate, fixed) if fixed.internal else (fixed, mate)
    _require_match(pinion, wheel)
    stated = distance and math.copysign(distance, wheel.teeth)
    pair = Pair(
        pinion, wheel, stated or center_distance_for(pinion, wheel, pinion.shift + wheel.shift)
    )
    if math.isnan(pair.alpha_wt):
        raise InputError(
            "the gears cannot mesh so close: their center distance must exceed "
            f"{abs(float(pinion.base_diameter + wheel.base_diameter)) / 2:.6g} mm"
        )
    first, second = (f"the gear of {abs(gear.teeth):g} teeth" for gear in pair.gears)
    names, bounds = (first, second), PairBounds()
    alone = [gear_limits(gear, name, bounds) for gear, name in zip(pair.gears, names, strict=True)]
    of_mesh = [x for x in review_pair(pair, bounds, names) if x not in (*alone[0], *alone[1])]
    warnings = list(warnings_from(of_mesh, sliding_warnings(pair, names)))
    step = cmath.rect(abs(float(pair.center_distance)), math.radians(direction))
    inset, (x, y, z) = float(fixed.face_width - mate.face_width) / 2, at.origin
    tooth = math.degrees(math.atan2(at.x_axis[1], at.x_axis[0]) + fixed.turn_at(inset))
    angle = driven_angle(fixed, tooth, mate, direction)
    return Frame.at(x + step.real, y + step.imag, z + inset, angle), warnings


def _require_match(pinion: Gear, wheel: Gear) -> None:
    if pinion.internal or 0 < -wheel.teeth <= pinion.teeth:
        raise InputError("an internal gear meshes only with an external one that has fewer teeth")
    for key in ("module", "pressure_angle", "herringbone"):
        first, second = getattr(pinion, key), getattr(wheel, key)
        if not math.isclose(first, second):
            raise InputError(
                f"gears with {key} = {first} and {second} cannot mesh; it must be equal"
            )
    if not math.isclose(pinion.helix_angle, -wheel.helix_angle):
        needed = (
            "equal, as one gear is internal" if wheel.internal else "equal and of opposite sign"
        )
        raise InputError(f"the gears cannot mesh: their values of helix_angle must be {needed}")
