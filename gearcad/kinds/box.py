"""A finished gearbox as plain JSON data, for a `Solution`."""

from collections.abc import Sequence
from typing import Any

from gearcad.kinds.shafts import shaft_entries
from gearengine.errors import InputError
from gearengine.machine.parts import Part
from gearengine.synthesis.gearbox.box.design import Box
from gearengine.synthesis.gearbox.box.planes import shaft_name


def stage_entries(box: Box) -> list[dict[str, Any]]:
    """The result's `gearbox.stages`."""
    angles = [float(stage.pairs[0].pinion.helix_angle) for stage in box.stages]
    return [
        {
            "pairs": [[int(gear.teeth) for gear in pair.gears] for pair in stage.pairs],
            "module": stage.module,
            "center_distance": stage.center_distance,
            "face_widths": [float(pair.face_width) for pair in stage.pairs],
        }
        | helix
        for stage, helix in zip(box.stages, helix_entries(angles), strict=True)
    ]


def helix_entries(angles: Sequence[float]) -> list[dict[str, float]]:
    """For each stage; empty in a box of spur gears."""
    return [{"helix_angle": angle} if any(angles) else {} for angle in angles]


def box_entries(box: Box) -> dict[str, Any]:
    """What sizing and layout add to the result's `gearbox`, with `stages` in full."""
    return {
        "stages": stage_entries(box),
        "mass": box.mass,
        "gear_mass": box.gear_mass,
        "arrangement": list(box.directions),
        "cross_section": list(box.cross_section),
        "shafts": [_shaft(box, shaft) for shaft in range(len(box.shaft_diameters))],
        "positions": [
            {
                "name": position.name,
                "speed": speed.output,
                "pairs": [
                    [int(gear.teeth) for gear in stage.pairs[pair].gears]
                    for stage, pair in zip(box.stages, speed.pairs, strict=True)
                ],
                "slides": dict(position.slides),
            }
            for position, speed in zip(box.assembly.positions, box.speeds, strict=True)
        ],
    }


def shaft_section(box: Box | None) -> dict[str, Any]:
    """The result's top-level `shafts`, if a box was built."""
    return {"shafts": shaft_entries(box.assembly, box.shafts, box.orders)} if box else {}


def require_a_triple(box: Box | None, *, compact_triples: bool) -> None:
    if box and compact_triples and all(len(stage.pairs) != 3 for stage in box.stages):
        raise InputError(
            "gearbox.compact_triples has no effect, since no stage has three pairs; remove it"
        )


def mesh_details(box: Box) -> dict[int, dict[str, Any]]:
    """Each mesh's hardest duty and its stresses there; nothing if no load was given."""
    if box.duty is None:
        return {}
    loads = (load for stage in box.duty.pairs for load in stage)
    strengths = (limits for stage in box.stages for limits in stage.strength)
    details = {}
    for index, (load, limits) in enumerate(zip(loads, strengths, strict=True)):
        entry = {"driven_speed": load.speed, "driven_torque": load.torque}
        for limit in limits:
            if limit.unit == "MPa":
                key = limit.name.replace(" ", "_")
                entry |= {key: float(limit.value), f"allowable_{key}": float(limit.bound)}
        details[index] = {"strength": entry}
    return details


def _shaft(box: Box, shaft: int) -> dict[str, Any]:
    name = shaft_name(shaft)
    part = next(p for p in box.assembly.parts if isinstance(p, Part) and p.name == name)
    speeds = [speed.shaft_speeds[shaft] for speed in box.speeds]
    return {
        "name": name,
        "diameter": box.shaft_diameters[shaft],
        "length": max(end for _, _, end in box.assembly.spans(part)),
        "min_speed": min(speeds),
        "max_speed": max(speeds),
        "torque": box.duty.shaft_torques[shaft] if box.duty else None,
    }
