"""A rack, with or without its pinion."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gearcad.kinds.inspection import inspect_gear
from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.rack import RackFile, RackPinionTable
from gearcad.spec.rating import GearRatingTable
from gearcad.spec.table import validate
from gearengine.elements.body import body_limits
from gearengine.errors import InputError
from gearengine.gears.cylindrical.details import detailed
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.cylindrical.rack_cutter import default_root_radius
from gearengine.gears.rack import Rack, RackMesh
from gearengine.rounding import count_up
from gearengine.synthesis.pair.assemble import rack_and_pinion, rack_assembly
from gearengine.synthesis.pair.spec import DEFAULT_BACKLASH
from gearengine.synthesis.rack import default_height, review_rack, review_rack_mesh

MOST_TEETH = 2000


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(RackFile, data)
    rack, table = _rack(file), file.rack.pinion
    limits = review_rack(rack, file.limits.bounds)
    if table is None:
        return Solution(rack_assembly(rack), limits)
    pinion = _pinion(file, table)
    mesh = RackMesh(pinion, rack, float(pinion.reference_diameter / 2 + pinion.shift * rack.module))
    limits += review_rack_mesh(mesh, file.limits.bounds)
    assembly = rack_and_pinion(mesh, table.body)
    limits += body_limits(assembly.seat("pinion")[0], pinion)
    details, warnings = inspect_gear(pinion, GearRatingTable(), "pinion")
    travel = {"travel_per_turn": math.pi * pinion.reference_diameter}
    return Solution(assembly, limits, warnings, {}, {"pinion": details}, {0: travel})


def _allowance(file: RackFile) -> float:
    """With a pinion, each takes half the backlash."""
    table = file.rack
    if table.pinion is None:
        return table.thickness_allowance
    return (
        -(DEFAULT_BACKLASH * table.normal_module if table.backlash is None else table.backlash) / 2
    )


def _rack(file: RackFile) -> Rack:
    table, module = file.rack, file.rack.normal_module
    mate_addendum = table.pinion.addendum if table.pinion else 1.0
    dedendum = table.dedendum or mate_addendum + file.limits.clearance
    usual_radius = float(default_root_radius(dedendum, table.pressure_angle))
    cleared = 2 * table.tooth_clearance / math.cos(math.radians(table.pressure_angle))
    rack = Rack(
        teeth=table.teeth or 0,
        module=module,
        face_width=table.face_width,
        height=0.0,
        pressure_angle=table.pressure_angle,
        helix_angle=table.helix_angle,
        addendum=table.addendum - table.tooth_clearance / module,
        dedendum=dedendum,
        root_radius=usual_radius if table.root_radius is None else table.root_radius,
        thickness_allowance=_allowance(file) - cleared,
        herringbone=table.herringbone,
    )
    teeth = table.teeth or count_up((table.length or 0.0) / rack.pitch)
    if teeth > MOST_TEETH:
        raise InputError(
            f"rack.length = {table.length:g} takes {teeth} teeth; one rack has at most "
            f"{MOST_TEETH}, or {MOST_TEETH * rack.pitch:.5g} mm, and racks can be butted together"
        )
    return replace(rack, teeth=teeth, height=table.height or default_height(rack))


def _pinion(file: RackFile, table: RackPinionTable) -> Gear:
    rack = file.rack
    dedendum = rack.addendum + file.limits.clearance
    pinion = Gear(
        teeth=table.teeth,
        module=rack.normal_module,
        face_width=table.face_width or rack.face_width,
        pressure_angle=rack.pressure_angle,
        helix_angle=-rack.helix_angle,
        shift=table.shift,
        addendum=table.addendum,
        dedendum=dedendum,
        root_radius=default_root_radius(dedendum, rack.pressure_angle),
        thickness_allowance=_allowance(file),
    )
    return detailed(pinion, replace(table.details, herringbone=rack.herringbone))
