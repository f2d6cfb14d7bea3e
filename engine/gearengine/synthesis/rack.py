"""Racks that can exist, and the limits of a pinion running on one."""

import math

from gearengine.errors import InfeasibleError, InputError
from gearengine.findings import ROUND_OFF, Limit
from gearengine.gears.cylindrical.limits import (
    CLEARANCE,
    CONTACT_RATIO,
    FILLET,
    TIP_THICKNESS,
    PairBounds,
    gear_limits,
)
from gearengine.gears.cylindrical.soundness import (
    LEAST_FEATURE,
    Fault,
    at_most,
    cutter_fault,
    require_sound,
)
from gearengine.gears.rack import Rack, RackMesh
from gearengine.rounding import round_down, round_up

BACK = 4.0
"""Modules of metal under the teeth of a rack whose height is not given."""


def default_height(rack: Rack) -> float:
    return float(math.ceil(rack.tip_height + rack.root_depth + BACK * rack.module - ROUND_OFF))


def review_rack(rack: Rack, bounds: PairBounds) -> tuple[Limit, ...]:
    """Raises `InputError` for a rack that cannot exist."""
    least, depth = LEAST_FEATURE * rack.module, rack.tip_height + rack.root_depth
    if fault := cutter_fault(rack):
        raise fault.error("rack")
    if rack.tip_thickness < least:
        most = (rack.thickness_at(0) - least) / (2 * rack.module * math.tan(rack.alpha_n))
        cause = f"the teeth come to a point at addendum = {rack.addendum:.4g}"
        raise Fault(cause, "thin them less", (at_most("addendum", most),)).error("rack")
    if rack.tip_height + rack.form_depth < 20 * least:
        raise InputError(
            f"rack: no straight flank is left between addendum = {rack.addendum:.4g} and the "
            f"fillet; use more dedendum than {rack.dedendum:.4g} or a smaller root_radius"
        )
    if rack.height < depth + 10 * least:
        raise InputError(
            f"rack: height = {rack.height:g} leaves no metal under the teeth; it must exceed "
            f"{round_up(depth + 10 * least):g} mm"
        )
    _require_teeth(rack, 0.0, "to have whole teeth")
    tip = rack.tip_thickness / rack.module
    return (Limit(TIP_THICKNESS, "rack", tip, bounds.tip_thickness, "modules"),)


def review_rack_mesh(mesh: RackMesh, bounds: PairBounds) -> tuple[Limit, ...]:
    """The limits of the pinion and the mesh. Raises `InfeasibleError` if they cannot run."""
    pinion, rack, module = mesh.pinion, mesh.rack, mesh.rack.module
    require_sound(pinion, "pinion")
    if mesh.contact_ratio <= 0:
        raise InfeasibleError("pinion and rack do not mesh; use longer addenda or less shift")
    _require_teeth(rack, 2 * mesh.contact_ratio, "for the pinion to roll on it")
    fillets = (
        Limit(
            FILLET, "pinion", (mesh.active_root_roll - pinion.form_roll) / module, 0.0, "modules"
        ),
        Limit(FILLET, "rack", (rack.form_depth - mesh.active_depth) / module, 0.0, "modules"),
    )
    names = ("pinion", "rack")
    for name, clearance in zip(names, mesh.tip_clearance, strict=True):
        if clearance < -ROUND_OFF * module:
            raise InfeasibleError(
                f"the tips of {name} collide with the root of its mate by {-clearance:.3g} mm; "
                "use a larger dedendum"
            )
    return (
        *gear_limits(pinion, "pinion", bounds),
        *fillets,
        *(
            Limit(CLEARANCE, name, clearance / module, bounds.clearance, "modules")
            for name, clearance in zip(names, mesh.tip_clearance, strict=True)
        ),
        Limit(CONTACT_RATIO, "pinion/rack", mesh.contact_ratio, bounds.contact_ratio),
    )


def _require_teeth(rack: Rack, in_mesh: float, purpose: str) -> None:
    needed = math.ceil(
        3 + in_mesh + (rack.helix_width * abs(math.tan(rack.beta)) / rack.pitch if in_mesh else 0)
    )
    if rack.teeth < needed:
        raise InputError(
            f"rack: teeth = {rack.teeth} is too few {purpose}; it needs at least {needed}, or a "
            f"length of {round_down(needed * rack.pitch):g} mm"
        )
