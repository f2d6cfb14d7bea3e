"""Set two gears that were designed apart into mesh."""

import cmath
import math

from gearengine.errors import InputError
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, gear_limits
from gearengine.gears.cylindrical.pair import Pair, center_distance_for
from gearengine.machine.model import Pose
from gearengine.machine.phase import driven_angle
from gearengine.synthesis.pair.review import review_pair, sliding_warnings


def place_mate(
    fixed: Gear, at: Pose, mate: Gear, direction: float, distance: float | None
) -> tuple[Pose, list[str]]:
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
    alone = {
        limit.describe()
        for gear, name in zip(pair.gears, names, strict=True)
        for limit in gear_limits(gear, name, bounds)
    }
    broken = [limit.describe() for limit in review_pair(pair, bounds, names) if not limit.met]
    warnings = [*(text for text in broken if text not in alone), *sliding_warnings(pair, names)]
    step = cmath.rect(abs(float(pair.center_distance)), math.radians(direction))
    inset = float(fixed.face_width - mate.face_width) / 2
    tooth = at.angle + math.degrees(fixed.turn_at(inset))
    angle = driven_angle(fixed, tooth, mate, direction)
    return Pose(at.x + step.real, at.y + step.imag, at.z + inset, angle), warnings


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
