"""All checks on the files in a build's folder."""

from collections.abc import Callable, Iterator, Mapping
from itertools import product
from pathlib import Path
from typing import Any, TypeAlias

from gearcad.checks.body import Body
from gearcad.checks.gears import check_face, check_width, claimed_faces, measure_face
from gearcad.checks.overlaps import check_overlaps
from gearcad.checks.placed import Placed, PlacedRack
from gearcad.checks.racks import MeasuredRack, check_rack, measure_rack
from gearcad.checks.record import Check
from gearcad.checks.rolling import check_mesh
from gearcad.checks.step import (
    StepFile,
    check_assembly_step,
    check_part_step,
    read_assembly,
    read_part,
)
from gearcad.checks.stl import read_body
from gearcad.checks.turned import check_turned
from gearcad.kinds.solution import Progress
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearengine.assembly.model import Assembly
from gearengine.assembly.parts import Part, Toothed

ASSEMBLY_STEP = "assembly.step"

Steps: TypeAlias = Mapping[str, StepFile | None]
"""What each STEP file of a build holds, by its path within the folder."""


def part_step(name: str) -> str:
    return f"parts/{name}.step"


def read_steps(folder: Path, assembly: Assembly) -> Steps:
    parts = {
        part_step(part.name): read_part(folder / part_step(part.name)) for part in assembly.parts
    }
    return parts | {ASSEMBLY_STEP: read_assembly(folder / ASSEMBLY_STEP)}


def run_checks(
    folder: Path, result: Result, steps: Callable[[], Steps], progress: Progress
) -> list[Check]:
    """The result supplies what is claimed and where parts sit; all else is read from the files.

    `steps` is asked last, as the STEP files may still be on their way.
    """
    bodies, on_meshes = check_meshes(folder, result, progress)
    assembly, tolerance = assembly_of(result), result["tolerance"]
    progress("Reading the STEP files back")
    read = steps()
    on_steps = [
        check
        for name, body in bodies.items()
        for check in check_part_step(read[part_step(name)], name, body, tolerance)
    ]
    on_assembly = check_assembly_step(read[ASSEMBLY_STEP], assembly, bodies, tolerance)
    return [*on_meshes, *on_steps, *on_assembly]


def check_meshes(
    folder: Path, result: Result, progress: Progress
) -> tuple[dict[str, Body], list[Check]]:
    """The sound bodies, and all checks on the STL files, those of motion first."""
    assembly, tolerance = assembly_of(result), result["tolerance"]
    checks: list[Check] = []
    bodies: dict[str, Body] = {}
    teeth: dict[str, list[Any]] = {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Checking {part.name} ({number} of {len(assembly.parts)})")
        body, found = read_body(folder / "parts" / f"{part.name}.stl", part.name)
        checks += found
        if body is None:
            continue
        bodies[part.name] = body
        if isinstance(part, Part):
            checks += check_turned(assembly, part, body, tolerance)
            for name, halves, found in _gears(assembly, part, body, result):
                checks += found
                teeth[name] = halves
        elif part.role == "rack":
            teeth[part.name] = [measure_rack(body)]
            checks += check_rack(teeth[part.name][0], result["rack"], tolerance)
    measured = {name: halves for name, halves in teeth.items() if all(halves)}
    rolled = list(_rolling(assembly, measured, result, progress))
    progress("Looking for overlaps")
    return bodies, [*rolled, *check_overlaps(assembly, bodies, tolerance), *checks]


def _gears(
    assembly: Assembly, part: Part, body: Body, result: Result
) -> Iterator[tuple[str, list[Any], list[Check]]]:
    """Each gear on a part: its name, its measured face or faces, and their checks."""
    tolerance = result["tolerance"]
    for section, start, _ in assembly.spans(part):
        if isinstance(section, Toothed):
            claim = next(gear for gear in result["gears"] if gear["name"] == section.gear)
            faces = claimed_faces(claim, start, section.chamfers)
            halves = [measure_face(body, face, claim, tolerance) for face in faces]
            checks = [
                check
                for half, face in zip(halves, faces, strict=True)
                for check in check_face(half, face, claim, tolerance)
            ]
            if all(halves):
                checks += check_width(list(filter(None, halves)), claim, start, tolerance)
            yield section.gear, halves, checks


def _rolling(
    assembly: Assembly, teeth: Mapping[str, list[Any]], result: Result, progress: Progress
) -> Iterator[Check]:
    for index, claim in enumerate(result["meshes"]):
        first, second = claim["gears"]
        if first not in teeth or second not in teeth:
            continue
        position = next(p for p in assembly.positions if index in p.engaged)
        for a, b in product(assembly.carriers(first), assembly.carriers(second)):
            names = a.label or first, b.label or second
            progress(f"Rolling {names[0]} with {names[1]}")
            a_pose, b_pose = assembly.pose(a.name, position), assembly.pose(b.name, position)
            place: Any = PlacedRack if isinstance(teeth[second][0], MeasuredRack) else Placed
            halves = [
                (Placed(own, a_pose), place(mate, b_pose))
                for own, mate in zip(teeth[first], teeth[second], strict=False)
            ]
            module = float(assembly.gears[first].module)
            yield from check_mesh(halves, names, claim, module, result["tolerance"])
