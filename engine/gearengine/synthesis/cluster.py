"""A cluster: several gears in one piece."""

import math
from collections.abc import Sequence
from dataclasses import replace

from gearengine.design import Design
from gearengine.elements.body import LEAST_WALL, BodySpec, with_hub
from gearengine.elements.bores import bore_reach, rim_limit
from gearengine.errors import InputError
from gearengine.findings import Finding, Limit, warnings_from
from gearengine.gears.cylindrical.gear import GROOVE_BELOW_ROOT, Gear
from gearengine.gears.cylindrical.limits import PairBounds, gear_limits
from gearengine.gears.cylindrical.soundness import require_sound
from gearengine.machine.loads import load_cases
from gearengine.machine.model import lone_part
from gearengine.machine.parts import Part, Round, Toothed
from gearengine.rating.inspection import InspectionRequest
from gearengine.synthesis.figures import inspected_gears


def gear_name(index: int) -> str:
    """The name of a cluster's gear: gear-1 is the one at z = 0."""
    return f"gear-{index + 1}"


def design_cluster(
    gears: Sequence[Gear],
    gap: float | None,
    body: BodySpec,
    bounds: PairBounds,
    inspection: InspectionRequest,
    notices: Sequence[Finding] = (),
) -> Design:
    """The design of gears that follow each other along +Z, with a groove `gap` mm wide between.

    Without a `gap`, they abut where they can. Raises `InputError` if a shape cannot exist.
    """
    named = {gear_name(index): gear for index, gear in enumerate(gears)}
    sections: list[Toothed | Round] = []
    limits: list[Limit] = []
    for index, (name, gear) in enumerate(named.items()):
        try:
            require_sound(gear, name)
        except InputError as error:
            error.remedies = tuple(replace(r, entry=("gears", index)) for r in error.remedies)
            raise
        limits += gear_limits(gear, name, bounds)
        limits += [rim_limit(gear, body.bore, name)] if body.bore else []
        if index and (groove := _groove(gears[index - 1], gear, gap, body, index)):
            sections.append(groove)
            if gap is None:
                text = _overlap(index) + f", so a groove of {groove.length:g} mm parts them"
                notices = [*notices, Finding("groove added", (gear_name(index - 1), name), text)]
        sections.append(Toothed(name))
    length = sum(s.length if isinstance(s, Round) else named[s.gear].face_width for s in sections)
    part = Part("cluster", "cluster", tuple(sections), body.bore)
    machine = lone_part(with_hub(part, gears[-1], body, float(length)), named)
    teeth, notes = inspected_gears(machine, dict.fromkeys(named, inspection))
    warnings = warnings_from(limits, (*notices, *notes))
    cases = load_cases(machine, [None])
    return Design(machine, cases, teeth, limits=tuple(limits), warnings=warnings)


def _groove(
    first: Gear, second: Gear, gap: float | None, body: BodySpec, index: int
) -> Round | None:
    """The neck before the gear of that index; None where the gears abut."""
    small, large = sorted((first, second), key=lambda gear: float(gear.root_diameter))
    module = float(min(first.module, second.module))
    can_abut = large.root_diameter - small.tip_diameter >= 2 * LEAST_WALL * module
    if can_abut and not gap:
        return None
    usual = math.ceil(10 * max(first.module, second.module)) / 10
    if gap is not None and gap < LEAST_WALL * module:
        raise InputError(
            f"cluster.gap = {gap:g} is too narrow" + ("" if can_abut else f": {_overlap(index)}"),
            advice=f"give at least {LEAST_WALL * module:.3g} mm, or leave it out",
        )
    diameter = math.floor(100 * (small.root_diameter - 2 * GROOVE_BELOW_ROOT * module)) / 100
    if diameter < 2 * (LEAST_WALL * module + (bore_reach(body.bore) if body.bore else 0.0)):
        raise InputError(
            f"cluster: the bore leaves no metal in the groove before {gear_name(index)}, whose "
            f"diameter is {diameter:g} mm"
        )
    return Round(diameter, gap or usual)


def _overlap(index: int) -> str:
    return (
        f"the teeth of {gear_name(index - 1)} and {gear_name(index)} reach the same circles and "
        "cannot abut"
    )
