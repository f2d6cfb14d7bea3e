"""A pair's design file in the engine's terms."""

from gearcad.kinds.rating import conditions_for
from gearcad.spec.pair import PairFile
from gearengine.assembly.bores import make_bore
from gearengine.assembly.parts import Bore
from gearengine.pair.duty import Duty
from gearengine.pair.requirements import Requirements
from gearengine.pair.spec import PairSpec
from gearengine.rating.conditions import Conditions


def pair_spec(file: PairFile) -> PairSpec:
    """Teeth, module and face width are 0 where the goal is to find them."""
    table = file.pair
    return PairSpec(
        teeth=table.teeth or (0, 0),
        module=table.normal_module or 0.0,
        face_width=table.face_width or (0.0, 0.0),
        pressure_angle=table.pressure_angle,
        helix_angle=table.helix_angle,
        center_distance=table.center_distance,
        shift=table.shifts,
        addendum=table.addendum,
        dedendum=table.from_rack("dedendum"),
        root_radius=table.from_rack("root_radius"),
        tip_diameter=table.tip_diameter or (None, None),
        tip_shortening=table.tip_shortening,
        clearance=file.limits.clearance,
        backlash=table.backlash,
        thickness_allowance=table.thickness_allowance,
    )


def pair_bores(file: PairFile) -> tuple[Bore | None, Bore | None]:
    first, second = (
        make_bore(diameter, keyway=keyway) if diameter else None
        for diameter, keyway in zip(file.pair.bore, file.pair.keyway, strict=True)
    )
    return first, second


def pair_requirements(file: PairFile) -> Requirements:
    first, second = (radius or 0.0 for radius in file.pair.from_rack("root_radius"))
    duty = Duty(file.load.load, pair_conditions(file)) if file.load and file.load.stated else None
    return Requirements(file.limits.bounds, pair_bores(file), (first, second), duty)


def pair_conditions(file: PairFile) -> Conditions:
    return conditions_for(file.rating, file.pair.bore)
