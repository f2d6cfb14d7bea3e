"""The figures that every design with cylindrical gears has."""

from collections.abc import Mapping
from dataclasses import replace

from gearengine.design import Design
from gearengine.findings import Caveat, Finding
from gearengine.gears.cylindrical.data import GearData, gear_data, mesh_data
from gearengine.gears.teeth import MeshData
from gearengine.machine.loads import load_cases
from gearengine.machine.model import Machine
from gearengine.rating.inspection import InspectionRequest, inspect_gear
from gearengine.rating.sheet import RatingRequest


def inspected_gears(
    machine: Machine, asked: Mapping[str, InspectionRequest] | RatingRequest
) -> tuple[dict[str, GearData], list[Finding | Caveat]]:
    """Each cylindrical gear's figures with its tolerances and inspection sizes, and warnings.

    A `RatingRequest` holds for each mesh. A gear that is in two meshes follows the later one.
    """
    if isinstance(asked, RatingRequest):
        asked = {
            name: asked.inspection(own)
            for mesh in machine.meshes
            for own, name in enumerate(mesh.gears)
        }
    gears, warnings = bare_gears(machine), []
    for name, gear in machine.gears.items():
        tolerances, sizes, notes = inspect_gear(gear, asked[name], name)
        gears[name] = replace(gears[name], tolerances=tolerances, inspection=sizes)
        warnings += notes
    return gears, warnings


def bare_gears(machine: Machine) -> dict[str, GearData]:
    """Each cylindrical gear's figures, without tolerances and inspection sizes."""
    return {n: gear_data(n, machine.seat(n)[0].name, gear) for n, gear in machine.gears.items()}


def pair_meshes(machine: Machine) -> tuple[MeshData, ...]:
    """The figures of each mesh, in a machine that has cylindrical gears alone."""
    return tuple(mesh_data(mesh.gears, machine.pair(mesh)) for mesh in machine.meshes)


def colliding_design(machine: Machine, collision: Finding) -> Design:
    """As much of a design as it takes to model a collision and show it."""
    cases = load_cases(machine, [None] * len(machine.positions))
    return Design(machine, cases, bare_gears(machine), pair_meshes(machine), warnings=(collision,))
