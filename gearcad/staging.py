"""Fill an empty folder with a design's files, and check them. This loads the CAD kernel."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

from gearcad.beside import beside
from gearcad.checks.record import Check
from gearcad.checks.run import ASSEMBLY_STEP, Steps, part_step, run_checks
from gearcad.checks.step import read_assembly, read_part
from gearcad.kinds.solution import Progress
from gearcad.result.result import Result
from gearcad.result.stored import assembly_of
from gearcad.solids.parts import Body, make_body
from gearcad.writers import step
from gearcad.writers.export import export_meshes_and_drawings


def stage(result: Result, folder: Path, jobs: int, progress: Progress) -> list[Check]:
    """The STEP files take about as long as all the rest, so they get the other cores."""
    assembly, bodies = assembly_of(result), {}
    for number, part in enumerate(assembly.parts, 1):
        progress(f"Modelling {part.name} ({number} of {len(assembly.parts)})")
        bodies[part.name] = make_body(assembly, part)
    (folder / "parts").mkdir()
    with beside([partial(_all_steps, result, bodies, folder, jobs - 1)], fork=jobs > 1) as steps:
        export_meshes_and_drawings(result, bodies, folder, progress)
        return run_checks(folder, result, lambda: steps()[0], progress)


def _all_steps(result: Result, bodies: Mapping[str, Body], folder: Path, jobs: int) -> Steps:
    names, lanes = list(bodies), min(max(jobs, 1), len(bodies))
    shares = [partial(_part_steps, names[lane::lanes], bodies, folder) for lane in range(lanes)]
    with beside(shares, fork=lanes > 1) as parts:
        steps = {path: read for share in parts() for path, read in share.items()}
    paths = {name: folder / part_step(name) for name in names}
    step.write_assembly(assembly_of(result), paths, result["name"], folder / ASSEMBLY_STEP)
    return steps | {ASSEMBLY_STEP: read_assembly(folder / ASSEMBLY_STEP)}


def _part_steps(names: Sequence[str], bodies: Mapping[str, Body], folder: Path) -> Steps:
    for name in names:
        step.write_part(bodies[name].solid, name, folder / part_step(name))
    return {part_step(name): read_part(folder / part_step(name)) for name in names}
