"""The tasks of a build that need the CAD kernel. Each loads it only in the process that runs it."""

from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from gearcad.deferred import defer_libraries
from gearcad.forks import Forks, Pending
from gearcad.storage.earlier_parts import NO_EARLIER_PARTS, EarlierParts
from gearengine.machine.model import Machine, lone_part

if TYPE_CHECKING:
    from gearcad.checks.claims import ClaimedPart, Claims
    from gearcad.checks.step import StepFile

USED = ("gearcad.solids.triangles", "gearcad.writers.step", "gearcad.checks.step_reading")


def prepare_fork() -> None:
    """Import what the tasks need."""
    defer_libraries()
    for name in USED:
        import_module(name)


def start_parts(
    machine: Machine,
    tolerance: float,
    folder: Path,
    kernel: Forks,
    earlier: EarlierParts = NO_EARLIER_PARTS,
) -> dict[str, Pending[None]]:
    """Have the `kernel` write each part's STL and STEP file into an empty folder, by its name.

    It copies those of the `earlier` parts.
    """
    (folder / "parts").mkdir()
    write = partial(_write_part, tolerance=tolerance, folder=folder, earlier=earlier)
    alone = {part.name: lone_part(part, machine.teeth) for part in machine.parts}
    return {name: kernel.submit(partial(write, own)) for name, own in alone.items()}


def _write_part(machine: Machine, tolerance: float, folder: Path, earlier: EarlierParts) -> None:
    from gearcad.checks.run import part_step
    from gearcad.checks.stl import part_stl
    from gearcad.solids.parts import make_body
    from gearcad.solids.triangles import triangulate
    from gearcad.writers import step

    (part,) = machine.parts
    stl, solid = part_stl(part.name), part_step(part.name)
    if not earlier.copy(part.name, [stl, solid], folder):
        body = make_body(machine, part)
        triangulate(body, tolerance).export(folder / stl)
        step.write_part(body.solid, part.name, folder / solid)


def write_assembly(
    machine: Machine, claims: "Claims", parts: dict[str, Path], name: str, path: Path
) -> dict[str, bytes]:
    """Join the parts' STEP files. Returns their digests, if it then holds each in its place."""
    from gearcad.checks import step_reading
    from gearcad.writers import step

    step.write_assembly(machine, parts, name, path)
    return step_reading.prove_assembly(path, claims, parts)


def read_part(path: Path, part: "ClaimedPart", tolerance: float) -> "StepFile | None":
    """What a part's STEP file holds."""
    from gearcad.checks import step_reading

    return step_reading.read_part(path, part, tolerance)


def read_assembly(path: Path, claims: "Claims") -> "StepFile | None":
    """What the assembly's STEP file holds."""
    from gearcad.checks import step_reading

    return step_reading.read_assembly(path, claims)
