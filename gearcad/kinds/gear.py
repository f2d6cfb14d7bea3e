"""One gear."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from gearcad.kinds.inspection import inspect_gear
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.gear import GearFile, GearTable
from gearcad.spec.table import validate
from gearengine.elements.body import body_limits
from gearengine.gears.cylindrical.basic_racks import RACKS
from gearengine.gears.cylindrical.details import detailed
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.limits import PairBounds, gear_limits
from gearengine.gears.cylindrical.rack_cutter import default_root_radius
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.synthesis.pair.assemble import gear_assembly
from gearengine.synthesis.pair.ring import with_cutter


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(GearFile, data)
    gear = _gear(file.gear)
    require_sound(gear, "gear")
    assembly = gear_assembly(gear, file.gear.body)
    limits = (
        *gear_limits(gear, "gear", PairBounds(tip_thickness=file.limits.tip_thickness)),
        *body_limits(assembly.seat("gear")[0], gear),
    )
    details, warnings = inspect_gear(gear, file.rating, "gear")
    if file.gear.given("addendum") and file.gear.given("tip_diameter"):
        warnings += ("addendum has no effect, since tip_diameter is given",)
    return Solution(assembly, limits, warnings, gear_details={"gear": details})


def _gear(table: GearTable) -> Gear:
    sign = -1 if table.internal else 1
    usual_radius = float(default_root_radius(table.dedendum, table.pressure_angle))
    gear = Gear(
        teeth=sign * table.teeth,
        module=table.normal_module,
        face_width=table.face_width,
        pressure_angle=table.pressure_angle,
        helix_angle=sign * table.helix_angle,
        shift=table.shift,
        addendum=table.addendum,
        dedendum=table.dedendum,
        root_radius=usual_radius if table.root_radius is None else table.root_radius,
        thickness_allowance=table.thickness_allowance,
    )
    if table.rack:
        gear = replace(gear, **asdict(RACKS[table.rack]))
    if table.tip_diameter is not None:
        gear = gear.with_tip_diameter(sign * table.tip_diameter)
    gear = detailed(gear, table.details)
    if not table.internal:
        return gear
    return with_cutter(gear, float(gear.root_radius) if table.rack else table.root_radius)
