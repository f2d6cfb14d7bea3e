"""The figures of a built gearbox: its layout, strength, reliability and torsion."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gearengine.design.gearbox import (
    BuiltGearboxData,
    ClusterMounting,
    Excitation,
    GearboxData,
    PositionData,
    PowerPoint,
    ShaftDuty,
    SpeedReliability,
    TorsionData,
    TorsionModel,
)
from gearengine.findings import Finding
from gearengine.machine.loads import LoadCase
from gearengine.machine.model import Machine
from gearengine.machine.parts import Part, Toothed
from gearengine.progress import Progress
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.planes import shaft_name
from gearengine.synthesis.gearbox.box.strength import IsoModel
from gearengine.synthesis.gearbox.request import GearboxRequest
from gearengine.synthesis.gearbox.service.design import RatedGearbox, resized_for
from gearengine.synthesis.gearbox.service.endurance import mass_deviations, sampled_reliabilities

POWER_DIGITS = 4
SHAPE_DECIMALS = 6

FIRST_ORDER_SLACK = 1.25
"""Monte Carlo may find this many times the failures that the target allows without a warning."""


def built_data(
    asked: GearboxRequest,
    rated: RatedGearbox,
    teeth: GearboxData,
    cases: Sequence[LoadCase],
    progress: Progress,
) -> BuiltGearboxData:
    """The figures of the tooth counts, with all that sizing and rating add to them."""
    box, service, ends = rated.box, rated.service, rated.service.boundary
    stages = tuple(
        replace(
            data,
            pairs=tuple((int(pair.pinion.teeth), int(pair.wheel.teeth)) for pair in stage.pairs),
            center_distance=stage.center_distance,
            face_widths=tuple(float(pair.face_width) for pair in stage.pairs),
        )
        for data, stage in zip(teeth.stages, box.stages, strict=True)
    )
    data = BuiltGearboxData(
        **vars(replace(teeth, stages=stages)),
        gear_mass=box.gear_mass,
        arrangement=box.directions,
        cross_section=box.cross_section,
        shafts=tuple(_shafts(box, cases)),
        positions=tuple(
            PositionData(
                position.name,
                speed.output,
                tuple(stage.pairs[pair] for stage, pair in zip(stages, speed.pairs, strict=True)),
                position.slides,
            )
            for position, speed in zip(box.machine.positions, box.speeds, strict=True)
        ),
        strength_model="iso-6336" if isinstance(rated.model, IsoModel) else "thesis",
        power=service.power,
        base_speed=service.base_speed or None,
        max_power=_rounded_down(rated.most_power),
        torsion=tuple(_torsion(rated)),
        torsion_model=TorsionModel(
            tuple("held" if held else "free" for held in ends.held),
            *ends.inertias,
            ends.mesh_stiffness or "rigid",
            rated.mountings_tried,
        ),
        torsional_margin=rated.torsion.shaft_margin,
        mountings=tuple(sorted(_mountings(box.machine), key=lambda m: (len(m.cluster), m.cluster))),
    )
    if asked.monte_carlo:
        data = _with_reliability(data, rated, *asked.monte_carlo)
    if asked.power_curve:
        progress("Sizing the box for other powers")
        data = replace(data, power_curve=tuple(_point(rated, p) for p in asked.power_curve))
    return data


def reliability_warnings(data: BuiltGearboxData) -> Iterator[Finding]:
    """A warning if Monte Carlo misses a target that is met to first order."""
    if not (data.reliability and (target := data.reliability_target)):
        return
    row = min(data.reliability, key=lambda row: row.monte_carlo)
    failures = 1 - row.monte_carlo - 2 * row.standard_error
    if row.reliability >= target and failures > FIRST_ORDER_SLACK * (1 - target):
        text = (
            f"at {row.speed:.4g} rpm, Monte Carlo gives a reliability of {row.monte_carlo:.6g}, "
            f"short of reliability.target = {target:.12g}: for this scatter the first-order "
            f"figure, {row.reliability:.6g}, is too hopeful, so ask for a higher target"
        )
        yield Finding("first order too hopeful", (), text)


def _shafts(box: Box, cases: Sequence[LoadCase]) -> Iterator[ShaftDuty]:
    for member, diameter in enumerate(box.shaft_diameters):
        part = box.machine.part(shaft_name(member))
        assert isinstance(part, Part)
        length = max(end for _, _, end in box.machine.spans(part))
        speeds = [abs(case.speeds[member]) for case in cases]
        torque = box.duty.shaft_torques[member] if box.duty else None
        yield ShaftDuty(part.name, diameter, length, min(speeds), max(speeds), torque)


def _torsion(rated: RatedGearbox) -> Iterator[TorsionData]:
    for speed, own in zip(rated.box.speeds, rated.torsion.speeds, strict=True):
        frequencies = tuple(own.vibration.frequencies.tolist())
        shapes = (own.vibration.shapes.round(SHAPE_DECIMALS) + 0.0).tolist()
        yield TorsionData(
            speed.output,
            frequencies[0],
            own.vibration.dunkerley,
            own.shaft_margin,
            own.mesh_margin,
            frequencies,
            Excitation(own.shaft_frequencies, own.mesh_frequencies),
            tuple(dict(zip(rated.torsion.lumped.names, shape, strict=True)) for shape in shapes),
        )


def _mountings(machine: Machine) -> Iterator[ClusterMounting]:
    for part in machine.parts:
        if isinstance(part, Part) and part.role == "cluster":
            gears = [section.gear for section in part.sections if isinstance(section, Toothed)]
            drives = any(mesh.gears[0] in gears for mesh in machine.meshes)
            shaft = shaft_name(machine.placement(part.name).member)
            teeth = tuple(int(machine.gears[gear].teeth) for gear in gears)
            yield ClusterMounting(part.name, shaft, "driving" if drives else "driven", teeth)


def _with_reliability(
    data: BuiltGearboxData, rated: RatedGearbox, samples: int, seed: int
) -> BuiltGearboxData:
    box, target = rated.box, rated.model.target
    assert box.duty is not None
    assert target is not None
    sampled = sampled_reliabilities(box, box.duty, rated.model, target.scatter, samples, seed)
    whole, gears = mass_deviations(box, target.scatter)
    rows = zip(box.speeds, box.duty.powers, rated.reliabilities, sampled, strict=True)
    return replace(
        data,
        reliability_target=target.reliability,
        scatter=target.scatter,
        deviation_of_mass=whole,
        deviation_of_gear_mass=gears,
        reliability=tuple(
            SpeedReliability(speed.output, power, first_order, run.reliability, run.standard_error)
            for speed, power, first_order, run in rows
        ),
    )


def _point(rated: RatedGearbox, power: float) -> PowerPoint:
    request = replace(rated.request, mountings=None)
    other = rated if power == rated.service.power else resized_for(rated, request, power)
    if other is None:
        return PowerPoint(power, None, None, None, None)
    box = other.box
    return PowerPoint(power, box.mass, box.gear_mass, _rounded_down(other.most_power), box.modules)


def _rounded_down(power: float) -> float:
    """So that the figure, put back into [load], breaks no limit."""
    if not power:
        return 0.0
    decimals = POWER_DIGITS - 1 - math.floor(math.log10(power))
    return round(math.floor(power * 10**decimals) / 10**decimals, decimals)
