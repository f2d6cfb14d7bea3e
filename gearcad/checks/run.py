"""All checks on the files in a build's folder."""

from pathlib import Path

from gearcad.checks.body import Body, read_body
from gearcad.checks.gears import MeasuredGear, check_gear, measure_gear
from gearcad.checks.overlaps import check_overlaps
from gearcad.checks.record import Check
from gearcad.checks.rolling import Placed, check_mesh
from gearcad.checks.step import check_assembly_step, check_part_step
from gearcad.checks.turned import check_turned
from gearcad.kinds.solution import Progress
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearengine.assembly.parts import Part


def run_checks(folder: Path, result: Result, progress: Progress) -> list[Check]:
    """The result supplies what is claimed and where parts sit; all else is read from the files.

    The checks of gears in mesh and of overlaps come first, since they matter most.
    """
    assembly, tolerance = assembly_of(result), result["tolerance"]
    of_parts: list[Check] = []
    of_files: list[Check] = []
    bodies: dict[str, Body] = {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Checking {part.name} ({number} of {len(assembly.parts)})")
        body, checks = read_body(folder / "parts" / f"{part.name}.stl", part.name)
        of_parts += checks
        if body:
            bodies[part.name] = body
            step = folder / "parts" / f"{part.name}.step"
            of_files += check_part_step(step, part.name, body, tolerance)
            if isinstance(part, Part):
                of_parts += check_turned(assembly, part, body, tolerance)

    claims = {claim["name"]: claim for claim in result["gears"]}
    gears: dict[str, MeasuredGear] = {}
    for name, claim in claims.items():
        part, start = assembly.seat(name)
        if part.name in bodies:
            gear = measure_gear(bodies[part.name], start, claim["face_width"], tolerance)
            of_parts += check_gear(gear, claim, start, tolerance)
            if gear:
                gears[name] = gear

    of_motion: list[Check] = []
    for index, claim in enumerate(result["meshes"]):
        position = next(p for p in assembly.positions if index in p.engaged)
        if all(name in gears for name in claim["gears"]):
            progress(f"Rolling {' with '.join(claim['gears'])}")
            first, second = (
                Placed(gears[name], assembly.pose(assembly.seat(name)[0].name, position))
                for name in claim["gears"]
            )
            module = claims[claim["gears"][1]]["module"]
            of_motion += check_mesh(first, second, claim, module, tolerance)

    progress("Checking the assembly")
    of_motion += check_overlaps(assembly, bodies, tolerance)
    of_files += check_assembly_step(folder / "assembly.step", assembly, bodies, tolerance)
    return [*of_motion, *of_parts, *of_files]
