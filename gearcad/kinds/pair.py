"""A gear pair."""

from collections.abc import Mapping
from typing import Any

from gearcad.kinds.solution import Progress, Solution
from gearcad.spec.gear import stated_module
from gearcad.spec.pair import PairFile
from gearcad.spec.table import validate
from gearengine.assembly.bores import make_bore, rim_limit
from gearengine.assembly.simple import pair_assembly
from gearengine.pair.limits import PAIR_NAMES
from gearengine.pair.review import given_pair, review_pair
from gearengine.pair.spec import PairSpec


def solve(data: Mapping[str, Any], progress: Progress) -> Solution:
    file = validate(PairFile, data)
    pair = given_pair(pair_spec(file))
    limits = review_pair(pair, file.limits.bounds)
    first, second = (
        make_bore(diameter, keyway=keyway) if diameter else None
        for diameter, keyway in zip(file.pair.bore, file.pair.keyway, strict=True)
    )
    rims = (
        rim_limit(gear, bore, name)
        for gear, bore, name in zip(pair.gears, (first, second), PAIR_NAMES, strict=True)
        if bore
    )
    return Solution(pair_assembly(pair, (first, second)), (*limits, *rims))


def pair_spec(file: PairFile) -> PairSpec:
    table = file.pair
    module = stated_module(table.module, table.diametral_pitch)
    assert module is not None
    first, second = (None if isinstance(shift, str) else shift for shift in table.shift)
    return PairSpec(
        teeth=table.teeth,
        module=module,
        face_width=table.face_width,
        pressure_angle=table.pressure_angle,
        helix_angle=table.helix_angle,
        center_distance=table.center_distance,
        shift=(first, second),
        addendum=table.addendum,
        dedendum=table.dedendum or (None, None),
        root_radius=table.root_radius or (None, None),
        tip_diameter=table.tip_diameter or (None, None),
        tip_shortening=table.tip_shortening,
        clearance=file.limits.clearance,
        backlash=table.backlash,
        thickness_allowance=table.thickness_allowance,
    )
