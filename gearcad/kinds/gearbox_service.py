"""A box's strength, reliability and torsion as plain JSON data."""

import math
from dataclasses import asdict, replace
from typing import Any

from gearcad.kinds.gearbox_builder import Builder
from gearcad.kinds.gearbox_rating import rate_box
from gearcad.kinds.gearbox_torsion import torsion_entries
from gearcad.kinds.solution import Solution
from gearcad.spec.service import ReliabilityTable
from gearengine.synthesis.gearbox.service.design import ServedBox, resized_for
from gearengine.synthesis.gearbox.service.endurance import mass_deviations, sampled_reliabilities
from gearengine.synthesis.gearbox.service.resonance import resonances
from gearengine.synthesis.gearbox.train import Train

POWER_DIGITS = 4

FIRST_ORDER_SLACK = 1.25
"""Monte Carlo may find this many times the failures that the target allows without a warning."""


def with_service(solution: Solution, builder: Builder, train: Train) -> Solution:
    """A gearbox's solution with all that its service adds; unchanged if no box was built."""
    served, file = builder.served.get(train), builder.file
    if served is None:
        return solution
    rated = rate_box(served, file.rating)
    entries = {
        "strength_model": file.strength.model,
        "power": served.service.power,
        "base_speed": served.service.base_speed or None,
        "max_power": _rounded_down(served.most_power),
        **torsion_entries(served),
    }
    warnings = [*rated.warnings, *resonances(served)]
    if file.reliability:
        entries |= _reliability(served, file.reliability)
        warnings += _doubts(entries["reliability"], file.reliability.target)
    if powers := file.strength.power_curve:
        builder.progress("Sizing the box for other powers")
        entries["power_curve"] = [_point(builder, served, power) for power in sorted(set(powers))]
    meshes, gears = solution.mesh_details, solution.gear_details
    return replace(
        solution,
        limits=tuple(dict.fromkeys((*solution.limits, *served.limits))),
        warnings=(*solution.warnings, *warnings),
        sections=solution.sections | {"gearbox": solution.sections["gearbox"] | entries},
        gear_details=gears | {n: gears.get(n, {}) | own for n, own in rated.gears.items()},
        mesh_details=meshes | {n: meshes.get(n, {}) | own for n, own in rated.meshes.items()},
    )


def _rounded_down(power: float) -> float:
    """So that the figure, put back into [load], breaks no limit."""
    if not power:
        return 0.0
    decimals = POWER_DIGITS - 1 - math.floor(math.log10(power))
    return round(math.floor(power * 10**decimals) / 10**decimals, decimals)


def _reliability(served: ServedBox, table: ReliabilityTable) -> dict[str, Any]:
    box, target = served.box, served.model.target
    assert box.duty is not None
    assert target is not None
    sampled = sampled_reliabilities(
        box, box.duty, served.model, target.scatter, table.samples, table.seed
    )
    whole, gears = mass_deviations(box, target.scatter)
    return {
        "reliability_target": target.reliability,
        "scatter": asdict(target.scatter),
        "deviation_of_mass": whole,
        "deviation_of_gear_mass": gears,
        "reliability": [
            {
                "speed": speed.output,
                "power": power,
                "reliability": first_order,
                "monte_carlo": run.reliability,
                "standard_error": run.standard_error,
            }
            for speed, power, first_order, run in zip(
                box.speeds, box.duty.powers, served.reliabilities, sampled, strict=True
            )
        ],
    }


def _doubts(rows: list[dict[str, float]], target: float) -> list[str]:
    row = min(rows, key=lambda row: row["monte_carlo"])
    failures = 1 - row["monte_carlo"] - 2 * row["standard_error"]
    if row["reliability"] < target or failures <= FIRST_ORDER_SLACK * (1 - target):
        return []
    return [
        f"at {row['speed']:.4g} rpm, Monte Carlo gives a reliability of {row['monte_carlo']:.6g}, "
        f"short of reliability.target = {target:.12g}: for this scatter the first-order figure, "
        f"{row['reliability']:.6g}, is too hopeful, so ask for a higher target"
    ]


def _point(builder: Builder, served: ServedBox, power: float) -> dict[str, Any]:
    """All but the power is null where the teeth cannot be sized for it."""
    own = power == served.service.power
    other = served if own else resized_for(served, builder.request(served.train), power)
    return {
        "power": power,
        "mass": other and other.box.mass,
        "gear_mass": other and other.box.gear_mass,
        "max_power": other and _rounded_down(other.most_power),
        "modules": other and other.box.modules,
    }
