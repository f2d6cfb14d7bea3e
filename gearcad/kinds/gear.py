"""One gear."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from gearcad.kinds.inspection import inspect_gear
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.gear import GearFile, stated_module
from gearcad.spec.table import validate
from gearengine.assembly.body import BodySpec
from gearengine.assembly.bores import make_bore, rim_limit
from gearengine.assembly.simple import gear_assembly
from gearengine.geometry.gear import Gear
from gearengine.geometry.rack import default_root_radius
from gearengine.geometry.racks import RACKS
from gearengine.geometry.soundness import require_sound
from gearengine.pair.limits import PairBounds, gear_limits


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(GearFile, data)
    table = file.gear
    module = stated_module(table.module, table.diametral_pitch)
    assert module is not None
    root_radius = table.root_radius
    if root_radius is None:
        root_radius = float(default_root_radius(table.dedendum, table.pressure_angle))
    gear = Gear(
        teeth=table.teeth,
        module=module,
        face_width=table.face_width,
        pressure_angle=table.pressure_angle,
        helix_angle=table.helix_angle,
        shift=table.shift,
        addendum=table.addendum,
        dedendum=table.dedendum,
        root_radius=root_radius,
        thickness_allowance=table.thickness_allowance,
    )
    if table.rack:
        gear = replace(gear, **asdict(RACKS[table.rack]))
    if table.tip_diameter is not None:
        gear = gear.with_tip_diameter(table.tip_diameter)
    require_sound(gear, "gear")
    limits = gear_limits(gear, "gear", PairBounds(tip_thickness=file.limits.tip_thickness))
    bore = make_bore(table.bore, keyway=table.keyway) if table.bore else None
    if bore:
        limits = (*limits, rim_limit(gear, bore, "gear"))
    details, warnings = inspect_gear(gear, file.rating, "gear")
    return Solution(
        gear_assembly(gear, BodySpec(bore)), limits, warnings, gear_details={"gear": details}
    )
